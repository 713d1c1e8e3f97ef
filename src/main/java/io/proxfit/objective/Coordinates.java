package io.proxfit.objective;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Penalty;
import io.proxfit.penalty.Regularizer;
import io.proxfit.penalty.Structure;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The map between models in the units of the input and the solvers' arrays. */
public final class Coordinates {
  /** The solvers hold about twenty arrays of this length on the driver. */
  private static final long MAX_COEFFICIENTS = 500_000_000;

  private final int width;
  private final int outputs;
  private final int[] kept;
  private final double[] scales;
  private final Summary summary;
  private final Shifts shifts;
  private final boolean intercept;
  private final double rowLength;

  /** It is made on first use, since a driver that leaves the model in slices has no room for it. */
  private @Nullable FeatureProfile profile;

  /** Features with σ = 0 under standardisation, on which the penalty has no grip. */
  private final BitSet unpenalised = new BitSet();

  /** Of the features that the summary has, for blocks that lack the shifts. */
  public Coordinates(Summary summary, Shifts shifts, Problem problem, int outputs) {
    this.summary = summary;
    this.shifts = shifts;
    intercept = problem.intercept();
    this.outputs = outputs;
    width = summary.width();
    problem.penalties().checkShape(width, outputs);
    kept = choose(problem);
    if ((kept.length + 1L) * outputs > MAX_COEFFICIENTS) {
      throw new InvalidInputException(
          "%,d features and %,d outputs make more than the limit of %,d coefficients. Use fewer"
              + " features or classes.",
          kept.length, outputs, MAX_COEFFICIENTS);
    }
    scales = new double[kept.length];
    Arrays.fill(scales, 1);
    unpenalised.set(0, problem.standardize() ? kept.length : 0);
    FeatureProfile.forEachOccurring(
        summary,
        kept,
        (j, q) -> {
          double deviation = summary.deviation(q);
          if (!Double.isFinite(deviation)) {
            throw new InvalidInputException(
                "Feature %d has values too large to square in double precision. Rescale it.",
                kept[j] + 1);
          }
          if (problem.standardize() && deviation > 0) {
            scales[j] = 1 / deviation;
            unpenalised.clear(j);
          }
        });
    rowLength = FeatureProfile.rowLength(summary, intercept, kept, scales);
  }

  private FeatureProfile profile() {
    if (profile == null) {
      profile = FeatureProfile.of(summary, shifts, intercept, kept, scales);
    }
    return profile;
  }

  /** Every feature whose coefficient may be other than zero. */
  private int[] choose(Problem problem) {
    Penalties penalties = problem.penalties();
    Penalty coupled = penalties.coupled();
    if (coupled != null
        && !Structure.of(coupled).zeroesAbsentFeatures()
        && !problem.intercept()
        && !problem.standardize()) {
      return IntStream.range(0, width).toArray();
    }
    int[] ids = summary.features().ids();
    int[] varying = new int[ids.length];
    int count = 0;
    for (int q = 0; q < ids.length; q++) {
      if (!problem.intercept() || summary.deviation(q) != 0) {
        varying[count++] = ids[q];
      }
    }
    if (penalties.lower() == null && penalties.upper() == null) {
      return count == ids.length ? ids : Arrays.copyOf(varying, count);
    }
    IntStream forced = IntStream.range(0, width).filter(j -> excludesZero(penalties, j));
    return IntStream.concat(Arrays.stream(varying, 0, count), forced).sorted().distinct().toArray();
  }

  private boolean excludesZero(Penalties penalties, int feature) {
    for (long index = feature; index < (long) outputs * width; index += width) {
      if (penalties.lowerAt(index) > 0 || penalties.upperAt(index) < 0) {
        return true;
      }
    }
    return false;
  }

  /** The number of features that the solvers see. */
  public int features() {
    return kept.length;
  }

  /** A feature's variance in the solvers' units; its mean square if there is no intercept. */
  public double spread(int feature) {
    return profile().spreads()[feature];
  }

  /** The same without the part that extreme cells add. */
  public double ordinarySpread(int feature) {
    double limit = 4 * density(feature) * cellSize(feature) * cellSize(feature);
    return limit > 0 && limit < spread(feature) ? limit : spread(feature);
  }

  /**
   * The size of a feature's ordinary nonzero cells in the solvers' units, or of their differences:
   * about how far a unit of its coefficient moves their margins. Weights play no part in it.
   */
  public double cellSize(int feature) {
    return profile().cellSizes()[feature];
  }

  /** The same for its largest cell. */
  public double largestCell(int feature) {
    return profile().largestCells()[feature];
  }

  /** The share of the rows, by number, in which a feature is not zero. */
  public double frequency(int feature) {
    return profile().frequencies()[feature];
  }

  /** The length of a row of ordinary cells. */
  double rowLength() {
    return rowLength;
  }

