package io.proxfit.testing;

import static io.proxfit.option.SolverOptions.MAX_ROUNDS;

import io.proxfit.block.Block;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.MemorySet;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.StopReason;
import io.proxfit.training.Trainer;
import java.util.List;
import java.util.Locale;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * A spoiled problem, fitted at the default tolerance.
 *
 * @param verdict the reference's, or null if the fit makes no claim about its model
 */
public record SpoiledTrial(
    SpoiledProblem problem, Fit fit, PreciseSolver.@Nullable Verdict verdict) {

  public static SpoiledTrial inMemory(SpoiledProblem problem, int maxRounds) {
    return of(MemorySet.of(problem.blocks()), problem, maxRounds);
  }

  public static SpoiledTrial of(JavaSparkContext context, SpoiledProblem problem, int maxRounds) {
    List<Block> blocks = problem.blocks();
    try (TrainingSet data = TrainingSet.load(context.parallelize(blocks, blocks.size()), "rows")) {
      return of(data, problem, maxRounds);
    }
  }

  public static SpoiledTrial of(BlockSet data, SpoiledProblem problem, int maxRounds) {
    Settings budget = Settings.DEFAULT.with(MAX_ROUNDS, maxRounds);
    Fit fit = Trainer.fit(data, problem.problem(), budget);
    return new SpoiledTrial(
        problem,
        fit,
        isClaim(fit) ? new PreciseSolver(problem, fit.model()).compare(!fit.converged()) : null);
  }

  /** Whether a fit says that it converged, or that all but the separating features did. */
  public static boolean isClaim(Fit fit) {
    return fit.converged()
        || (fit.stopReason() == StopReason.SEPARABLE && fit.separating().othersSettled());
  }

  public int rounds() {
    return fit.last().round();
  }

  /** The largest error in a margin of an ordinary row, or 0 if nothing is claimed. */
  public double error() {
    return verdict == null ? 0 : verdict.error();
  }

  /** Whether the reference bears out what the fit claims, to within this error. */
  public boolean isTruthful(double allowed) {
    if (verdict == null) {
      return true;
    }
    return verdict.error() <= allowed
        && (fit.converged() ? verdict.isSettled() : verdict.recedes());
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s: %s%s after %d rounds, off by %.1e",
        problem,
        fit.stopReason().label(),
        fit.separating().othersSettled() ? "" : " (unsettled)",
        rounds(),
        error());
  }
}
