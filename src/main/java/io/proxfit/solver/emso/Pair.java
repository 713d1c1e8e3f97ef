package io.proxfit.solver.emso;

import io.proxfit.local.Dense;
import io.proxfit.solver.Evaluation;

/** A step of the model, and the change of a gradient over it. */
record Pair(double[] step, double[] change, double bend) {
  /**
   * With the gradient of all of F if the penalty is smooth, and otherwise with that of the loss.
   */
  static Pair between(Evaluation from, Evaluation to) {
    boolean smooth = from.objective().regularizer().isSmooth();
    double[] step = Dense.minus(to.model(), from.model());
    double[] change = smooth ? to.smoothGradient() : to.gradient();
    Dense.add(-1, smooth ? from.smoothGradient() : from.gradient(), change);
    return new Pair(step, change, Dense.dot(step, change));
  }
}
