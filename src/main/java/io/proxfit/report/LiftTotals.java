package io.proxfit.report;

import io.proxfit.selection.RankedTotals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Actual and predicted amounts in the order of the rows' predictions, for lift and calibration. */
final class LiftTotals implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int BATCH = 1 << 15;
  private static final int ACTUAL = 1;
  private static final int PREDICTED = 2;
  private static final int PARTS = 10;

  private RankedTotals ranked = RankedTotals.of(0, new double[0], new double[3][0]);

  /** The keys and the three columns of the rows that are not ranked yet. */
  private double[][] waiting = new double[4][0];

  private int count;

  /** A row of some mass, which is its weight or its exposure, and its weighted amounts. */
  void add(double key, double mass, double actual, double predicted) {
    if (!(mass > 0)) {
      return;
    }
    if (count == waiting[0].length) {
      if (count == BATCH) {
        flush();
      }
      // It grows, since evaluate keeps one of these for each value of a column.
      Arrays.setAll(waiting, c -> Arrays.copyOf(waiting[c], Math.max(16, 2 * count)));
    }
    waiting[0][count] = key;
    waiting[1][count] = mass;
    waiting[1 + ACTUAL][count] = actual;
    waiting[1 + PREDICTED][count++] = predicted;
  }

  /** Ranks the rows that wait, which leaves little to send. */
  void flush() {
    ranked = ranked.plus(RankedTotals.of(count, waiting[0], waiting[1], waiting[2], waiting[3]));
    waiting = new double[4][0];
    count = 0;
  }

  /** Both must have been flushed. */
  void add(LiftTotals other) {
    ranked = ranked.plus(other.ranked);
  }

  /** NaN if nothing happened in any row. */
  double gini() {
    return ranked.gini(ACTUAL);
  }

  List<Metrics.Decile> deciles() {
    if (ranked.keys().length == 0) {
      return List.of();
    }
    double[][] parts = ranked.parts(PARTS);
    return IntStream.range(0, PARTS)
        .mapToObj(
            d ->
                new Metrics.Decile(
                    d + 1,
                    parts[d][0],
                    parts[d][PREDICTED] / parts[d][0],
                    parts[d][ACTUAL] / parts[d][0]))
        .toList();
  }
}
