package io.proxfit.local;

import io.proxfit.block.Columns;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A shard's rows, stored by row in a random order that is the same in every run. Place t holds the
 * entries {@code starts[t] .. starts[t + 1]}.
 *
 * @param order the row at each place
 * @param ranks for each of the shard's features, its rank by first appearance. That keeps the
 *     frequent ones together in memory, and has a pass meet the rare ones in order.
 * @param features the rank of each entry's feature
 * @param values the entries in the solvers' units, or null if each equals its row's scale
 * @param norms the squared length of the row at each place
 */
record ShuffledRows(
    int[] order,
    int[] starts,
    int[] ranks,
    int[] features,
    double @Nullable [] values,
    double[] norms) {
  static ShuffledRows of(Shard shard) {
    Columns matrix = shard.matrix;
    int[] next = new int[shard.rows];
    boolean pattern = matrix.isPattern();
    for (int q = 0; q < shard.columns.length; q++) {
      int column = shard.columns[q];
      int end = matrix.start(column + 1);
      pattern &= shard.scales[q] == 1;
      for (int e = matrix.start(column); e < end; e++) {
        next[matrix.row(column, e)]++;
      }
    }
    int[] order = IntStream.range(0, shard.rows).toArray();
    Seeds.shuffle(order, order.length, new SplittableRandom(Seeds.mix(0, shard.id, 2)));
    int[] starts = new int[shard.rows + 1];
    for (int t = 0; t < shard.rows; t++) {
      starts[t + 1] = starts[t] + next[order[t]];
      next[order[t]] = starts[t];
    }
    int[] positions = new int[starts[shard.rows]];
    double[] values = pattern ? null : new double[positions.length];
    for (int q = 0; q < shard.columns.length; q++) {
      int column = shard.columns[q];
      int end = matrix.start(column + 1);
      for (int e = matrix.start(column); e < end; e++) {
        int entry = next[matrix.row(column, e)]++;
        positions[entry] = q;
        if (values != null) {
          values[entry] = shard.scales[q] * matrix.value(column, e);
        }
      }
    }
    double[] norms = new double[shard.rows];
    for (int t = 0; t < shard.rows; t++) {
      double scale = matrix.rowScale(order[t]);
      norms[t] = values == null ? scale * scale * (starts[t + 1] - starts[t]) : 0;
      for (int e = starts[t]; values != null && e < starts[t + 1]; e++) {
        norms[t] += values[e] * values[e];
      }
    }
    return new ShuffledRows(
        order, starts, rank(positions, shard.columns.length), positions, values, norms);
  }

  /** Replaces each feature by its rank, and returns the ranks. */
  private static int[] rank(int[] features, int count) {
    int[] ranks = new int[count];
    Arrays.fill(ranks, -1);
    int seen = 0;
    for (int e = 0; e < features.length; e++) {
      int rank = ranks[features[e]];
      if (rank < 0) {
        rank = seen++;
        ranks[features[e]] = rank;
      }
      features[e] = rank;
    }
    return ranks;
  }
}
