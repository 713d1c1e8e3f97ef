package io.proxfit.solver.newton.primal;

import io.proxfit.loss.LossShape;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;

/**
 * Lengthens Newton's step for each penalised feature whose rows are all in a tail of the loss, as
 * are those of a rare category with one label.
 *
 * <p>There a move of t margins leaves e⁻ᵗ of the slope, and Newton's model expects 1 − t. So it
 * moves by less than 1 in each round, however far off the penalty's pull is met. A search along the
 * whole step serves such features badly, since each has its own way to go.
 */
final class TailSteps {
  /** In a tail a row's slope equals its curvature. A feature's sums may differ by this part. */
  private static final double UNEQUAL = 0.1;

  /** Newton's model is good enough for a move of fewer margins. */
  private static final double SHORT = 0.2;

  /** Newton's method doubles its digits, so these reach the last. */
  private static final int ITERATIONS = 8;

  private TailSteps() {}

  /** Lengthens the step to a target, in place. Returns whether it changed anything. */
  static boolean follow(Evaluation at, int[] places, double[] target) {
    Design design = at.objective().design();
    if (design.loss().shape() != LossShape.TAILED) {
      return false;
    }
    ElasticNet net = at.objective().regularizer().net();
    double[] model = at.model();
    double[] gradient = at.gradient();
    boolean changed = false;
    for (int i : places) {
      double step = target[i] - model[i];
      if (i >= design.size() || net.l1(i) + net.l2(i) == 0 || !(step * gradient[i] < 0)) {
        continue;
      }
      double slope = Math.abs(gradient[i]);
      double cell = at.curvedCellSize(i);
      double move = Math.abs(step) * cell;
      boolean inTail = Math.abs(slope * cell / at.curvature(i) - 1) <= UNEQUAL;
      if (inTail && move > SHORT && move < 1 && step * target[i] > 0) {
        double length = balance(move, net.l2(i) / (slope * cell)) / move;
        target[i] = net.clamp(i, model[i] + length * step);
        changed = true;
      }
    }
    return changed;
  }

  /**
   * The t at which e⁻ᵗ meets a pull that is 1 − move at {@code move} and rises by {@code
   * stiffness}. Newton's method on the logarithms reaches it from below.
   */
  private static double balance(double move, double stiffness) {
    double t = move;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      double pull = 1 - move + stiffness * (t - move);
      t -= (t + Math.log(pull)) / (1 + stiffness / pull);
    }
    return Math.max(move, t);
  }
}
