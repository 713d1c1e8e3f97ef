package io.proxfit.solver.newton.method;

import org.jspecify.annotations.Nullable;

/** The kinds of round. The first four differ only in where a target's curvature comes from. */
public enum Kind {
  /** The dense Hessian of the features that can move. */
  NEWTON("newton"),
  /** Their Hessian as a sparse matrix. */
  SPARSE_NEWTON("newton"),
  /** L-BFGS on a diagonal, with a dense block for the most frequent features. */
  BLOCK("secant"),
  /** L-BFGS on EMSO's local solves. */
  LOCAL("local"),
  /** Local solves on the rows' multipliers, with Anderson's acceleration. */
  DUAL("dual"),
  /** An interior-point method for the hinge loss. */
  INTERIOR("interior"),
  /** As {@link #BLOCK}, with the model on the executors. */
  SLICED("sliced");

  private final String label;

  Kind(String label) {
    this.label = label;
  }

  /** The key in the report's {@code roundKinds}. */
  public String label() {
    return label;
  }

  public boolean gathersHessian() {
    return this == NEWTON || this == SPARSE_NEWTON;
  }

  public boolean sharesMethodWith(@Nullable Kind other) {
    return this == other || (other != null && isPrimal() && other.isPrimal());
  }

  /** Whether the round steps a model that the driver holds. One method takes all such kinds. */
  public boolean isPrimal() {
    return gathersHessian() || this == BLOCK || this == LOCAL;
  }
}
