package io.proxfit.solver.dap;

import io.proxfit.algebra.Dense;
import io.proxfit.local.RowSelection;
import io.proxfit.local.RowTable;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.SolverKind;
import io.proxfit.sparse.FeatureValues;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The worker of Li, Xu, Zhong and Ling, arXiv 1605.06619, in a Spark task or a thread. From its
 * copy x̂ of the model it makes a message for the {@link Master}:
 *
 * <pre>
 * TAP-SGD, algorithm 1:  g = ∇fᵢ(x̂)
 * DAP-SGD, algorithm 2:  Δ = prox(x̂ − η∇fᵢ(x̂)) − x̂</pre>
 *
 * <p>P-SGD is DAP-SGD with one worker. A message may stand for several steps.
 */
final class SgdWorker {
  private final boolean sendsGradient;
  private final StepRule rule;
  private final Regularizer regularizer;
  private final BatchGradients batches;
  private final @Nullable SparseSteps sparse;
  private final double[] gradient;

  SgdWorker(SolverKind solver, StepRule rule, Regularizer regularizer, Draws draws) {
    sendsGradient = solver == SolverKind.TAP;
    this.rule = rule;
    this.regularizer = regularizer;
    batches = new BatchGradients(rule, draws, regularizer.outputs());
    SparseSteps lazy = new SparseSteps(rule, regularizer, batches);
    sparse = lazy.pays() ? lazy : null;
    gradient = new double[regularizer.size() + regularizer.outputs()];
  }

  /** The message for an assignment with these rows, from a copy of x on their features alone. */
  static FeatureValues onExcerpt(
      SolverKind solver,
      StepRule rule,
      Regularizer penalty,
      RowSelection.Excerpt rows,
      Assignment task,
      FeatureValues copy) {
    RowTable table = rows.over(copy.features());
    Draws draws = new Draws.Copied(List.of(table), task.firstStep(), table.count() / task.steps());
    double[] message = new double[copy.values().length];
    new SgdWorker(solver, rule, penalty, draws).work(task, copy.values(), null, message);
    return copy.with(message);
  }

  /** Writes the message for an assignment. A snapshot reduces the variance of its gradients. */
  void work(Assignment task, double[] copy, @Nullable GradientSnapshot snapshot, double[] message) {
    try {
      if (sendsGradient) {
        batches.mean(copy, snapshot, task.firstStep(), task.steps(), message);
      } else {
        System.arraycopy(copy, 0, message, 0, copy.length);
        descend(message, snapshot, task.firstStep(), task.steps());
        Dense.add(-1, copy, message);
      }
    } catch (ArithmeticException overflow) {
      // The master takes this for the divergence that it is; a failed task would only be retried.
      Arrays.fill(message, Double.NaN);
    }
  }

  private void descend(double[] x, @Nullable GradientSnapshot snapshot, long first, int steps) {
    if (sparse != null && snapshot == null && steps > 1) {
      sparse.take(first, steps, x, gradient);
      return;
    }
    for (long t = first; t < first + steps; t++) {
      batches.mean(x, snapshot, t, 1, gradient);
      proximalStep(regularizer, x, gradient, rule.step(t));
    }
  }

  /** Equation (2): x ← prox(x − ηg). */
  static void proximalStep(Regularizer regularizer, double[] x, double[] gradient, double step) {
    Dense.add(-step, gradient, x);
    regularizer.prox(x, step);
  }
}
