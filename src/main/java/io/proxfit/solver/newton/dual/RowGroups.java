package io.proxfit.solver.newton.dual;

import io.proxfit.block.Rows;
import io.proxfit.block.SortedSets;
import io.proxfit.local.Shard;
import io.proxfit.loss.row.RowLoss;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * A shard's rows in groups of those that are most alike.
 *
 * @param roots for each group, a root L of its rows' products LLᵀ
 */
record RowGroups(MetricRows rows, List<int[]> members, List<double[][]> roots) {
  /** Below this cosine, steps on one row at a time settle two rows in a few passes. */
  private static final double ALIKE = 0.4;

  /** A group's step costs about the cube of its rows. */
  private static final int MAX_GROUP = 12;

  private record Pair(int first, int second, double cosine) {}

  static RowGroups of(MetricRows rows) {
    int count = rows.rows().count();
    int[][] groups = new int[count][];
    Arrays.setAll(groups, i -> new int[] {i});
    for (Pair pair : pairs(rows)) {
      int[] first = groups[pair.first];
      int[] second = groups[pair.second];
      if (first != second && first.length + second.length <= MAX_GROUP) {
        int[] both = SortedSets.union(first, second);
        Arrays.stream(both).forEach(i -> groups[i] = both);
      }
    }
    List<int[]> members =
        IntStream.range(0, count).filter(i -> groups[i][0] == i).mapToObj(i -> groups[i]).toList();
    double[] scratch = new double[rows.width()];
    return new RowGroups(
        rows, members, members.stream().map(group -> root(rows, group, scratch)).toList());
  }

  /** For each row, the earlier ones that are most like it; the closest pairs first. */
  private static List<Pair> pairs(MetricRows own) {
    Rows rows = own.rows();
    Rows columns = rows.transposedWithOnes(own.width());
    double[] lengths =
        IntStream.range(0, rows.count()).mapToDouble(i -> Math.sqrt(rows.squaredNorm(i))).toArray();
    double[] products = new double[rows.count()];
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < products.length; i++) {
      Arrays.fill(products, 0);
      for (int e = rows.starts()[i]; e < rows.starts()[i + 1]; e++) {
        columns.addTo(rows.indices()[e], rows.values()[e], products, 0);
      }
      int row = i;
      IntStream.range(0, i)
          .filter(j -> Math.abs(products[j]) > ALIKE * lengths[row] * lengths[j])
          .mapToObj(j -> new Pair(row, j, Math.abs(products[j]) / lengths[row] / lengths[j]))
          .sorted(Comparator.comparingDouble(pair -> -pair.cosine))
          .limit(MAX_GROUP)
          .forEach(pairs::add);
    }
    pairs.sort(Comparator.comparingDouble(pair -> -pair.cosine));
    return pairs;
  }

  /** Copies of a row make the matrix singular, so its root can have fewer columns than rows. */
  private static double[][] root(MetricRows own, int[] group, double[] zeros) {
    Rows rows = own.rows();
    double[] lengths =
        Arrays.stream(group).mapToDouble(i -> Math.sqrt(own.stiffnesses()[i])).toArray();
    double[][] cosines = new double[group.length][group.length];
    for (int r = 0; r < group.length; r++) {
      int i = group[r];
      rows.addTo(i, 1, zeros, 0);
      for (int s = 0; s < r; s++) {
        double product =
            rows.dot(group[s], zeros, 0)
                - own.centreProducts()[i]
                - own.centreProducts()[group[s]]
                + own.centreSquare();
        cosines[r][s] = product / lengths[r] / lengths[s];
        cosines[s][r] = cosines[r][s];
      }
      cosines[r][r] = 1;
      rows.addTo(i, -1, zeros, 0);
    }
    EigenDecomposition parts = new EigenDecomposition(new Array2DRowRealMatrix(cosines, false));
    double[] values = parts.getRealEigenvalues();
    int[] kept = IntStream.range(0, values.length).filter(c -> values[c] > 1e-12).toArray();
    double[][] root = new double[group.length][];
    Arrays.setAll(
        root,
        r ->
            Arrays.stream(kept)
                .mapToDouble(c -> lengths[r] * parts.getV().getEntry(r, c) * Math.sqrt(values[c]))
                .toArray());
    return root;
  }

  /** Steps each group's multipliers in turn, from these margins. */
  void sweep(Shard shard, RowLoss loss, double[][] start, double[] a, int passes) {
    MetricRows.Margins margins = rows.new Margins(start);
    List<RowGroup> order = new ArrayList<>();
    for (int g = 0; g < members.size(); g++) {
      order.add(new RowGroup(shard, loss, start.length, members.get(g), roots.get(g)));
    }
    double[] scratch = new double[start.length];
    for (int pass = 0; pass < passes; pass++) {
      order.forEach(group -> group.visit(margins, a, scratch));
      Collections.reverse(order);
    }
  }
}
