package io.proxfit.solver.newton.search;

import org.jspecify.annotations.Nullable;

/** The minimiser of a round's quadratic model of F. */
public record Target(double[] model, Source source, Accuracy accuracy) {
  public Target(double[] model, Source source) {
    this(model, source, Accuracy.ROUGH);
  }

  /**
   * How well the quadratic model was minimised.
   *
   * @param error the relative error of the step, or ∞ if it is not known
   * @param adrift how much each coefficient takes part in directions that move only rows without
   *     curvature, if there are any
   */
  public record Accuracy(double error, double @Nullable [] adrift) {
    static final Accuracy ROUGH = new Accuracy(Double.POSITIVE_INFINITY, null);
  }

  /** Where the model's curvature came from. */
  public enum Source {
    /** The whole Hessian, of every coefficient that could move. */
    NEWTON,
    /** The Hessian of a mini-batch, or a damped one. */
    PARTIAL_NEWTON,
    /** Each shard's own rows, and the changes of the gradient. */
    LOCAL,
    /** A matrix on the driver, and the changes of the gradient. */
    SECANT
  }

  /** Whether the target is the output of a proximal operator, and not an average of several. */
  public boolean isSharp() {
    return source != Source.LOCAL;
  }

  /** Whether this is Newton's step itself, with nothing sampled, damped or left unsolved. */
  public boolean isExact() {
    return source == Source.NEWTON && Double.isFinite(accuracy.error);
  }

  /** Whether the step is a quasi-Newton one, which the next makes up for if it stops short. */
  public boolean isQuasiNewton() {
    return source == Source.LOCAL || source == Source.SECANT;
  }
}
