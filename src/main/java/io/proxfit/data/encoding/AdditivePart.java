package io.proxfit.data.encoding;

import java.util.Arrays;
import java.util.BitSet;

/**
 * The effects on the margins of a table with holes whose sums come closest to its cells.
 *
 * @param ends for each margin and cell, the place of its effect
 * @param values the cells, in the order in which they are listed
 */
record AdditivePart(int[][] ends, double[] values, double[] effects) {
  /** Backfitting gains a fixed share in each sweep, and the result only has to be typical. */
  private static final int SWEEPS = 200;

  /**
   * For two margins, as under R's treatment contrasts: from the first cell on, each cell that
   * reaches a new row or column settles its effect.
   */
  void spread() {
    BitSet settled = new BitSet();
    for (int seed : ends[0]) {
      boolean grew = !settled.get(seed);
      settled.set(seed);
      while (grew) {
        grew = false;
        for (int cell = 0; cell < values.length; cell++) {
          int side = settled.get(ends[0][cell]) ? 1 : 0;
          if (settled.get(ends[1 - side][cell]) && !settled.get(ends[side][cell])) {
            effects[ends[side][cell]] = values[cell] - effects[ends[1 - side][cell]];
            settled.set(ends[side][cell]);
            grew = true;
          }
        }
      }
    }
  }

  /** By least squares, in which all cells count alike. */
  void backfit() {
    int[] counts = new int[effects.length];
    Arrays.stream(ends).flatMapToInt(Arrays::stream).forEach(end -> counts[end]++);
    for (int sweep = 0; sweep < ends.length * SWEEPS; sweep++) {
      int[] own = ends[sweep % ends.length];
      for (int end : own) {
        effects[end] = 0;
      }
      for (int cell = 0; cell < values.length; cell++) {
        double rest = values[cell];
        for (int[] other : ends) {
          rest -= other == own ? 0 : effects[other[cell]];
        }
        effects[own[cell]] += rest / counts[own[cell]];
      }
    }
  }
}