  /** A feature's mean in the solvers' units; 0 without an intercept. */
  public double mean(int feature) {
    return intercept ? profile().means()[feature] : 0;
  }

  /** What multiplies a feature's cells in the solvers' units. */
  public double scale(int feature) {
    return scales[feature];
  }

  /** The features' numbers in the input, ascending. The caller must not change them. */
  public int[] inputFeatures() {
    return kept;
  }

  /** A feature's number in the input. */
  public int inputFeature(int feature) {
    return kept[feature];
  }

  /**
   * Takes {@code amount} times the features' means from one output's part of v, if there is an
   * intercept.
   */
  public void subtractMeans(int output, double amount, double[] v) {
    int first = output * kept.length;
    double[] means = profile().means();
    for (int j = 0; j < means.length; j++) {
      v[first + j] -= amount * means[j];
    }
  }

  /** The share of the rows, by weight, that store a feature. */
  public double density(int feature) {
    return profile().densities()[feature];
  }

  CoordinateFrame frame(CoordinateFrame rows) {
    return rows.over(kept, scales);
  }

  public Regularizer regularizer(Penalties penalties) {
    double[] given = penalties.factors();
    double[] factors =
        given == null && unpenalised.isEmpty()
            ? null
            : IntStream.range(0, kept.length)
                .mapToDouble(j -> unpenalised.get(j) ? 0 : given == null ? 1 : given[kept[j]])
                .toArray();
    double[] own = penalties.l1Factors();
    ElasticNet net =
        new ElasticNet(
            penalties.l2(),
            penalties.l1(),
            factors,
            penalties.lower() == null ? null : scaled(penalties::lowerAt),
            penalties.upper() == null ? null : scaled(penalties::upperAt),
            own == null
                ? null
                : IntStream.range(0, outputs * kept.length)
                    .mapToDouble(i -> own[i / kept.length * width + kept[i % kept.length]])
                    .toArray());
    Penalty coupled = penalties.coupled();
    if (coupled == null || penalties.strength() == 0) {
      return new Regularizer(kept.length, outputs, net, null, 0);
    }
    int[] members =
        IntStream.range(0, kept.length)
            .filter(j -> !unpenalised.get(j))
            .map(j -> kept[j])
            .toArray();
    return new Regularizer(
        kept.length,
        outputs,
        net,
        Structure.of(coupled).restrictedTo(members, width),
        penalties.strength());
  }

  private double[] scaled(LongToDoubleFunction bound) {
    double[] bounds = new double[outputs * kept.length];
    Arrays.setAll(
        bounds,
        i ->
            bound.applyAsDouble((long) (i / kept.length) * width + kept[i % kept.length])
                / scales[i % kept.length]);
    return bounds;
  }

  /** The model in the units of the input. A coefficient at a bound is exactly that bound. */
  public LinearModel toInput(double[] u, Penalties penalties) {
    int p = kept.length;
    double[][] values = new double[outputs][p];
    double[] intercepts = Arrays.copyOfRange(u, outputs * p, outputs * (p + 1));
    boolean bounded = penalties.lower() != null || penalties.upper() != null;
    for (int k = 0; k < outputs; k++) {
      for (int j = 0; j < p; j++) {
        double value = u[k * p + j];
        values[k][j] = value * scales[j];
        if (bounded) {
          double lower = penalties.lowerAt((long) k * width + kept[j]);
          double upper = penalties.upperAt((long) k * width + kept[j]);
          values[k][j] =
              value <= lower / scales[j]
                  ? lower
                  : value >= upper / scales[j]
                      ? upper
                      : Math.max(lower, Math.min(upper, values[k][j]));
        }
        intercepts[k] -= value == 0 ? 0 : values[k][j] * shifts.of(kept[j]);
      }
    }
    return new LinearModel(width, kept, values, intercepts);
  }

  /** The model in the solvers' coordinates. Refuses one of another shape. */
  public double[] fromInput(LinearModel model) {
    if (model.width() != width || model.outputs() != outputs) {
      throw new InvalidInputException(
          "The warm start has the wrong shape: %d features and %d outputs, where this problem has"
              + " %d and %d. Start from a model of the same features and loss.",
          model.width(), model.outputs(), width, outputs);
    }
    int p = kept.length;
    double[] u = new double[outputs * (p + 1)];
    int[] listed = model.features();
    for (int k = 0; k < outputs; k++) {
      u[outputs * p + k] = model.intercepts()[k];
      int q = 0;
      for (int j = 0; j < p; j++) {
        while (q < listed.length && listed[q] < kept[j]) {
          q++;
        }
        double value = q < listed.length && listed[q] == kept[j] ? model.values()[k][q] : 0;
        u[k * p + j] = value / scales[j];
        u[outputs * p + k] += value * shifts.of(kept[j]);
      }
    }
    return u;
  }
}
