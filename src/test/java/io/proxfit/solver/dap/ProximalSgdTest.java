package io.proxfit.solver.dap;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.DECAY;
import static io.proxfit.option.SolverOptions.MAX_PASSES;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.MAX_STALENESS;
import static io.proxfit.option.SolverOptions.SCHEDULE;
import static io.proxfit.option.SolverOptions.SHARED_MEMORY;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.STEP;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static io.proxfit.option.SolverOptions.WORKERS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.InvalidInputException;
import io.proxfit.cli.Cli;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.Loss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Schedule;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.synthetic.Measurements;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.SparkTest;
import io.proxfit.training.Trainer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** dap, tap and psgd: their rules, their asynchrony, and how close they get. */
class ProximalSgdTest extends SparkTest {
  private static final Problem LASSO =
      Problem.of(new SquaredLoss(), Penalties.elasticNet(0.01, 0.05), true, true);
  private static final Synthetic DATA = new Measurements(6, LossKind.SQUARED, 1);

  @TempDir Path scratch;

  /** Enough task slots that no worker waits for one, and a second attempt for a failed task. */
  @Override
  public SparkConf conf() {
    return super.conf().setMaster("local[4,3]");
  }

  private static Settings settings(
      SolverKind solver, double passes, @Nullable Long batch, Settings asynchrony) {
    return asynchrony
        .with(SOLVER, solver)
        .with(TOLERANCE, 0.0)
        .with(MAX_PASSES, passes)
        .with(BATCH_SIZE, batch);
  }

  private static Settings crew(int workers, boolean threads) {
    return Settings.DEFAULT.with(WORKERS, workers).with(SHARED_MEMORY, threads);
  }

