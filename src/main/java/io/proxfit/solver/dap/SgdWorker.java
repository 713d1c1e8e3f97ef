package io.proxfit.solver.dap;

import io.proxfit.local.BatchLoss;
import io.proxfit.local.RowTable;
import io.proxfit.option.SolverKind;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The worker of Li, Xu, Zhong and Ling, arXiv 1605.06619, in a Spark task or a thread. From its
 * copy x̂ of the model it makes a message for the {@link Master}:
 *
 * <pre>
 * TAP-SGD, algorithm 1:  g = ∇fᵢ(x̂)
 * DAP-SGD, algorithm 2:  Δ = prox(x̂ − η∇fᵢ(x̂)) − x̂</pre>
 *
 * <p>P-SGD is DAP-SGD with one worker. A message may stand for several steps. This one works on the
 * whole model, and {@link SparseWorker} on the features of its rows.
 */
final class SgdWorker {
  private final boolean sendsGradient;
  private final StepRule rule;
  private final WholeStep proximal;
  private final RowTable table;
  private final Draws draws;
  private final BatchLoss batch;
  private final double[] gradient;

  SgdWorker(SolverKind solver, StepRule rule, WholeStep proximal, RowTable table, Draws draws) {
    sendsGradient = solver == SolverKind.TAP;
    this.rule = rule;
    this.proximal = proximal;
    this.table = table;
    this.draws = draws;
    int outputs = proximal.regularizer().outputs();
    batch = new BatchLoss(rule.loss(), outputs, draws.size());
    gradient = new double[outputs * (table.features() + 1)];
  }

  /** Writes the message for an assignment. A snapshot reduces the variance of its gradients. */
  void work(Assignment task, double[] copy, @Nullable GradientSnapshot snapshot, double[] message) {
    long first = task.firstStep();
    if (sendsGradient) {
      meanGradient(copy, snapshot, first, task.steps(), message);
      return;
    }
    try {
      System.arraycopy(copy, 0, message, 0, copy.length);
      for (long t = first; t < first + task.steps(); t++) {
        meanGradient(message, snapshot, t, 1, gradient);
        proximal.take(message, gradient, task.work().share() * rule.step(t));
      }
      for (int i = 0; i < copy.length; i++) {
        message[i] = (message[i] - copy[i]) * proximal.weight();
      }
    } catch (ArithmeticException overflow) {
      // The master takes this for the divergence that it is; a failed task would only be retried.
      Arrays.fill(message, Double.NaN);
    }
  }

  /** Writes the mean gradient of steps {@code first} onwards, all at one model. */
  private void meanGradient(
      double[] model, @Nullable GradientSnapshot snapshot, long first, int steps, double[] out) {
    if (snapshot == null) {
      Arrays.fill(out, 0);
    } else {
      System.arraycopy(snapshot.gradient(), 0, out, 0, out.length);
    }
    double factor = (double) rule.rows() / steps / draws.size();
    for (long t = first; t < first + steps; t++) {
      draws.draw(t, batch.picks);
      batch.addGradient(table, draws.size(), model, rule.intercept(), factor, out);
      if (snapshot != null) {
        batch.addGradient(table, draws.size(), snapshot.model(), rule.intercept(), -factor, out);
      }
    }
  }
}
