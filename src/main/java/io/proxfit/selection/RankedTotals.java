package io.proxfit.selection;

import io.proxfit.algebra.Dense;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Some totals over rows, in ascending order of a key: what a ROC curve or a Lorenz curve is drawn
 * from. Beyond a few thousand keys, neighbours are pooled into bins of equal mass, so that it stays
 * small and can be merged. An area then moves by about the square of a bin's share.
 *
 * @param totals by column and key. The first column is the mass, and is positive
 */
public record RankedTotals(double[] keys, double[][] totals) implements Serializable {
  private static final int BINS = 1000;

  /** About the most that one takes as a message, for each column and the keys. */
  static final long COLUMN_BYTES = 2L * BINS * Double.BYTES;

  /** From the first {@code count} rows, in any order. */
  public static RankedTotals of(int count, double[] keys, double[]... columns) {
    double[] distinct = new double[count];
    Arrays.setAll(distinct, i -> keys[i] + 0.0);
    Arrays.sort(distinct);
    int size = 0;
    for (double key : distinct) {
      if (size == 0 || key != distinct[size - 1]) {
        distinct[size++] = key;
      }
    }
    double[][] totals = new double[columns.length][size];
    for (int i = 0; i < count; i++) {
      int place = Arrays.binarySearch(distinct, 0, size, keys[i] + 0.0);
      for (int c = 0; c < columns.length; c++) {
        totals[c][place] += columns[c][i];
      }
    }
    RankedTotals exact = new RankedTotals(Arrays.copyOf(distinct, size), totals);
    return size > 2 * BINS ? exact.pooled() : exact;
  }

  /** A key that has a bin's mass on its own keeps to itself, so that ties stay ties. */
  private RankedTotals pooled() {
    double each = Dense.sum(totals[0]) / BINS;
    double[] centres = new double[keys.length];
    double[][] sums = new double[totals.length][keys.length];
    int bin = 0;
    for (int i = 0; i < keys.length; i++) {
      bin += sums[0][bin] > 0 && sums[0][bin] + totals[0][i] > each ? 1 : 0;
      for (int c = 0; c < totals.length; c++) {
        sums[c][bin] += totals[c][i];
      }
      centres[bin] += (keys[i] - centres[bin]) * (totals[0][i] / sums[0][bin]);
    }
    int size = bin + 1;
    return new RankedTotals(
        Arrays.copyOf(centres, size),
        Arrays.stream(sums).map(column -> Arrays.copyOf(column, size)).toArray(double[][]::new));
  }

  public RankedTotals plus(RankedTotals other) {
    double[][] columns = new double[totals.length][];
    Arrays.setAll(columns, c -> ArrayUtils.addAll(totals[c], other.totals[c]));
    return of(keys.length + other.keys.length, ArrayUtils.addAll(keys, other.keys), columns);
  }

  /**
   * One less twice the area under a column's Lorenz curve, which is its share against the mass's in
   * the keys' order. NaN if the column is all 0.
   */
  public double gini(int column) {
    double passed = 0;
    double area = 0;
    for (int i = 0; i < keys.length; i++) {
      area += totals[0][i] * (passed + totals[column][i] / 2);
      passed += totals[column][i];
    }
    return 1 - 2 * area / (passed * Dense.sum(totals[0]));
  }

  /** The area under the ROC curve, where a column holds the mass of the positive rows. */
  double areaUnderRoc(int column) {
    return (1 + gini(column) / (1 - Dense.sum(totals[column]) / Dense.sum(totals[0]))) / 2;
  }

  /** The totals of each of some parts of equal mass, by part and column. A key may be divided. */
  public double[][] parts(int count) {
    double each = Dense.sum(totals[0]) / count;
    double[][] parts = new double[count][totals.length];
    double from = 0;
    for (int i = 0; i < keys.length; i++) {
      double to = from + totals[0][i] / each;
      for (int part = Math.min(count - 1, (int) from); part < count && part < to; part++) {
        double inside = (part == count - 1 ? to : Math.min(to, part + 1.0)) - Math.max(from, part);
        for (int c = 0; to > from && c < totals.length; c++) {
          parts[part][c] += totals[c][i] * inside / (to - from);
        }
      }
      from = to;
    }
    return parts;
  }
}
