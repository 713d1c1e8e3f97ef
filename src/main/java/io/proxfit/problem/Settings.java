package io.proxfit.problem;

import io.proxfit.InvalidInputException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How to minimise an objective.
 *
 * @param checkpoint the folder in which progress is saved, and from which it is resumed
 */
public record Settings(
    SolverKind solver,
    Budget budget,
    Tuning tuning,
    Asynchrony asynchrony,
    long seed,
    @Nullable String checkpoint)
    implements Serializable {
  public static final long DEFAULT_SEED = 1;
  public static final Settings DEFAULT = of(SolverKind.EMSO_NEWTON, Budget.DEFAULT, Tuning.DEFAULT);

  public Settings {
    if (solver == SolverKind.MLLIB && checkpoint != null) {
      throw new InvalidInputException(
          "--solver mllib cannot take --checkpoint. Use the default solver.");
    }
  }

  /** Refuses an option that none of some solvers has a use for. */
  public Settings usedBy(List<SolverKind> solvers) {
    Predicate<SolverKind> emso =
        kind ->
            kind == SolverKind.EMSO_NEWTON
                || kind == SolverKind.EMSO_CD
                || kind == SolverKind.EMSO_GD;
    Predicate<SolverKind> several = kind -> kind == SolverKind.DAP || kind == SolverKind.TAP;
    Integer workers = asynchrony.workers();

    require(solvers, "--gamma", tuning.gamma() != null, emso);
    require(solvers, "--local-passes", tuning.localPasses() != null, emso);
    require(solvers, "--step", tuning.step() != null, SolverKind::isStochastic);
    require(solvers, "--as-published", tuning.asPublished(), SolverKind::isStochastic);
    require(
        solvers,
        "--decay",
        tuning.decay() != null,
        kind -> kind == SolverKind.SGD || kind.isProximalSgd());
    require(
        solvers,
        "--workers",
        workers != null,
        workers != null && workers == 1 ? SolverKind::isProximalSgd : several);
    require(solvers, "--max-staleness", asynchrony.maxStaleness() != null, several);
    require(solvers, "--local-steps", asynchrony.localSteps() != null, SolverKind::isProximalSgd);
    require(solvers, "--schedule", asynchrony.schedule() != null, SolverKind::isProximalSgd);
    require(solvers, "--average", asynchrony.average(), SolverKind::isProximalSgd);
    require(
        solvers, "--variance-reduction", asynchrony.varianceReduction(), SolverKind::isProximalSgd);
    require(solvers, "--shared-memory", asynchrony.sharedMemory(), SolverKind::isProximalSgd);
    if (asynchrony.sharedMemory() && asynchrony.localSteps() != null) {
      throw new InvalidInputException(
          "--local-steps has no effect under --shared-memory, where each update is one step. Leave"
              + " it out.");
    }
    boolean constant =
        asynchrony.schedule() == null
            ? asynchrony.varianceReduction()
            : asynchrony.schedule() == Asynchrony.Schedule.CONSTANT;
    if (constant && tuning.decay() != null && !solvers.contains(SolverKind.SGD)) {
      throw new InvalidInputException(
          "--decay has no effect on a constant step. Leave it out, or set --schedule to"
              + " diminishing.");
    }
    return this;
  }

  private static void require(
      List<SolverKind> solvers, String option, boolean given, Predicate<SolverKind> uses) {
    if (given && solvers.stream().noneMatch(uses)) {
      throw new InvalidInputException(
          "%s has no effect on %s. Leave it out, or set --solver to one of %s.",
          option,
          solvers.stream().map(SolverKind::label).collect(Collectors.joining(" or ")),
          Arrays.stream(SolverKind.values())
              .filter(uses)
              .map(SolverKind::label)
              .collect(Collectors.joining(", ")));
    }
  }

  /** Settings with the default seed, and the default for dap, tap and psgd. */
  public static Settings of(SolverKind solver, Budget budget, Tuning tuning) {
    return new Settings(solver, budget, tuning, Asynchrony.DEFAULT, DEFAULT_SEED, null);
  }

  public Settings withCheckpoint(@Nullable String folder) {
    return new Settings(solver, budget, tuning, asynchrony, seed, folder);
  }

  /** For one of several fits of a run, each of which has its own checkpoints. */
  public Settings forPart(String name) {
    return withCheckpoint(checkpoint == null ? null : checkpoint + "/" + name);
  }
}
