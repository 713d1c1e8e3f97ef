package io.proxfit.solver.emso;

import io.proxfit.solver.Evaluation;

/** The minimiser of a round's quadratic model of F. */
record Target(double[] model, Kind kind) {
  /** Where the model's curvature came from. */
  enum Kind {
    /** The whole Hessian, of every coefficient that could move. */
    NEWTON,
    /** The Hessian of a mini-batch, or of some of the coefficients, or a damped one. */
    PARTIAL_NEWTON,
    /** Each shard's own rows. */
    LOCAL,
    /** The changes of the gradient over earlier rounds. */
    SECANT,
    /** The diagonal alone, which tells little of how far to go. */
    DIAGONAL
  }

  /** Whether the target is the output of a proximal operator, and not an average of several. */
  boolean isSharp() {
    return kind != Kind.LOCAL;
  }

  /**
   * F at the target if the loss were linear. It is below F at {@code from} short of the optimum.
   */
  double linearValue(Evaluation from) {
    return from.loss() + from.slopeTowards(model) + from.objective().regularizer().value(model);
  }
}
