package io.proxfit.training;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.Rows;
import io.proxfit.block.SortedSets;
import io.proxfit.block.Summary;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Shipment;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.problem.SeparatingFeatures;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises F on new rows plus Σ c(w − w₀)²/2N, where an earlier model has the coefficients w₀ and
 * the precisions c, and N is the weight of the rows.
 *
 * <p>That sum and L2 make one quadratic around an origin. Measured from there it is an L2 term with
 * factors, so any solver takes it, on a copy of the rows that has the origin's margins as offsets.
 * The intercept has a prior too, and so becomes a feature. L1 is linear while a coefficient keeps
 * its sign, which a bound sees to.
 */
public final class Update {
  private final TrainingSet data;
  private final Problem problem;
  private final Posterior prior;

  /**
   * The features that these rows bear on. The copy numbers them from 0, and has the intercept next.
   */
  private final int[] active;

  private final int outputs;

  /**
   * Rows have one offset, so several outputs get a further feature each, whose coefficients are
   * fixed.
   */
  private final int width;

  private final double[] precisions;

  /** These are by output and feature of the copy. */
  private final double[] origin;

  private final double[] start;
  private final double[] l1;
  private final double[] lower;
  private final double[] upper;

  /** The quadratic's value at the origin. */
  private double constant;

  /** The prior counts features as the rows do, which must not have been centred. */
  public Update(TrainingSet data, Problem problem, Posterior prior) {
    this.data = data;
    this.problem = problem;
    this.prior = prior;
    outputs = prior.model().outputs();
    problem.penalties().checkShape(data.summary().width(), outputs);
    active = SortedSets.union(data.summary().features().ids(), prior.centres().features());
    width = active.length + 1 + (outputs > 1 ? outputs : 0);
    precisions = new double[width];
    origin = new double[outputs * width];
    start = new double[origin.length];
    l1 = new double[origin.length];
    lower = new double[origin.length];
    upper = new double[origin.length];
    IntStream.range(0, active.length).forEach(this::pose);
    precisions[active.length] = prior.level() / data.summary().weight();
    for (int k = 0; k < outputs; k++) {
      int level = k * width + active.length;
      origin[level] = prior.model().intercepts()[k] + atCentres(prior.model(), k);
      lower[level] = Double.NEGATIVE_INFINITY;
      upper[level] = Double.POSITIVE_INFINITY;
      if (outputs > 1) {
        lower[level + 1 + k] = 1;
        upper[level + 1 + k] = 1;
      }
    }
  }

  private void pose(int a) {
    Summary rows = data.summary();
    Penalties penalties = problem.penalties();
    int feature = active[a];
    double curvature = prior.curvatures().coefficient(0, feature) / rows.weight();
    double ridge = prior.ridge(rows, problem, feature) / rows.weight();
    double threshold =
        penalties.l1() * penalties.factor(feature) * prior.unit(rows, problem, feature);
    precisions[a] = curvature + ridge;
    for (int k = 0, i = a; k < outputs; k++, i += width) {
      long index = (long) k * rows.width() + feature;
      double before =
          Math.max(
              penalties.lowerAt(index),
              Math.min(penalties.upperAt(index), prior.model().coefficient(k, feature)));
      double pull = curvature > 0 ? threshold * Math.signum(before) : 0;
      origin[i] = curvature > 0 ? (curvature * before - pull) / precisions[a] : 0;
      start[i] = before - origin[i];
      l1[i] = pull == 0 ? threshold : 0;
      lower[i] = pull > 0 ? Math.max(0, penalties.lowerAt(index)) : penalties.lowerAt(index);
      upper[i] = pull < 0 ? Math.min(0, penalties.upperAt(index)) : penalties.upperAt(index);
      constant += curvature * start[i] * start[i] / 2 + (ridge * origin[i] / 2 + pull) * origin[i];
    }
  }

  private double atCentres(LinearModel model, int output) {
    return Arrays.stream(prior.centres().features())
        .mapToDouble(
            feature -> prior.centres().coefficient(0, feature) * model.coefficient(output, feature))
        .sum();
  }

