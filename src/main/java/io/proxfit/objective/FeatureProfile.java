package io.proxfit.objective;

import io.proxfit.block.Magnitudes;
import io.proxfit.block.Moments;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import java.util.Arrays;

/**
 * The features' statistics in the solvers' units, as {@link Coordinates} describes them.
 *
 * @param means empty without an intercept
 */
record FeatureProfile(
    double[] means,
    double[] spreads,
    float[] densities,
    float[] frequencies,
    double[] cellSizes,
    float[] largestCells) {

  static FeatureProfile of(
      Summary summary, Shifts shifts, boolean intercept, int[] kept, double[] scales) {
    Moments moments = summary.features();
    int p = kept.length;
    FeatureProfile profile =
        new FeatureProfile(
            new double[intercept ? p : 0],
            new double[p],
            new float[p],
            new float[p],
            new double[p],
            new float[p]);
    // A feature without data still needs a scale for damping.
    Arrays.fill(profile.spreads, 1);
    Arrays.fill(profile.frequencies, 1);
    Arrays.fill(profile.cellSizes, 1);
    forEachOccurring(
        summary,
        kept,
        (j, q) -> {
          double mean = moments.mean(q, summary.weight());
          double square = intercept ? 0 : mean * mean;
          profile.spreads[j] =
              orOne((moments.variance(q, summary.weight()) + square) * scales[j] * scales[j]);
          if (intercept) {
            profile.means[j] = (mean - shifts.of(kept[j])) * scales[j];
          }
          profile.densities[j] = (float) (moments.weights()[q] / summary.weight());
          profile.frequencies[j] = (float) orOne(frequency(summary, q));
          profile.cellSizes[j] = orOne(cellSize(summary, q, intercept) * scales[j]);
          profile.largestCells[j] = (float) (range(summary, q, intercept) * scales[j]);
        });
    return profile;
  }

  /** The length of a row of ordinary cells. It needs no arrays. */
  static double rowLength(Summary summary, boolean intercept, int[] kept, double[] scales) {
    double[] squares = new double[1];
    forEachOccurring(
        summary,
        kept,
        (j, q) -> {
          double size = cellSize(summary, q, intercept) * scales[j];
          squares[0] += frequency(summary, q) * size * size;
        });
    return Math.sqrt(squares[0]);
  }

  /** Takes a feature's place among the kept ones, and among those that occur. */
  interface Visitor {
    void visit(int kept, int occurring);
  }

  static void forEachOccurring(Summary summary, int[] kept, Visitor visitor) {
    int[] ids = summary.features().ids();
    for (int j = 0, q = 0; j < kept.length; j++) {
      while (q < ids.length && ids[q] < kept[j]) {
        q++;
      }
      if (q < ids.length && ids[q] == kept[j]) {
        visitor.visit(j, q);
      }
    }
  }

  private static double orOne(double size) {
    return size > 0 ? size : 1;
  }

  private static float frequency(Summary summary, int q) {
    return (float) (summary.magnitudes().count(q) / summary.rows());
  }

  /** A few times the geometric mean, which extreme cells hardly raise; or the range, if less. */
  private static double cellSize(Summary summary, int q, boolean intercept) {
    return Math.min(4 * summary.magnitudes().usual(q), range(summary, q, intercept));
  }

  private static double range(Summary summary, int q, boolean intercept) {
    Magnitudes cells = summary.magnitudes();
    boolean fromZero = !intercept || cells.count(q) < summary.rows();
    double range =
        fromZero
            ? Math.max(0, cells.high(q)) - Math.min(0, cells.low(q))
            : cells.high(q) - cells.low(q);
    double deviation = summary.deviation(q);
    return range > deviation ? range : deviation;
  }
}
