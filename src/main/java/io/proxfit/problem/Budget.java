package io.proxfit.problem;

import static io.proxfit.option.SolverOptions.MAX_PASSES;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.MAX_SECONDS;
import static io.proxfit.option.SolverOptions.TOLERANCE;

import io.proxfit.option.Settings;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** When to stop: within a relative tolerance of the optimum, or at the first limit. */
public record Budget(
    double tolerance,
    @Nullable Integer maxRounds,
    @Nullable Double maxPasses,
    @Nullable Double maxSeconds) {
  /** With the solver's usual limit if none is given. */
  public static Budget of(Settings settings) {
    boolean usual = Stream.of(MAX_ROUNDS, MAX_PASSES, MAX_SECONDS).noneMatch(settings::has);
    Settings limited =
        !usual
            ? settings
            : settings.solver().isStochastic()
                ? settings.with(MAX_PASSES, usualPasses(settings))
                : settings.with(MAX_ROUNDS, 1000);
    return new Budget(
        limited.value(TOLERANCE),
        limited.get(MAX_ROUNDS),
        limited.get(MAX_PASSES),
        limited.get(MAX_SECONDS));
  }

  /** The examples that a stochastic solver should plan for. */
  public static double plannedExamples(Settings settings, long rows, double examplesPerRound) {
    Integer rounds = settings.get(MAX_ROUNDS);
    return rounds == null
        ? rows * settings.get(MAX_PASSES, usualPasses(settings))
        : Math.min(
            Math.max(1, rounds) * examplesPerRound,
            rows * settings.get(MAX_PASSES, Double.POSITIVE_INFINITY));
  }

  private static double usualPasses(Settings settings) {
    return settings.solver().isProximalSgd() ? 200 : 20;
  }
}
