package io.proxfit.solver.newton.quadratic;

import io.proxfit.algebra.SparseFactor;
import io.proxfit.block.Rows;
import io.proxfit.engine.Task;
import io.proxfit.local.Shard;
import io.proxfit.local.SparseGram;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.objective.Design;
import io.proxfit.solver.newton.method.Costs;
import org.jspecify.annotations.Nullable;

/**
 * The whole Hessian of a wide model, where that has a sparse factor, as when the width comes from a
 * column of ids. Its pattern is the same at every model, so the factor is ordered once.
 */
public final class SparseHessian {
  private Rows matrix = new Rows(new int[1], new int[0], new double[0]);
  private @Nullable SparseFactor factor;

  /** Has the next job gather it for these curvatures of the rows. */
  public void ask(Design design, Task<Shard, Derivatives> rows) {
    // An entry takes 12 bytes, and a row 4 more.
    int limit = (int) Math.min(Costs.MAX_SPARSE_ENTRIES, design.data().resultLimit() / 16);
    SparseGram gram = new SparseGram(limit);
    design.later(
        shard -> gram.on(shard, rows.call(shard)),
        gram::merge,
        3L * limit / 2,
        sum -> matrix = sum);
  }

  public Rows matrix() {
    return matrix;
  }

  /** Null for as long as it would cost more than an allowance. */
  public @Nullable SparseFactor factor(double allowance) {
    if (matrix.count() > 0 && factor == null) {
      factor = SparseFactor.suiting(matrix, Costs.MAX_SPARSE_ENTRIES, allowance);
    }
    return factor;
  }
}
