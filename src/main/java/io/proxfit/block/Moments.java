package io.proxfit.block;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * The weighted mean and scatter of some series, each over its own total weight. They are merged by
 * Chan's formula, so a large mean does not drown a small spread, and a constant has scatter 0.
 *
 * @param ids the series, ascending
 */
public record Moments(int[] ids, double[] weights, double[] means, double[] scatters)
    implements Serializable {

  /**
   * If less than this part of the squares is scatter, the first value was far from the mean, and
   * the sums are taken again from there.
   */
  private static final double LEAST_REMAINDER = 1e-3;

  static Moments empty(int[] ids) {
    return new Moments(ids, new double[ids.length], new double[ids.length], new double[ids.length]);
  }

  /** The moments of each feature over the rows where it is stored. */
  static Moments ofFeatures(Block block) {
    return of(block.features(), block.columns(), block);
  }

  /** The moments of each target, and then of the offset. */
  static Moments ofLabels(Block block) {
    int rows = block.rows();
    int targets = block.labels().length;
    double[] cells = new double[(targets + 1) * rows];
    for (int k = 0; k < targets; k++) {
      System.arraycopy(block.labels()[k], 0, cells, k * rows, rows);
    }
    for (int i = 0; i < rows; i++) {
      cells[targets * rows + i] = block.offset(i);
    }
    return of(IntStream.rangeClosed(0, targets).toArray(), Columns.dense(rows, cells), block);
  }

  private static Moments of(int[] ids, Columns columns, Block block) {
    Moments moments = empty(ids);
    double[] sums = new double[3];
    for (int c = 0; c < ids.length; c++) {
      // Measuring from the first value keeps the sums small, and exactly zero for a constant.
      double pivot = columns.value(c, columns.start(c));
      columns.powerSums(c, pivot, block.weights(), sums);
      if (sums[1] * sums[1] / sums[0] > (1 - LEAST_REMAINDER) * sums[2]) {
        pivot += sums[1] / sums[0];
        columns.powerSums(c, pivot, block.weights(), sums);
      }
      moments.weights[c] = sums[0];
      moments.means[c] = pivot + sums[1] / sums[0];
      moments.scatters[c] = Math.max(0, sums[2] - sums[1] * sums[1] / sums[0]);
    }
    return moments;
  }

  void copyTo(int from, Moments target, int place, int count) {
    System.arraycopy(ids, from, target.ids, place, count);
    System.arraycopy(weights, from, target.weights, place, count);
    System.arraycopy(means, from, target.means, place, count);
    System.arraycopy(scatters, from, target.scatters, place, count);
  }

  Moments merge(Moments other) {
    Moments merged = empty(SortedSets.union(ids, other.ids));
    merged.absorb(this);
    merged.absorb(other);
    return merged;
  }

  private void absorb(Moments part) {
    int q = 0;
    for (int p = 0; p < part.ids.length; p++) {
      while (ids[q] != part.ids[p]) {
        q++;
      }
      double total = weights[q] + part.weights[p];
      double distance = part.means[p] - means[q];
      double fraction = part.weights[p] / total;
      scatters[q] += part.scatters[p] + distance * distance * weights[q] * fraction;
      means[q] += distance * fraction;
      weights[q] = total;
    }
  }

  /** The mean of series q when zeros fill it up to the given total weight. */
  public double mean(int q, double total) {
    return means[q] * (weights[q] / total);
  }

  /** The population variance of series q when zeros fill it up to the given total weight. */
  public double variance(int q, double total) {
    double zeros = Math.max(0, total - weights[q]);
    return (scatters[q] + means[q] * means[q] * weights[q] * zeros / total) / total;
  }
}
