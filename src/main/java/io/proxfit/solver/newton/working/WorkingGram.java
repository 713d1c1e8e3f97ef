package io.proxfit.solver.newton.working;

import io.proxfit.algebra.Dense;
import io.proxfit.algebra.SparseTriangle;
import io.proxfit.block.Rows;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;

/**
 * The Hessian of a loss with one output in a working set of features, as a sparse triangle. Column
 * 0 is the intercept's, and column a is that of feature {@code features[a - 1]} times its factor.
 *
 * @param first the first row that is asked for
 */
record WorkingGram(RowLoss loss, Shipment<double[]> model, Shipment<Members> members, int first)
    implements Serializable {
  /** The factors keep the entries within the range of single precision. */
  record Members(int[] features, double[] factors) implements Serializable {}

  SparseTriangle on(Shard shard) {
    Rows rows = shard.over(members.value().features, members.value().factors, 1);
    int end = members.value().features.length + 1;
    Rows columns = rows.transposedWithOnes(end);
    double[] curvatures = shard.curvatures(model, loss);
    int[] starts = rows.starts();
    int[] indices = rows.indices();
    double[] values = rows.values();
    long bound = end;
    for (int i = 0; i < rows.count(); i++) {
      for (int f = starts[i]; f < starts[i + 1]; f++) {
        bound += indices[f] < first ? 0 : f - starts[i] + 1;
      }
    }
    return SparseTriangle.of(
        first,
        end,
        Math.min(bound, (end + 1L) * end / 2),
        (row, sums, touched) -> {
          sums[0] = row == 0 ? Dense.sum(curvatures) : 0;
          touched[0] = 1;
          for (int e = columns.starts()[row]; e < columns.starts()[row + 1]; e++) {
            int i = columns.indices()[e];
            double push = curvatures[i] * columns.values()[e];
            sums[0] += push;
            for (int f = starts[i], last = starts[i + 1]; f < last && indices[f] <= row; f++) {
              int column = indices[f];
              sums[column] += push * values[f];
              touched[column >>> 6] |= 1L << column;
            }
          }
        });
  }
}
