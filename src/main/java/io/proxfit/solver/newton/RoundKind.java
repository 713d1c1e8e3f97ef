package io.proxfit.solver.newton;

/** Where a round takes the curvature of its quadratic model from. */
enum RoundKind {
  /** The changes of the gradient, at no job but the statistics: {@link SecantRound}. */
  SECANT("secant"),
  /** Each share's own rows, by coordinate descent: {@link LocalRound#byColumns}. */
  COLUMNS("local"),
  /** Each share's own rows, by stochastic steps: {@link LocalRound#byRows}. */
  ROWS("local"),
  /** The Hessian of the features that can move, on the driver: {@link NewtonRound}. */
  NEWTON("newton"),
  /** A sparse factor of the whole Hessian, on the driver: {@link SparseRound}. */
  SPARSE_NEWTON("newton"),
  /**
   * The sparse Hessian of the features that can move, from this round or an earlier: {@link
   * WorkingSet}.
   */
  WORKING_SET("newton");

  /** The key in the report's {@code roundKinds}. */
  final String label;

  RoundKind(String label) {
    this.label = label;
  }

  boolean gathersHessian() {
    return this == NEWTON || this == SPARSE_NEWTON || this == WORKING_SET;
  }
}
