package io.proxfit.solver.emso;

import io.proxfit.local.LocalNewton;
import io.proxfit.local.RowDescent;

/** The rounds that gather no Hessian, from the cheapest up. */
enum Effort {
  /** No job but the statistics: {@link SecantRound}. */
  SECANT,
  /** Local solves by coordinate descent: {@link LocalNewton}. */
  COLUMNS,
  /** Local solves by stochastic steps: {@link RowDescent}. */
  ROWS
}
