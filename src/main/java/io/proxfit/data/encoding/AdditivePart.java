package io.proxfit.data.encoding;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/** The effects of rows and columns whose sums come closest to the cells of a table with holes. */
final class AdditivePart {
  /** Backfitting gains a fixed share in each sweep, and the result only has to be typical. */
  private static final int SWEEPS = 200;

  private final int firstColumn;

  /** Those of the rows, and then those of the columns. */
  private final double[] effects;

  /** Each cell's row, and its column's place in the effects. */
  private final int[][] ends = new int[2][];

  private final double[] values;

  /**
   * @param cells by their places in the served product
   * @param leastSquares whether all cells count alike. If not, the first row and the first column
   *     are met exactly, as under R's treatment contrasts
   */
  AdditivePart(
      Map<Integer, Double> cells, CategoryTerm rows, CategoryTerm columns, boolean leastSquares) {
    int run = columns.served().size();
    firstColumn = rows.served().size();
    effects = new double[firstColumn + run];
    IntUnaryOperator rowRanks = rows.ranks();
    IntUnaryOperator columnRanks = columns.ranks();
    List<Integer> places =
        cells.keySet().stream()
            .sorted(
                Comparator.comparingInt(
                    index ->
                        rowRanks.applyAsInt(index / run) * run
                            + columnRanks.applyAsInt(index % run)))
            .toList();
    ends[0] = places.stream().mapToInt(index -> index / run).toArray();
    ends[1] = places.stream().mapToInt(index -> firstColumn + index % run).toArray();
    values = places.stream().mapToDouble(index -> cells.getOrDefault(index, 0.0)).toArray();
    if (leastSquares) {
      backfit();
    } else {
      spread();
    }
  }

  double ofRow(int row) {
    return effects[row];
  }

  double ofColumn(int column) {
    return effects[firstColumn + column];
  }

  /** From the first cell on, each cell that reaches a new row or column settles its effect. */
  private void spread() {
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

  private void backfit() {
    int[] counts = new int[effects.length];
    Arrays.stream(ends).flatMapToInt(Arrays::stream).forEach(end -> counts[end]++);
    for (int sweep = 0; sweep < 2 * SWEEPS; sweep++) {
      int[] own = ends[sweep % 2];
      int[] other = ends[1 - sweep % 2];
      for (int end : own) {
        effects[end] = 0;
      }
      for (int cell = 0; cell < values.length; cell++) {
        effects[own[cell]] += (values[cell] - effects[other[cell]]) / counts[own[cell]];
      }
    }
  }
}
