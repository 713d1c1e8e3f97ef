package io.proxfit.solver.emso;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.GAMMA;
import static io.proxfit.option.SolverOptions.LOCAL_PASSES;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.STEP;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.synthetic.Clicks;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.Locale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The EMSO paper's solvers against hand calculations, and against each other. */
class PublishedSolverTest extends SparkTest {
  /** Two shares, (x; y) = (1; 1) and (2; 6), under the squared loss without an intercept. */
  private double afterOneRound(SolverKind solver, Settings tuning, double l2) {
    try (TrainingSet data = cached(new double[][] {{1, 1}}, new double[][] {{6, 2}})) {
      Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(l2, 0), false, false);
      return Trainer.fit(
              data,
              problem,
              tuning
                  .with(AS_PUBLISHED, true)
                  .with(SOLVER, solver)
                  .with(TOLERANCE, 0.0)
                  .with(MAX_ROUNDS, 1))
          .model()
          .coefficient(0, 0);
    }
  }

  @Test
  void sgdStepsAlongTheMeanGradient() {
    // The gradients at 0 are −1 and −12.
    assertThat(
            afterOneRound(SolverKind.SGD, Settings.DEFAULT.with(BATCH_SIZE, 2L).with(STEP, 0.1), 0))
        .isCloseTo(0.65, within(1e-12));
  }

  @Test
  void emsoGdAveragesTheSharesDescents() {
    // With γ = 1 the shares' slopes are 2w − 1 and 5w − 12: 0 → 0.1 → 0.18, and 0 → 1.2 → 1.8.
    assertThat(
            afterOneRound(
                SolverKind.EMSO_GD,
                Settings.DEFAULT
                    .with(BATCH_SIZE, 2L)
                    .with(GAMMA, 1.0)
                    .with(STEP, 0.1)
                    .with(LOCAL_PASSES, 2),
                0))
        .isCloseTo((0.18 + 1.8) / 2, within(1e-12));
  }

  @Test
  void emsoCdAveragesTheSharesNewtonSteps() {
    // xy / (x² + λ + γ) for each share.
    assertThat(
            afterOneRound(
                SolverKind.EMSO_CD,
                Settings.DEFAULT.with(BATCH_SIZE, 2L).with(GAMMA, 1.0).with(LOCAL_PASSES, 1),
                0.5))
        .isCloseTo((1 / 2.5 + 12 / 5.5) / 2, within(1e-12));
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(longs = {1_000, 10_000, 100_000})
  void emsoCdEndsBelowSgdOnClicks(long batch) {
    try (TrainingSet data = cached(new Clicks(20_000, 20, LossKind.LOGISTIC, 1), 200_000, 2)) {
      Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-5, 0), true, false);
      Settings budget =
          Settings.DEFAULT.with(TOLERANCE, 0.0).with(MAX_ROUNDS, (int) (300_000 / batch));
      Fit cd =
          Trainer.fit(
              data, problem, budget.with(BATCH_SIZE, batch).with(SOLVER, SolverKind.EMSO_CD));
      Fit sgd =
          Trainer.fit(data, problem, budget.with(BATCH_SIZE, batch).with(SOLVER, SolverKind.SGD));
      System.out.printf(
          Locale.ROOT,
          "batch %d: emso-cd %.5f, sgd %.5f%n",
          batch,
          cd.objective(),
          sgd.objective());
      assertThat((double) cd.last().examples()).isCloseTo(300_000, withinPercentage(0.1));
      assertThat(cd.objective()).isLessThan(sgd.objective());
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {100})
  void theDefaultSolverReachesMllibsOptimumFromMiniBatches(long batch) {
    try (TrainingSet data = cached(new Clicks(3000, 10, LossKind.LOGISTIC, 2), 5000, 2)) {
      Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-2, 0), true, true);
      Fit fit = Trainer.fit(data, problem, Settings.DEFAULT.with(BATCH_SIZE, batch));
      assertThat(fit.converged()).isTrue();
      assertThat(fit.objective())
          .isCloseTo(
              Trainer.fit(data, problem, Settings.DEFAULT.with(SOLVER, SolverKind.MLLIB))
                  .objective(),
              withinPercentage(1e-4));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(longs = {1000})
  void theDefaultSolverReachesMllibsOptimumFromMiniBatchesInFurtherCases(long batch) {
    theDefaultSolverReachesMllibsOptimumFromMiniBatches(batch);
  }
}
