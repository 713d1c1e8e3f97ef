package io.proxfit.report;

import io.proxfit.model.ScoredRow;
import io.proxfit.selection.RankedTotals;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Counts or costs in the order of their predicted rate. A row's exposure is its weight times the
 * exponential of its offset, and a rate is per unit of that.
 */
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

  void add(ScoredRow row) {
    double exposure = row.weight() * Math.exp(row.offset());
    if (!(exposure > 0)) {
      return;
    }
    if (count == waiting[0].length) {
      flush();
      waiting = new double[4][BATCH];
    }
    // Rows of one rate should tie, whatever rounding their offsets have left in the margin.
    waiting[0][count] = (float) (row.margins()[0] - row.offset());
    waiting[1][count] = exposure;
    waiting[1 + ACTUAL][count] = row.weight() * row.labels()[0];
    waiting[1 + PREDICTED][count++] = row.weight() * Math.exp(row.margins()[0]);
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
