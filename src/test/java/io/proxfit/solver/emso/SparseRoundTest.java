package io.proxfit.solver.emso;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.DECAY;
import static io.proxfit.option.SolverOptions.GAMMA;
import static io.proxfit.option.SolverOptions.LOCAL_PASSES;
import static io.proxfit.option.SolverOptions.MAX_PASSES;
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
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.synthetic.Clicks;
import io.proxfit.testing.Meter;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Rounds on the features of a batch alone, and the averages over their holders. */
class SparseRoundTest extends SparkTest {
  private static Settings rounds(SolverKind solver, int count, Settings tuning) {
    return tuning.with(SOLVER, solver).with(TOLERANCE, 0.0).with(MAX_ROUNDS, count);
  }

  /** Two shares of one row and one feature each: (1, 0; 1) and (0, 2; 6), with λ₂ = 0.5. */
  private double[] onTwoShares(SolverKind solver, int count, Settings tuning) {
    try (TrainingSet data = cached(new double[][] {{1, 1, 0}}, new double[][] {{6, 0, 2}})) {
      Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(0.5, 0), false, false);
      return Trainer.fit(data, problem, rounds(solver, count, tuning)).model().values()[0];
    }
  }

  @Test
  void aLoneHolderSolvesTheWholeBatchsSubproblem() {
    // The batch's mean loss gives (xy/2) / (x²/2 + λ + γ).
    assertThat(
            onTwoShares(
                SolverKind.EMSO_CD,
                1,
                Settings.DEFAULT.with(BATCH_SIZE, 2L).with(GAMMA, 1.0).with(LOCAL_PASSES, 1)))
        .containsExactly(new double[] {0.5 / 2, 6 / 3.5}, within(1e-12));
  }

  @Test
  void thePublishedAverageCountsTheShareThatLacksAFeature() {
    // From w with γ, the holder answers (xy + γw)/(x² + λ + γ) and the other γw/(λ + γ).
    double first = 1 / 2.5 / 2;
    double second = 12 / 5.5 / 2;
    assertThat(
            onTwoShares(
                SolverKind.EMSO_CD,
                2,
                Settings.DEFAULT
                    .with(BATCH_SIZE, 2L)
                    .with(GAMMA, 1.0)
                    .with(LOCAL_PASSES, 1)
                    .with(AS_PUBLISHED, true)))
        .containsExactly(
            new double[] {
              ((1 + 1.5 * first) / 3 + 1.5 * first / 2) / 2,
              ((12 + 1.5 * second) / 6 + 1.5 * second / 2) / 2
            },
            within(1e-12));
  }

  @Test
  void aLoneHoldersGradientStepIsNotDivided() {
    // Its mean loss is over one row of two, so it bears 2λ + 2γ = 3, which shortens the step 0.1.
    assertThat(
            onTwoShares(
                SolverKind.EMSO_GD,
                1,
                Settings.DEFAULT
                    .with(BATCH_SIZE, 2L)
                    .with(GAMMA, 1.0)
                    .with(STEP, 0.1)
                    .with(LOCAL_PASSES, 1)))
        .containsExactly(new double[] {0.1 / 1.3, 1.2 / 1.3}, within(1e-12));
  }

  @Test
  void eachFeatureHasItsOwnCautionByDefault() {
    // With Λ = 1 and d = 2, Γ = (1 + x²√2/2)/2. A lone row is solved with ωΓ, and moved ω times.
    double omega = 1 + 0.8 * 100 / 101;
    DoubleBinaryOperator moved =
        (x, y) -> omega * x * y / (x * x + 1 + omega * (1 + x * x * Math.sqrt(2) / 2) / 2);
    assertThat(onTwoShares(SolverKind.EMSO_CD, 1, Settings.DEFAULT))
        .containsExactly(
            new double[] {moved.applyAsDouble(1, 1), moved.applyAsDouble(2, 6)}, within(1e-6));
  }

  @Test
  void holdersShareAFeatureByTheirRows() {
    // One row and three rows of it, whose own solutions under γ = 0 are 8 and 4.
    try (TrainingSet data =
        cached(new double[][] {{8, 1}}, new double[][] {{3, 1}, {4, 1}, {5, 1}})) {
      Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(0, 0), false, false);
      Settings settings =
          rounds(
              SolverKind.EMSO_CD,
              1,
              Settings.DEFAULT.with(BATCH_SIZE, 4L).with(GAMMA, 0.0).with(LOCAL_PASSES, 1));
      // The others' rows are expected to be 3 and 1.
      assertThat(Trainer.fit(data, problem, settings).model().coefficient(0, 0))
          .isCloseTo(8 / 4.0 + 4 * 3 / 4.0, within(1e-12));
    }
  }

  /** Over-relaxation must stay stable where many features are the same. */
  @ParameterizedTest
  @EnumSource(names = {"EMSO_CD", "EMSO_GD", "DAP"})
  void rowsThatShareManyRareFeaturesDoNotOvershoot(SolverKind solver) {
    double[][][] partitions = new double[8][50][201];
    for (int i = 0; i < 400; i++) {
      double[] row = partitions[i / 50][i % 50];
      row[0] = i % 5;
      Arrays.fill(row, 1 + 40 * (i % 5), 41 + 40 * (i % 5), 1);
    }
    try (TrainingSet data = cached(partitions)) {
      Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(0.1, 0), false, false);
      Settings tuning = Settings.DEFAULT.with(BATCH_SIZE, solver == SolverKind.DAP ? null : 16L);
      Fit fit =
          Trainer.fit(
              data,
              problem,
              tuning.with(SOLVER, solver).with(TOLERANCE, 0.0).with(MAX_PASSES, 2.0));
      // Each fifth of the rows has its own ridge on 40 copies: y²/2 · (1/5) · λ/(λ + 40/5).
      assertThat(fit.objective()).isCloseTo(30 / 10.0 / 81, withinPercentage(50));
    }
  }

  @Test
  void theDefaultReturnsExactZerosAndBounds() {
    try (TrainingSet data = cached(new Clicks(3000, 5, LossKind.LOGISTIC, 1), 5000, 3)) {
      Penalties penalties = new Penalties(0, 1e-3, null, 0, null, null, new double[] {0.3});
      Problem problem = new Problem(LossKind.LOGISTIC.create(), penalties, true, false, null);
      Fit exact = Trainer.fit(data, problem, Settings.DEFAULT);
      Fit fit = Trainer.fit(data, problem, rounds(SolverKind.EMSO_CD, 40, Settings.DEFAULT));
      assertThat(fit.objective()).isCloseTo(exact.objective(), withinPercentage(0.5));
      assertThat(fit.model().nonzeros()).isLessThan(2 * exact.model().nonzeros());
      assertThat(Arrays.stream(fit.model().values()[0]).max()).hasValue(0.3);
    }
  }

  /** A bound that never binds keeps the published rules to the whole model. */
  @ParameterizedTest
  @CsvSource({
    "EMSO_CD, 40, 0.7, LOGISTIC",
    "EMSO_CD, 600, 1, MULTINOMIAL",
    "EMSO_GD, 40, 0.3, MULTINOMIAL",
    "EMSO_GD, 600, 0.3, LOGISTIC",
    "SGD, 40, 0.5, LOGISTIC"
  })
  void sparseRoundsEqualDenseOnes(SolverKind solver, long batch, double step, LossKind kind) {
    try (TrainingSet data = cached(new Clicks(3000, 5, LossKind.LOGISTIC, 1), 900, 3)) {
      RowLoss loss = kind.create();
      // The order of the coordinates depends on which of them the share holds, and on nothing else.
      Settings settings =
          rounds(
              solver,
              12,
              Settings.DEFAULT
                  .with(BATCH_SIZE, batch)
                  .with(GAMMA, 0.05)
                  .with(STEP, step)
                  .with(DECAY, 3.0)
                  .with(LOCAL_PASSES, 2)
                  .with(AS_PUBLISHED, true));
      LinearModel[] models = new LinearModel[2];
      for (int dense = 0; dense < 2; dense++) {
        Penalties penalties =
            new Penalties(0.02, 5e-4, null, 0, null, null, dense == 1 ? new double[] {1e9} : null);
        models[dense] =
            Trainer.fit(data, new Problem(loss, penalties, true, false, null), settings).model();
      }
      assertThat(models[0].nonzeros())
          .isEqualTo(models[1].nonzeros())
          .isBetween(20L, (long) models[1].outputs() * models[1].features().length - 20);
      assertThat(models[0].values()[0]).containsExactly(models[1].values()[0], within(1e-12));
      assertThat(models[0].intercepts()).containsExactly(models[1].intercepts(), within(1e-12));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"EMSO_CD", "EMSO_GD", "SGD"})
  void aRoundsBytesDoNotGrowWithTheModel(SolverKind solver) throws Exception {
    Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-4, 1e-6), true, false);
    Settings tuning = Settings.DEFAULT.with(BATCH_SIZE, 100L);
    try (TrainingSet data = cached(new Clicks(5_000_000, 20, LossKind.LOGISTIC, 1), 40_000, 2)) {
      long[] bytes = new long[2];
      for (int longer = 0; longer < 2; longer++) {
        Settings settings = rounds(solver, 2 + 20 * longer, tuning);
        bytes[longer] = Meter.of(jsc().sc(), () -> Trainer.fit(data, problem, settings)).bytes();
      }
      // The 2,000 nonzeros of a batch, where one dense model would be over a megabyte.
      assertThat(data.summary().features().ids().length).isGreaterThan(130_000);
      assertThat((bytes[1] - bytes[0]) / 20).isBetween(2000L, 2000L * 50);
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"1e-4, 0, 16", "1e-5, 1e-4, 2", "1e-5, 1e-4, 16"})
  void theDefaultsComeCloseOnAnyNumberOfShares(double l2, double l1, int partitions) {
    try (TrainingSet data =
        cached(new Clicks(20_000, 20, LossKind.LOGISTIC, 3), 40_000, partitions)) {
      Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(l2, l1), true, false);
      assertThat(
              Trainer.fit(data, problem, rounds(SolverKind.EMSO_CD, 100, Settings.DEFAULT))
                  .objective())
          .isLessThan(1.02 * Trainer.fit(data, problem, Settings.DEFAULT).objective());
    }
  }
}
