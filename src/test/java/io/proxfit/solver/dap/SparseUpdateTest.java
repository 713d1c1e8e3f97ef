package io.proxfit.solver.dap;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.DECAY;
import static io.proxfit.option.SolverOptions.LOCAL_STEPS;
import static io.proxfit.option.SolverOptions.MAX_PASSES;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.SHARED_MEMORY;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.STEP;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static io.proxfit.option.SolverOptions.VARIANCE_REDUCTION;
import static io.proxfit.option.SolverOptions.WORKERS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.algebra.Dense;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.problem.Budget;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.solver.FitMonitor;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.NestedClicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.Meter;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Updates on the features of their rows alone, and their steps. */
class SparseUpdateTest extends SparkTest {
  private static Settings settings(
      SolverKind solver, int updates, Settings tuning, int workers, int steps, boolean threads) {
    return tuning
        .with(SOLVER, solver)
        .with(TOLERANCE, 0.0)
        .with(MAX_ROUNDS, updates)
        .with(WORKERS, workers)
        .with(LOCAL_STEPS, threads ? null : steps)
        .with(SHARED_MEMORY, threads);
  }

  /** Workers with the default steps. */
  private static Settings passes(SolverKind solver, double passes, int workers, String... flags) {
    List<String> given = List.of(flags);
    return Settings.DEFAULT
        .with(SOLVER, solver)
        .with(TOLERANCE, 0.0)
        .with(MAX_PASSES, passes)
        .with(WORKERS, workers)
        .with(VARIANCE_REDUCTION, given.contains("reduced"))
        .with(SHARED_MEMORY, given.contains("threads"));
  }

