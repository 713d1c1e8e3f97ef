package io.proxfit.problem;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * When to stop: within a relative tolerance of the optimum, or at the first limit that is given.
 */
public record Budget(
    double tolerance,
    @Nullable Integer maxRounds,
    @Nullable Double maxPasses,
    @Nullable Double maxSeconds)
    implements Serializable {
  public static final Budget DEFAULT = new Budget(1e-6, null, null, null);

  public Budget {
    Require.notNegative("--tolerance", tolerance);
    Require.notNegative("--max-rounds", maxRounds);
    Require.positive("--max-passes", maxPasses);
    Require.positive("--max-seconds", maxSeconds);
  }

  /** This budget, with the solver's usual limit if it has none. */
  public Budget orDefault(SolverKind solver) {
    if (maxRounds != null || maxPasses != null || maxSeconds != null) {
      return this;
    }
    return solver.isStochastic()
        ? new Budget(tolerance, null, usualPasses(solver), null)
        : new Budget(tolerance, 1000, null, null);
  }

  /** The examples that a stochastic solver should plan for. */
  public double plannedExamples(SolverKind solver, long rows, double examplesPerRound) {
    if (maxRounds == null) {
      return rows * (maxPasses == null ? usualPasses(solver) : maxPasses);
    }
    return Math.min(
        Math.max(1, maxRounds) * examplesPerRound,
        maxPasses == null ? Double.POSITIVE_INFINITY : rows * maxPasses);
  }

  private static double usualPasses(SolverKind solver) {
    return solver.isProximalSgd() ? 200 : 20;
  }
}
