package io.proxfit.local;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Renumbering;
import io.proxfit.block.Rows;
import io.proxfit.block.SortedSets;
import java.util.Arrays;
import java.util.List;

/**
 * Some rows of some tables: {@code picks.get(t)} are those of table t, and a row may repeat. Each
 * method costs the nonzeros of these rows, however wide and long the tables are.
 */
public record RowSelection(List<RowTable> tables, List<int[]> picks) {
  /** Rows whose feature q is the model's {@code features[q]}. */
  public record Excerpt(int[] features, RowTable table) {
    public double weight() {
      return Dense.sum(table.weights());
    }

    /** The rows over some ascending features, among which are all of these. */
    public RowTable over(int[] more) {
      if (more.length == features.length) {
        return table;
      }
      int[] places = SortedSets.positions(features, more);
      Rows rows = table.rows();
      int[] indices = Arrays.stream(rows.indices()).map(q -> places[q]).toArray();
      return new RowTable(
          more.length,
          new Rows(rows.starts(), indices, rows.values()),
          table.labels(),
          table.weights(),
          table.offsets());
    }
  }

  public int count() {
    return picks.stream().mapToInt(rows -> rows.length).sum();
  }

  /** A copy of the rows, over the features that occur in them. */
  public Excerpt excerpt() {
    int[] indices = indices();
    int[] features = Renumbering.apply(indices, indices.length).distinct();
    return new Excerpt(features, copy(features.length, indices));
  }

  /** A copy of the rows, over all features. */
  public RowTable table() {
    return copy(tables.get(0).features(), indices());
  }

  private int[] indices() {
    int entries = 0;
    for (int t = 0; t < tables.size(); t++) {
      int[] starts = tables.get(t).rows().starts();
      for (int row : picks.get(t)) {
        entries = Math.addExact(entries, starts[row + 1] - starts[row]);
      }
    }
    int[] indices = new int[entries];
    int next = 0;
    for (int t = 0; t < tables.size(); t++) {
      Rows rows = tables.get(t).rows();
      for (int row : picks.get(t)) {
        int length = rows.starts()[row + 1] - rows.starts()[row];
        System.arraycopy(rows.indices(), rows.starts()[row], indices, next, length);
        next += length;
      }
    }
    return indices;
  }

  private RowTable copy(int features, int[] indices) {
    int count = count();
    Rows rows = new Rows(new int[count + 1], indices, new double[indices.length]);
    double[][] labels = new double[tables.get(0).labels().length][count];
    RowTable copy = new RowTable(features, rows, labels, new double[count], new double[count]);
    int next = 0;
    for (int t = 0; t < tables.size(); t++) {
      RowTable table = tables.get(t);
      for (int row : picks.get(t)) {
        int from = table.rows().starts()[row];
        int length = table.rows().starts()[row + 1] - from;
        System.arraycopy(table.rows().values(), from, rows.values(), rows.starts()[next], length);
        rows.starts()[next + 1] = rows.starts()[next] + length;
        for (int k = 0; k < labels.length; k++) {
          labels[k][next] = table.labels()[k][row];
        }
        copy.weights()[next] = table.weights()[row];
        copy.offsets()[next++] = table.offsets()[row];
      }
    }
    return copy;
  }
}
