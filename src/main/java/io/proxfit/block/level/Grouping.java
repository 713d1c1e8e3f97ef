package io.proxfit.block.level;

import io.proxfit.block.Block;
import io.proxfit.block.Columns;
import io.proxfit.block.SortedSets;
import io.proxfit.block.Summary;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * How rows are dealt to partitions by their level of a factor.
 *
 * @param starts the first feature of each run that has one for every level
 * @param apart the levels that are too large for one place. Their rows count as having none
 * @param bounds the first level of each partition after the first
 */
public record Grouping(int[] starts, int levels, BitSet apart, int[] bounds)
    implements Serializable {
  /** The level of a row that has none. */
  public static final int NONE = -1;

  /** A partition is held whole while it is sorted, so it should have no more entries than this. */
  private static final long ENTRIES = 4_000_000;

  /** A row's label, weight, offset and level take as much room as this many entries. */
  private static final int ROW_ENTRIES = 3;

  /** The most rows of one level that a task should hold. */
  public static double mostRows(Summary rows) {
    return ENTRIES / ((double) rows.entries() / rows.rows() + ROW_ENTRIES);
  }

  /** With about as many rows in each partition. A level with more than {@code most} stays apart. */
  public static Grouping of(
      Summary rows, int[] starts, int levels, double most, int leastPartitions) {
    double[] counts = counts(rows, starts, levels);
    BitSet apart = new BitSet();
    IntStream.range(0, levels).filter(level -> counts[level] > most).forEach(apart::set);
    apart.stream().forEach(level -> counts[level] = 0);
    double total = Arrays.stream(counts).sum();
    int[] bounds =
        new int
            [(int) Math.max(leastPartitions, (rows.entries() + ROW_ENTRIES * rows.rows()) / ENTRIES)
                - 1];
    double passed = 0;
    for (int b = 0, level = 0; b < bounds.length; b++) {
      while (level < levels && passed + counts[level] / 2 < total * (b + 1) / (bounds.length + 1)) {
        passed += counts[level++];
      }
      bounds[b] = level;
    }
    return new Grouping(starts, levels, apart, bounds);
  }

  private static double[] counts(Summary rows, int[] starts, int levels) {
    double[] counts = new double[levels];
    int[] ids = rows.features().ids();
    for (int start : starts) {
      for (int q = SortedSets.rank(ids, start); q < ids.length && ids[q] < start + levels; q++) {
        counts[ids[q] - start] = Math.max(counts[ids[q] - start], rows.magnitudes().count(q));
      }
    }
    return counts;
  }

  public int partitions() {
    return bounds.length + 1;
  }

  /** Each row's level, whether or not that is apart. */
  public int[] levelsOf(Block block) {
    int[] found = new int[block.rows()];
    Arrays.fill(found, NONE);
    int[] ids = block.features();
    Columns columns = block.columns();
    for (int start : starts) {
      for (int c = SortedSets.rank(ids, start); c < ids.length && ids[c] < start + levels; c++) {
        for (int e = columns.start(c); e < columns.start(c + 1); e++) {
          if (columns.value(c, e) != 0) {
            found[columns.row(c, e)] = ids[c] - start;
          }
        }
      }
    }
    return found;
  }

  /** The partition of a level. */
  int partition(int level) {
    int low = 0;
    for (int high = bounds.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (bounds[middle] <= level) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
