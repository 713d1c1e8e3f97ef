package io.proxfit.solver.newton.primal;

import io.proxfit.solver.newton.method.Kind;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import io.proxfit.solver.newton.search.Step;

/**
 * Levenberg and Marquardt's remedy for a step that fails: the part of an evenly curved diagonal
 * that the next round adds to its curvature.
 */
final class Damping {

  /**
   * Less than this would change no step that has failed, so it is where damping starts and ends.
   */
  private static final double FIRST = 1e-6;

  /** Each try costs a round, so four of them cover the range. */
  private static final double FACTOR = 100;

  /**
   * A Newton step that the search cut short has met a row, whose curvature the next one will see.
   * Only a longer run of those than this shows that it does not.
   */
  private static final int NEWTON_FAILURES = 4;

  private double amount = DiagonalModel.LEAST_DAMPING;
  private int failures;

  double amount() {
    return amount;
  }

  /** Takes note of a step. Returns whether a failed one is worth another try. */
  boolean learn(Kind kind, Step step) {
    boolean retry = amount < 1;
    failures = step.hasFailed() ? failures + 1 : 0;
    if (step.length() == 0 || failures > (kind.gathersHessian() ? NEWTON_FAILURES : 0)) {
      amount = Math.min(1, Math.max(FIRST, amount * FACTOR));
    } else if (!step.isCutShort()) {
      amount = amount > 2 * FIRST ? amount / FACTOR : DiagonalModel.LEAST_DAMPING;
    }
    return retry;
  }
}
