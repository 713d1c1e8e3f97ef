package io.proxfit.report.term;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Totals by the value of a number, in bins that are narrow near its mean and cover every value.
 *
 * @param sums for each bin: the totals, and then exposure times value, the least and the greatest
 *     value
 */
record Bands(double centre, double scale, int width, double[] sums) implements Serializable {
  private static final int BINS = 128;
  private static final int EXTRA = 3;

  /** A run of bins. */
  record Band(double least, double greatest, double mean, double[] totals) {}

  /**
   * Empty, for {@code width} totals of which the first counts rows and the second is the exposure.
   */
  static Bands around(double centre, double scale, int width) {
    return new Bands(centre, scale > 0 ? scale : 1, width, new double[BINS * (width + EXTRA)]);
  }

  /** Adds rows, whose totals follow each other. */
  Bands add(double[] values, double[] totals) {
    for (int i = 0; i < values.length; i++) {
      double distance = values[i] - centre;
      int bin =
          Math.min(BINS - 1, (int) ((1 + distance / (scale + Math.abs(distance))) * BINS / 2));
      add(
          bin * (width + EXTRA),
          totals,
          i * width,
          totals[i * width + 1] * values[i],
          values[i],
          values[i]);
    }
    return this;
  }

  private void add(
      int at, double[] totals, int from, double moment, double least, double greatest) {
    boolean first = sums[at] == 0;
    for (int c = 0; c < width; c++) {
      sums[at + c] += totals[from + c];
    }
    sums[at + width] += moment;
    sums[at + width + 1] = first || least < sums[at + width + 1] ? least : sums[at + width + 1];
    sums[at + width + 2] =
        first || greatest > sums[at + width + 2] ? greatest : sums[at + width + 2];
  }

  private void add(int at, Bands other, int from) {
    if (other.sums[from] > 0) {
      add(
          at,
          other.sums,
          from,
          other.sums[from + width],
          other.sums[from + width + 1],
          other.sums[from + width + 2]);
    }
  }

  Bands plus(Bands other) {
    for (int at = 0; at < sums.length; at += width + EXTRA) {
      add(at, other, at);
    }
    return this;
  }

  /**
   * The bins that have rows; if they are more than this many, merged into runs of about equal
   * exposure.
   */
  List<Band> merged(int most) {
    int[] filled =
        IntStream.range(0, BINS)
            .map(bin -> bin * (width + EXTRA))
            .filter(at -> sums[at] > 0)
            .toArray();
    double total = Arrays.stream(filled).mapToDouble(at -> sums[at + 1]).sum();
    Bands runs = around(centre, scale, width);
    double passed = 0;
    for (int f = 0; f < filled.length; f++) {
      int run =
          filled.length <= most
              ? f
              : Math.min(most - 1, (int) ((passed + sums[filled[f] + 1] / 2) / total * most));
      runs.add(run * (width + EXTRA), this, filled[f]);
      passed += sums[filled[f] + 1];
    }
    return IntStream.range(0, BINS)
        .mapToObj(
            bin ->
                Arrays.copyOfRange(runs.sums, bin * (width + EXTRA), (bin + 1) * (width + EXTRA)))
        .filter(run -> run[0] > 0)
        .map(run -> new Band(run[width + 1], run[width + 2], run[width] / run[1], run))
        .toList();
  }

  /** Such as "18 to 25". */
  static String name(double least, double greatest) {
    return least == greatest ? brief(least) : brief(least) + " to " + brief(greatest);
  }

  /** To four digits, or all of those before the point. */
  static String brief(double value) {
    BigDecimal rounded =
        Math.abs(value) >= 1e3 && Math.abs(value) < 1e15
            ? BigDecimal.valueOf(Math.round(value))
            : new BigDecimal(value, new MathContext(4)).stripTrailingZeros();
    return Math.abs(value) < 1e15 && Math.abs(value) >= 1
        ? rounded.toPlainString()
        : rounded.toString();
  }
}