  @ParameterizedTest
  @CsvSource({"DAP, 1", "DAP, 3", "TAP, 1"})
  void aRowBearsItsPartOfThePenaltyAndAWorkerDividesByTheHolders(SolverKind solver, int workers) {
    // One feature is in all four rows, and two are in one each. The first step takes the first row.
    double[][] rows = {{6, 1, 2, 0}, {0, 1, 0, 1}, {0, 1, 0, 0}, {0, 1, 0, 0}};
    Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(1, 0), false, false);
    Settings settings =
        settings(
            solver, 1, Settings.DEFAULT.with(BATCH_SIZE, 1L).with(STEP, 0.1), workers, 1, false);
    try (TrainingSet data = cached(rows);
        Design design = new Design(data, problem, null)) {
      Objective objective = Objective.of(design, problem.penalties());
      SgdPlan plan = new SgdPlan(objective, settings);
      Master master =
          new Master(
              plan, FitMonitor.silent(design, Budget.of(settings)), new double[] {1, 1, 1, 0});
      new ThreadWorkers(objective, plan, master).update(0);
      // The slope is 3 − 6. The rare feature bears 4 times its L2, and no other worker holds it.
      // Each of the others holds the common one, by the bound (4 − 1)/4.
      assertThat(master.state().model())
          .containsExactly(
              new double[] {1 + (1.3 / 1.1 - 1) / (1 + 0.75 * (workers - 1)), 1.6 / 1.4, 1, 0},
              within(1e-12));
    }
  }

  @Test
  void thePublishedMasterAddsADeltaAsItIs() {
    Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(1, 0), false, false);
    Settings tuning =
        Settings.DEFAULT.with(BATCH_SIZE, 1L).with(STEP, 0.1).with(AS_PUBLISHED, true);
    Settings settings = settings(SolverKind.DAP, 1, tuning, 5, 1, false);
    try (TrainingSet data = cached(new double[][] {{6, 1, 0}, {6, 0, 1}});
        Design design = new Design(data, problem, null)) {
      Objective objective = Objective.of(design, problem.penalties());
      SgdPlan plan = new SgdPlan(objective, settings);
      Master master =
          new Master(plan, FitMonitor.silent(design, Budget.of(settings)), new double[] {1, 1, 0});
      new ThreadWorkers(objective, plan, master).update(0);
      // Either row has the slope 1 − 6, and the feature that it lacks is shrunk too.
      assertThat(Arrays.stream(master.state().model()).sorted().toArray())
          .containsExactly(new double[] {0, 1 / 1.1, 1.5 / 1.1}, within(1e-12));
    }
  }

  private static Problem problem(TrainingSet data, String term) {
    int width = data.summary().width();
    GroupLasso groups =
        GroupLasso.of(IntStream.range(0, width).map(j -> j % (width / 3)).toArray());
    Penalties penalties =
        switch (term) {
          case "L1" -> Penalties.elasticNet(1e-3, 5e-4);
          case "bounds" -> new Penalties(1e-3, 0, null, 0, null, null, new double[] {0.1});
          default ->
              new Penalties(1e-3, term.equals("groups") ? 0 : 2e-4, groups, 3e-4, null, null, null);
        };
    return Problem.of(new LogisticLoss(), penalties, true, false);
  }

  /** A task gets its own features of the wide model, or picks them from all of the narrow one. */
  @ParameterizedTest
  @CsvSource({"DAP, 150, L1", "TAP, 150, groups", "DAP, 50000, groups", "TAP, 50000, L1"})
  void tasksFollowThreadsThatHaveAllRows(SolverKind solver, int rows, String term) {
    try (TrainingSet data = cached(new Clicks(40 * rows, 20, LossKind.LOGISTIC, 1), rows, 1)) {
      Settings tuning = Settings.DEFAULT.with(BATCH_SIZE, 3L).with(STEP, 0.2).with(DECAY, 20.0);
      Problem problem = problem(data, term);
      LinearModel tasks =
          Trainer.fit(data, problem, settings(solver, 10, tuning, 1, 1, false)).model();
      LinearModel threads =
          Trainer.fit(data, problem, settings(SolverKind.PSGD, 10, tuning, 1, 1, true)).model();
      assertThat(threads.nonzeros()).isGreaterThan(10);
      double[] error = Dense.minus(tasks.values()[0], threads.values()[0]);
      assertThat(Math.sqrt(Dense.dot(error, error))).isLessThan(1e-10);
    }
  }

  @ParameterizedTest
  @CsvSource({"DAP, L1", "DAP, bounds", "DAP, groups", "DAP, sparse groups", "TAP, groups"})
  void sparseVarianceReductionEndsAtTheOptimum(SolverKind solver, String term) {
    try (TrainingSet data = cached(new Clicks(600, 5, LossKind.LOGISTIC, 1), 1000, 2)) {
      Problem problem = problem(data, term);
      assertThat(
              Trainer.fit(data, problem, passes(solver, 30, 1, "reduced", "threads")).objective())
          .isCloseTo(
              Trainer.fit(data, problem, Settings.DEFAULT).objective(), withinPercentage(1e-4));
    }
  }

  /** A few rows give most of the curvature: by their cells or by their counts. */
  @ParameterizedTest
  @CsvSource({"SQUARED, 40, 0", "POISSON, 1, 6"})
  void varianceReductionIsSteadyBesideHeavyRows(LossKind loss, double cell, double effect) {
    SplittableRandom random = new SplittableRandom(1);
    double[][] rows = new double[2000][];
    for (int i = 0; i < rows.length; i++) {
      double x = random.nextGaussian() / 10 + (i % 200 == 0 ? cell : 0);
      double z = random.nextGaussian();
      rows[i] = new double[] {Synthetic.draw(loss, effect * x + z / 2, random), x, z};
    }
    try (TrainingSet data = cached(rows)) {
      Problem problem = new Problem(loss.create(), Penalties.elasticNet(1e-3, 0), true, true, null);
      double optimum = Trainer.fit(data, problem, Settings.DEFAULT).objective();
      assertThat(Trainer.fit(data, problem, passes(SolverKind.PSGD, 40, 1, "reduced")).objective())
          .isCloseTo(optimum, within(1e-3 * Math.abs(optimum)));
    }
  }

  @Test
  void varianceReductionRecoversWherePartitionsDiffer() {
    // x is constant within a partition, so a task has no curvature for it beside the intercept.
    double[][][] partitions = new double[2][3000][];
    for (int i = 0; i < 6000; i++) {
      partitions[i / 3000][i % 3000] = new double[] {i % 2 + 3 * (i / 3000), i / 3000};
    }
    try (TrainingSet data = cached(partitions)) {
      Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(0, 0), true, true);
      Fit fit = Trainer.fit(data, problem, passes(SolverKind.PSGD, 50, 1, "reduced"));
      assertThat(fit.model().coefficient(0, 0)).isCloseTo(3, within(1e-3));
    }
  }

  @Test
  void aCentredFeatureBearsAllOfItsPenaltyThoughSomeCellsBecomeZero() {
    double[][] rows = new double[3000][];
    Arrays.setAll(rows, i -> new double[] {i % 3, 1 + i % 3});
    try (TrainingSet data = cached(rows)) {
      Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(1, 0), true, false);
      // The variance over itself and λ.
      assertThat(
              Trainer.fit(data, problem, passes(SolverKind.PSGD, 10, 1)).model().coefficient(0, 0))
          .isCloseTo(2 / 3.0 / (2 / 3.0 + 1), within(0.005));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eightWorkersComeCloseInFivePasses(boolean nested) {
    Synthetic log =
        nested
            ? new NestedClicks(20_000, LossKind.LOGISTIC, 5)
            : new Clicks(200_000, 39, LossKind.LOGISTIC, 5);
    try (TrainingSet data = cached(log, 100_000, 8)) {
      Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(2e-5, 0), true, false);
      assertThat(Trainer.fit(data, problem, passes(SolverKind.DAP, 5, 8)).objective())
          .isLessThan(1.05 * Trainer.fit(data, problem, Settings.DEFAULT).objective());
    }
  }

  @ParameterizedTest
  @CsvSource({"DAP, false", "DAP, true", "TAP, false", "PSGD, false"})
  void anUpdatesBytesDoNotGrowWithTheModel(SolverKind solver, boolean reduced) throws Exception {
    Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(1e-4, 1e-6), true, false);
    Settings tuning = Settings.DEFAULT.with(BATCH_SIZE, 100L);
    try (TrainingSet data = cached(new Clicks(5_000_000, 20, LossKind.LOGISTIC, 1), 40_000, 2)) {
      long[] bytes = new long[2];
      for (int longer = 0; longer < 2; longer++) {
        Settings settings =
            tuning
                .with(SOLVER, solver)
                .with(TOLERANCE, 0.0)
                .with(MAX_ROUNDS, 2 + 8 * longer)
                .with(WORKERS, 1)
                .with(LOCAL_STEPS, 1)
                .with(VARIANCE_REDUCTION, reduced);
        bytes[longer] = Meter.of(jsc().sc(), () -> Trainer.fit(data, problem, settings)).bytes();
      }
      // The 2,000 nonzeros of a batch, where one dense model would be over a megabyte.
      assertThat(data.summary().features().ids().length).isGreaterThan(130_000);
      assertThat((bytes[1] - bytes[0]) / 8).isBetween(2000L, 2000L * 50);
    }
  }
}
