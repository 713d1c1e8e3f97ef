package io.proxfit.training;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Moments;
import io.proxfit.block.SortedSets;
import io.proxfit.block.Summary;
import io.proxfit.engine.BlockSet;
import io.proxfit.local.FeatureValues;
import io.proxfit.local.Shard;
import io.proxfit.local.Sum;
import io.proxfit.loss.Family;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * What all rows so far say of a model, as independent normal distributions around its coefficients.
 * The three tables of one number for each feature have the form of a model.
 *
 * @param model it lists every feature that has occurred
 * @param curvatures those of the summed loss and of L2, which are the precisions
 * @param centres what is taken from the dense quantities, so that their slopes are independent of
 *     the level
 * @param idle for features that the latest rows lacked, the weight of the rows since their last
 * @param level the precision of the margin at the centres; 0 for a loss without curvature
 * @param weight that of all rows
 */
public record Posterior(
    LinearModel model,
    LinearModel curvatures,
    LinearModel centres,
    LinearModel idle,
    double level,
    double weight) {
  /** Before any row. */
  public static Posterior none(LinearModel model) {
    LinearModel empty = table(model.width(), new int[0], new double[0]);
    return new Posterior(model, empty, empty, empty, 0, 0);
  }

  private static LinearModel table(int width, int[] features, double[] values) {
    return new LinearModel(width, features, new double[][] {values}, new double[1]);
  }

  /** With its features at other places: see {@link LinearModel#moved}. */
  public Posterior moved(int width, IntUnaryOperator places) {
    return new Posterior(
        model.moved(width, places),
        curvatures.moved(width, places),
        centres.moved(width, places),
        idle.moved(width, places),
        level,
        weight);
  }

  /** As if each row had this share of its weight. */
  public Posterior times(double share) {
    UnaryOperator<LinearModel> scaled =
        one -> table(one.width(), one.features(), Dense.times(share, one.values()[0]));
    return new Posterior(
        model,
        scaled.apply(curvatures),
        centres,
        scaled.apply(idle),
        share * level,
        share * weight);
  }

  private static boolean lists(LinearModel table, int feature) {
    return Arrays.binarySearch(table.features(), feature) >= 0;
  }

  /** What multiplies a coefficient in the penalty of the next rows. */
  double unit(Summary rows, Problem problem, int feature) {
    int q = Arrays.binarySearch(rows.features().ids(), feature);
    double deviation = q < 0 ? 0 : rows.deviation(q);
    if (!problem.standardize() || deviation > 0 || weight == 0 || !problem.intercept()) {
      return problem.standardize() ? deviation : 1;
    }
    // A feature that is constant in these rows still varies between them and the earlier ones.
    return Math.abs(
        (q < 0 ? 0 : rows.features().mean(q, rows.weight())) - centres.coefficient(0, feature));
  }

  /**
   * The precision that L2 adds with the next rows. Each row brings its part, as in a fit to all of
   * them, and a feature makes up for those that it was absent from.
   */
  double ridge(Summary rows, Problem problem, int feature) {
    double owed =
        problem.standardize()
            ? 0
            : lists(curvatures, feature) ? idle.coefficient(0, feature) : weight;
    return problem.penalties().l2()
        * problem.penalties().factor(feature)
        * Math.pow(unit(rows, problem, feature), 2)
        * (rows.weight() + owed);
  }

  /** After further rows, to which a model has been fitted. One job. */
  public Posterior after(ModelOnRows rows, Problem problem, LinearModel fitted) {
    BlockSet data = rows.data();
    Summary summary = data.summary();
    Moments moments = summary.features();
    int[] ids = moments.ids();
    // Indicators stay as they are: for those of one factor, the diagonal is then exact.
    int[] centred =
        SortedSets.union(
            centres.features(),
            IntStream.range(0, problem.intercept() ? ids.length : 0)
                .filter(
                    q ->
                        2 * moments.weights()[q] > summary.weight()
                            && (moments.means()[q] != 1 || moments.scatters()[q] > 0)
                            && !lists(curvatures, ids[q]))
                .map(q -> ids[q])
                .toArray());
    int[] moved = SortedSets.union(centred, data.shifts().features());
    int[] places = Arrays.stream(moved).map(feature -> Arrays.binarySearch(ids, feature)).toArray();
    RowLoss loss = problem.loss();
    Sum sum = rows.ask("curvature", part -> moments(part, loss, places), Sum::plus, ids.length);
    double mass = sum.scalars()[0];
    int[] today = SortedSets.union(ids, centred);
    LinearModel grown = curvatures.listing(today);
    double[] precisions = grown.values()[0];
    int[] at = SortedSets.positions(ids, grown.features());
    double[] squares = sum.values();
    IntStream.range(0, ids.length).forEach(q -> precisions[at[q]] += squares[q]);
    double[] middles = new double[centred.length];
    for (int m = 0; m < moved.length; m++) {
      int c = Arrays.binarySearch(centred, moved[m]);
      double from = c >= 0 && level == 0 ? data.shift(moved[m]) : centres.coefficient(0, moved[m]);
      double distance = data.shift(moved[m]) - from;
      double first = sum.scalars()[m + 1] + distance * mass;
      double step = c >= 0 && level + mass > 0 ? first / (level + mass) : 0;
      int q = Arrays.binarySearch(grown.features(), moved[m]);
      precisions[q] =
          Math.max(0, precisions[q] + distance * (first + sum.scalars()[m + 1]) - first * step);
      if (c >= 0) {
        middles[c] = from + step;
      }
    }
    int[] now = SortedSets.positions(today, grown.features());
    for (int q = 0; problem.penalties().l2() > 0 && q < today.length; q++) {
      precisions[now[q]] += ridge(summary, problem, today[q]);
    }
    int[] absent =
        Arrays.stream(curvatures.features())
            .filter(feature -> Arrays.binarySearch(today, feature) < 0)
            .toArray();
    return new Posterior(
        fitted,
        grown,
        table(fitted.width(), centred, middles),
        table(
            fitted.width(),
            absent,
            Arrays.stream(absent)
                .mapToDouble(feature -> idle.coefficient(0, feature) + summary.weight())
                .toArray()),
        level + mass,
        weight + summary.weight());
  }

  /**
   * With a for a row's curvature: the layer Σ ax², and the scalars Σ a and Σ ax of some features.
   */
  private static Sum moments(ModelOnRows.Part part, RowLoss loss, int[] places) {
    Shard shard = part.shard();
    Family family = loss.family();
    double[] curvatures = new double[shard.count()];
    if (family != null) {
      double[] margins = part.margins()[0];
      Arrays.setAll(curvatures, i -> shard.weights()[i] * family.information(margins[i]));
    } else {
      // Softmax is flat in one direction, and the outputs share the mean of the others.
      double[][] each = shard.derivatives(part.model(), loss, loss.shape()).curvatures();
      Arrays.stream(each)
          .forEach(
              output ->
                  Dense.add(1.0 / (each.length - (loss.isCoupled() ? 1 : 0)), output, curvatures));
    }
    FeatureValues census = shard.census(curvatures).held();
    int count = census.features().length;
    double[] scalars = new double[1 + places.length];
    scalars[0] = Dense.sum(curvatures);
    for (int m = 0; m < places.length; m++) {
      int q = Arrays.binarySearch(census.features(), places[m]);
      scalars[m + 1] = q < 0 ? 0 : census.values()[count + q];
    }
    return Sum.of(
        shard.features(),
        new FeatureValues(
            census.features(), 1, Arrays.copyOfRange(census.values(), 2 * count, 3 * count)),
        scalars);
  }
}
