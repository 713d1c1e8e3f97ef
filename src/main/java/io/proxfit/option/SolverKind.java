package io.proxfit.option;

/** The solvers. */
public enum SolverKind implements Labelled {
  EMSO_NEWTON,
  EMSO_CD,
  EMSO_GD,
  SGD,
  DAP,
  TAP,
  PSGD,
  MLLIB;

  boolean isEmso() {
    return this == EMSO_NEWTON || this == EMSO_CD || this == EMSO_GD;
  }

  /** Whether this is one of the DAP-SGD paper's solvers. */
  public boolean isProximalSgd() {
    return isAsynchronous() || this == PSGD;
  }

  public boolean isAsynchronous() {
    return this == DAP || this == TAP;
  }

  /** Whether this solver steps on mini-batches of rows. */
  public boolean isStochastic() {
    return this != EMSO_NEWTON && this != MLLIB;
  }
}
