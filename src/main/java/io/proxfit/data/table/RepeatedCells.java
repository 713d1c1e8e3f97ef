package io.proxfit.data.table;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Counts the cells of a column of categories as they are written, so that each spelling is examined
 * once.
 */
final class RepeatedCells {
  /** A column with more spellings than this is examined in several goes. */
  private static final int MOST = 50_000;

  private final Map<@Nullable Object, Count> counts = new HashMap<>();

  /** The count of the present row's cell. */
  private Count latest = new Count();

  /** {@code seen} is of the rows that may count, and the others are of those that do. */
  static final class Count {
    long seen;
    long rows;
    double weight;
  }

  void see(@Nullable Object cell) {
    Count count = counts.get(cell);
    if (count == null) {
      count = new Count();
      counts.put(cell, count);
    }
    count.seen++;
    latest = count;
  }

  /** The row of the latest cell counts. */
  void accept(double weight) {
    latest.rows++;
    latest.weight += weight;
  }

  boolean isFull() {
    return counts.size() >= MOST;
  }

  /** Hands the counts over, and starts afresh. */
  void drain(BiConsumer<@Nullable Object, Count> receiver) {
    counts.forEach(receiver);
    counts.clear();
  }
}