  /** The fit, in which a feature that these rows lack keeps its coefficient. */
  public Fit fit(Settings settings, Consumer<Round> listener) {
    Penalties penalties =
        new Penalties(
            Dense.sum(precisions) > 0 ? 1 : 0,
            Dense.sum(l1) > 0 ? 1 : 0,
            null,
            0,
            precisions,
            fromOrigin(lower),
            fromOrigin(upper),
            Dense.sum(l1) > 0 ? l1 : null);
    LinearModel first =
        new LinearModel(
            width,
            IntStream.range(0, width).toArray(),
            IntStream.range(0, outputs)
                .mapToObj(k -> Arrays.copyOfRange(start, k * width, (k + 1) * width))
                .toArray(double[][]::new),
            new double[outputs]);
    int[] centred = SortedSets.positions(prior.centres().features(), active);
    try (Shipment<Copy> copy =
            data.ship(
                new Copy(
                    active,
                    centred,
                    prior.centres().values()[0],
                    origin,
                    width,
                    problem.intercept()),
                12L * origin.length);
        TrainingSet rows =
            TrainingSet.load(data.blocks().map(block -> copy.value().of(block)), "The new rows")) {
      Fit fit =
          Trainer.fit(
              rows,
              new Problem(problem.loss(), penalties, false, false, problem.classes()),
              settings,
              first,
              round -> listener.accept(whole(round)));
      return new Fit(
          fit.solver(),
          model(fit.model()),
          fit.classes(),
          fit.stopReason(),
          new SeparatingFeatures(
              fit.separating().features().stream()
                  .filter(a -> a < active.length)
                  .map(a -> active[a])
                  .toList(),
              fit.separating().othersSettled()),
          fit.history().stream().map(this::whole).toList(),
          fit.seconds(),
          fit.details());
    }
  }

  private double @Nullable [] fromOrigin(double[] bounds) {
    return Arrays.stream(bounds).allMatch(Double::isInfinite)
        ? null
        : IntStream.range(0, bounds.length).mapToDouble(i -> bounds[i] - origin[i]).toArray();
  }

  private Round whole(Round round) {
    return new Round(
        round.round(),
        round.examples(),
        round.seconds(),
        round.objective() + constant,
        round.dualityGap());
  }

  private LinearModel model(LinearModel steps) {
    LinearModel model = prior.model().listing(active);
    int[] places = SortedSets.positions(active, model.features());
    for (int k = 0; k < outputs; k++) {
      for (int a = 0, i = k * width; a < active.length; a++, i++) {
        double step = steps.coefficient(k, a);
        model.values()[k][places[a]] =
            step <= lower[i] - origin[i]
                ? lower[i]
                : step >= upper[i] - origin[i] ? upper[i] : origin[i] + step;
      }
      model.intercepts()[k] =
          origin[k * width + active.length]
              + steps.coefficient(k, active.length)
              - atCentres(model, k);
    }
    return model;
  }

  /** Makes the copy of a block. {@code centred} are places among the active features. */
  private record Copy(
      int[] active, int[] centred, double[] centres, double[] origin, int width, boolean intercept)
      implements Serializable {
    Block of(Block block) {
      int count = block.features().length;
      double[] ones = new double[count];
      Arrays.fill(ones, 1);
      Rows rows =
          Rows.of(
              block.columns(),
              IntStream.range(0, count).toArray(),
              SortedSets.positions(block.features(), active),
              ones);
      BlockBuilder builder = new BlockBuilder(block.labels().length);
      builder.widen(width);
      double[] margins = new double[origin.length / width];
      for (int i = 0; i < block.rows(); i++) {
        Arrays.fill(margins, 0);
        int c = 0;
        for (int e = rows.starts()[i]; e <= rows.starts()[i + 1]; e++) {
          int feature = e < rows.starts()[i + 1] ? rows.indices()[e] : active.length;
          for (; c < centred.length && centred[c] < feature; c++) {
            add(builder, margins, centred[c], -centres[c]);
          }
          double value = feature < active.length ? rows.values()[e] : intercept ? 1 : 0;
          add(
              builder,
              margins,
              feature,
              c < centred.length && centred[c] == feature ? value - centres[c++] : value);
        }
        for (int k = 0; margins.length > 1 && k < margins.length; k++) {
          builder.add(active.length + 1 + k, margins[k]);
        }
        for (int k = 0; k < block.labels().length; k++) {
          builder.label(k, block.labels()[k][i]);
        }
        builder.endRow(block.weight(i), block.offset(i) + (margins.length > 1 ? 0 : margins[0]));
      }
      return builder.build(block.id());
    }

    private void add(BlockBuilder builder, double[] margins, int feature, double value) {
      builder.add(feature, value);
      for (int k = 0; k < margins.length; k++) {
        margins[k] += origin[k * width + feature] * value;
      }
    }
  }
}