  @ParameterizedTest
  @CsvSource({"PSGD,false", "DAP,false", "TAP,false", "PSGD,true", "DAP,true", "TAP,true"})
  void twoStepsMatchAHandCalculation(SolverKind solver, boolean threads) {
    // On (2; 6) the slope is 4w − 12. With steps 0.1 and 0.05 and λ₁ = 1: 0 → 1.1 → 1.43.
    Problem problem = Problem.of(new SquaredLoss(), Penalties.elasticNet(0, 1), false, false);
    try (TrainingSet data = cached(new double[][] {{6, 2}})) {
      List<Round> seen = new ArrayList<>();
      Trainer.fit(
          data,
          problem,
          Settings.of(solver, 0, 2)
              .with(BATCH_SIZE, 1L)
              .with(STEP, 0.1)
              .with(DECAY, 1.0)
              .with(AS_PUBLISHED, true)
              .with(WORKERS, 1)
              .with(SCHEDULE, Schedule.DIMINISHING)
              .with(SHARED_MEMORY, threads),
          null,
          seen::add);
      assertThat(seen.get(1).objective())
          .isCloseTo(Math.pow(2 * 1.43 - 6, 2) / 2 + 1.43, within(1e-12));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneWorkerFollowsTheSerialIterates(boolean threads) {
    try (TrainingSet data = cached(DATA, 200, 2)) {
      Map<SolverKind, double[]> paths = new EnumMap<>(SolverKind.class);
      for (SolverKind solver : List.of(SolverKind.PSGD, SolverKind.DAP, SolverKind.TAP)) {
        paths.put(
            solver,
            Trainer.fit(data, LASSO, settings(solver, 6, 20L, crew(1, threads))).history().stream()
                .mapToDouble(Round::objective)
                .toArray());
      }
      assertThat(paths.get(SolverKind.PSGD)).hasSize(4);
      assertThat(paths.get(SolverKind.DAP))
          .containsExactly(paths.get(SolverKind.PSGD), within(1e-12));
      assertThat(paths.get(SolverKind.TAP))
          .containsExactly(paths.get(SolverKind.PSGD), within(1e-12));
    }
  }

  /** The squared loss, with something done first in each task of a worker. */
  private record Meddling(boolean fail) implements Loss {
    static final Set<Long> SEEN = ConcurrentHashMap.newKeySet();
    static final AtomicInteger FAILURES = new AtomicInteger();

    @Override
    public double value(double margin, double label) {
      TaskContext task = TaskContext.get();
      String worker = task == null ? null : task.getLocalProperty(SparkWorkers.WORKER);
      if (worker != null && SEEN.add(task.taskAttemptId())) {
        if (!fail) {
          java.util.concurrent.locks.LockSupport.parkNanos(
              TimeUnit.MILLISECONDS.toNanos(worker.equals("0") ? 500 : 50));
        } else if (task.attemptNumber() == 0) {
          // This runs after the update has been added to the task's accumulator.
          task.addTaskCompletionListener(
              (TaskCompletionListener)
                  done -> {
                    throw new IllegalStateException(
                        "lost on the way " + FAILURES.incrementAndGet());
                  });
        }
      }
      return (margin - label) * (margin - label) / 2;
    }

    @Override
    public double slope(double margin, double label) {
      return margin - label;
    }

    @Override
    public double curvature(double margin, double label) {
      return 1;
    }

    @Override
    public double constantMargin(double meanLabel) {
      return meanLabel;
    }
  }

  @Test
  void aSlowWorkerHoldsUpNoOther() {
    try (TrainingSet data = cached(DATA, 600, 3)) {
      Fit fit =
          Trainer.fit(
              data,
              Problem.of(new Meddling(false), LASSO.penalties(), true, true),
              settings(SolverKind.DAP, 25, null, crew(3, false)));
      List<?> updates = (List<?>) fit.details().get("updatesByWorker");
      System.out.println("updates of a worker slowed tenfold and of two others: " + updates);
      // A barrier would make the counts equal.
      assertThat((Long) updates.get(1)).isGreaterThan(2 * (Long) updates.get(0));
      assertThat((Long) updates.get(2)).isGreaterThan(2 * (Long) updates.get(0));
      assertThat((Long) fit.details().get("maxStaleness")).isGreaterThan(2);
    }
  }

  @Test
  void aRepeatedTaskAddsItsUpdateOnce() {
    try (TrainingSet data = cached(DATA, 200, 2)) {
      Settings settings =
          crew(1, false)
              .with(SOLVER, SolverKind.DAP)
              .with(TOLERANCE, 0.0)
              .with(MAX_ROUNDS, 6)
              .with(BATCH_SIZE, 20L)
              .with(STEP, 0.05)
              .with(DECAY, 100.0);
      Fit troubled =
          Trainer.fit(
              data, Problem.of(new Meddling(true), LASSO.penalties(), true, true), settings);
      assertThat(Meddling.FAILURES).hasValue(6);
      assertThat(troubled.model().values()[0])
          .containsExactly(Trainer.fit(data, LASSO, settings).model().values()[0], within(1e-12));
    }
  }

  @Test
  void stalenessStaysWithinItsBound() {
    try (TrainingSet data = cached(DATA, 400, 4)) {
      Fit fit =
          Trainer.fit(
              data,
              LASSO,
              settings(
                  SolverKind.DAP,
                  20,
                  null,
                  Settings.DEFAULT.with(WORKERS, 4).with(MAX_STALENESS, 1)));
      assertThat((Long) fit.details().get("maxStaleness")).isLessThanOrEqualTo(1);
      assertThat((Long) fit.details().get("droppedUpdates")).isPositive();
    }
  }

  @Test
  void oneWorkerVisitsEveryPartition() {
    // Each partition alone knows one coefficient.
    try (TrainingSet data =
        cached(
            new double[][] {{1, 1, 0, 0}},
            new double[][] {{2, 0, 1, 0}},
            new double[][] {{3, 0, 0, 1}})) {
      Fit fit =
          Trainer.fit(
              data,
              Problem.of(new SquaredLoss(), Penalties.elasticNet(0, 0), false, false),
              settings(SolverKind.DAP, 40, null, crew(1, false)));
      assertThat(fit.model().values()[0]).containsExactly(new double[] {1, 2, 3}, within(1e-3));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "dap --average, 2e-2",
    "tap --schedule constant, 2e-2",
    "psgd, 1e-2",
    "dap --shared-memory, 1e-2",
    "tap --shared-memory, 1e-2",
    "dap --shared-memory --variance-reduction, 1e-6",
    "tap --variance-reduction, 1e-4",
    "emso-cd, 2e-2",
    "emso-gd, 5e-2",
    "sgd, 5e-2"
  })
  void everyVariantApproachesTheDefaultSolversOptimum(String solver, double tolerance)
      throws IOException {
    for (String problem :
        List.of(
            "--fused 0.01 --l2 0.01",
            "--loss squared-hinge --l1 0.01 --lower -0.1",
            "--loss multinomial --nuclear 0.02",
            "--loss poisson --l2 0.1")) {
      List<String> options =
          List.of(("data-samples/measurements.csv --partitions 2 " + problem).split(" "));
      Cli.Trained fit =
          Cli.train(
              scratch,
              options,
              "--solver",
              List.of(solver.split(" ")),
              "--max-passes",
              30,
              solver.matches("[dt]ap.*") ? List.of("--workers", 2) : List.of());
      assertThat(fit.objective())
          .as(problem)
          .isCloseTo(Cli.train(scratch, options).objective(), withinPercentage(200 * tolerance));
    }
  }

  @Test
  void sharedMemoryRefusesDataThatCannotFit() {
    assertThatThrownBy(() -> ThreadWorkers.requireRoom(50_000_000, 1_000_000, 1, 1L << 30))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("--shared-memory");
  }

  @ParameterizedTest
  @ValueSource(strings = {"dap", "tap", "psgd", "sgd", "emso-gd"})
  void divergenceNamesTheStepAndWritesNoModel(String solver) {
    Cli run =
        Cli.run(
            "train",
            "data-samples/regression.csv",
            "--loss",
            "squared",
            "--solver",
            solver,
            "--step",
            1e4,
            "--output",
            scratch.resolve("model"));
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("diverged", "Lower --step").doesNotContain("\tat ");
    assertThat(scratch).isEmptyDirectory();
  }

  @Tag("thorough")
  @ParameterizedTest
  @CsvSource({"splice-group,2", "splice-group,8", "yeast-nuclear,2", "yeast-nuclear,8"})
  void defaultStepsReachTheReferenceOptima(String name, int workers) throws IOException {
    SharedData.Optimum row = SharedData.optimum(name);
    for (String solver : List.of("dap", "tap", "dap --variance-reduction")) {
      Cli.Trained fit =
          Cli.train(
              scratch,
              SharedData.file(row.data()),
              row.arguments(),
              "--solver",
              List.of(solver.split(" ")),
              "--workers",
              workers,
              "--max-passes",
              200);
      double distance = fit.objective() / row.value() - 1;
      System.out.printf(
          Locale.ROOT,
          "%s, %d workers, %s: %.1e in %d updates, %.1f s, mean staleness %.1f%n",
          name,
          workers,
          solver,
          distance,
          fit.rounds(),
          fit.report().get("fitSeconds").asDouble(),
          fit.report().get("meanStaleness").asDouble());
      assertThat(distance).as(solver).isLessThan(solver.contains("variance") ? 1e-6 : 1e-2);
    }
  }
}
