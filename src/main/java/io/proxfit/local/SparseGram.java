package io.proxfit.local;

import io.proxfit.block.Rows;
import io.proxfit.loss.row.Derivatives;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The Hessian of the loss as a sparse matrix, in the model's own indices, with both triangles. It
 * has an entry for each two features that share a row, so its pattern is the same at every model.
 *
 * @param limit the most entries that are of use; beyond it the answer is a matrix without rows
 */
public record SparseGram(int limit) implements Serializable {
  private static final Rows TOO_LARGE = new Rows(new int[1], new int[0], new double[0]);

  public Rows on(Shard shard, Derivatives derivatives) {
    Rows rows = Rows.of(shard.matrix, shard.columns, shard.slots, shard.scales);
    Rows columns = rows.transposedWithOnes(shard.features);
    int outputs = shard.outputs;
    int features = shard.features;
    Rows pattern = pattern(rows, columns, limit / outputs / outputs);
    if (pattern.count() == 0) {
      return TOO_LARGE;
    }
    int size = outputs * features;
    int[] starts = new int[size + outputs + 1];
    int[] indices = new int[pattern.indices().length * outputs * outputs];
    double[] values = new double[indices.length];
    double[] sums = new double[size + outputs];
    int next = 0;
    for (int v = 0; v < size + outputs; v++) {
      int j = v < size ? v % features : features;
      accumulate(rows, columns, derivatives, j, v < size ? v / features : v - size, sums);
      int from = pattern.starts()[j];
      int to = pattern.starts()[j + 1];
      // A feature's last neighbour is the intercept, if it has any.
      for (int l = 0; l < outputs; l++) {
        for (int e = from; e < to - 1; e++) {
          indices[next++] = l * features + pattern.indices()[e];
        }
      }
      for (int l = 0; from < to && l < outputs; l++) {
        indices[next++] = size + l;
      }
      for (int e = starts[v]; e < next; e++) {
        values[e] = sums[indices[e]];
        sums[indices[e]] = 0;
      }
      starts[v + 1] = next;
    }
    return new Rows(starts, indices, values);
  }

  /** Adds up the Hessian's row for one column and output. */
  private static void accumulate(
      Rows rows, Rows columns, Derivatives derivatives, int column, int output, double[] sums) {
    int outputs = derivatives.curvatures().length;
    int features = columns.count() - 1;
    double[][] couplings = derivatives.couplings();
    for (int e = columns.starts()[column]; e < columns.starts()[column + 1]; e++) {
      int i = columns.indices()[e];
      for (int l = 0; l < outputs; l++) {
        double coupling = couplings.length == 0 ? 0 : -couplings[output][i] * couplings[l][i];
        double push =
            columns.values()[e] * (l == output ? derivatives.curvatures()[l][i] : coupling);
        rows.addTo(i, push, sums, l * features);
        sums[outputs * features + l] += push;
      }
    }
  }

  /** For each column, in order, those that share a row with it. The last is the intercept's. */
  private static Rows pattern(Rows rows, Rows columns, int limit) {
    int count = columns.count();
    int[] starts = new int[count + 1];
    int[] neighbours = new int[2 * count];
    int[] seenBy = new int[count];
    Arrays.fill(seenBy, -1);
    int next = 0;
    for (int j = 0; j < count; j++) {
      if (next + count > neighbours.length) {
        neighbours = Arrays.copyOf(neighbours, 2 * neighbours.length);
      }
      for (int e = columns.starts()[j]; e < columns.starts()[j + 1]; e++) {
        int i = columns.indices()[e];
        for (int f = rows.starts()[i]; f < rows.starts()[i + 1]; f++) {
          int other = rows.indices()[f];
          neighbours[next] = other;
          next += seenBy[other] == j ? 0 : 1;
          seenBy[other] = j;
        }
      }
      Arrays.sort(neighbours, starts[j], next);
      if (columns.starts()[j] < columns.starts()[j + 1]) {
        neighbours[next++] = count - 1;
      }
      if (next > limit) {
        return TOO_LARGE;
      }
      starts[j + 1] = next;
    }
    return new Rows(starts, Arrays.copyOf(neighbours, next), new double[0]);
  }

  /** The sum of two answers. */
  public Rows merge(Rows a, Rows b) {
    if (a.count() == 0 || b.count() == 0) {
      return TOO_LARGE;
    }
    int[] starts = new int[a.count() + 1];
    int[] indices = new int[a.indices().length + b.indices().length];
    double[] values = new double[indices.length];
    int next = 0;
    for (int v = 0, e = 0, f = 0; v < a.count(); v++) {
      while (e < a.starts()[v + 1] || f < b.starts()[v + 1]) {
        int left = e < a.starts()[v + 1] ? a.indices()[e] : Integer.MAX_VALUE;
        int right = f < b.starts()[v + 1] ? b.indices()[f] : Integer.MAX_VALUE;
        indices[next] = Math.min(left, right);
        values[next++] =
            (left <= right ? a.values()[e++] : 0) + (right <= left ? b.values()[f++] : 0);
      }
      starts[v + 1] = next;
    }
    return next > limit
        ? TOO_LARGE
        : new Rows(starts, Arrays.copyOf(indices, next), Arrays.copyOf(values, next));
  }
}
