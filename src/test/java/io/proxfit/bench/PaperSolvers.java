package io.proxfit.bench;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.experiment.Clicks;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.problem.Asynchrony;
import io.proxfit.problem.Budget;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LossKind;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.problem.Settings;
import io.proxfit.problem.SolverKind;
import io.proxfit.problem.Tuning;
import io.proxfit.testing.Meter;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.IntFunction;

/** The papers' solvers on sparse data: against width, against MLlib, and against workers. */
record PaperSolvers(Bench bench) {
  private static final int RUNS = 5;

  void print() throws Exception {
    printWidth();
    printRace();
    printWorkers();
  }

  private TrainingSet clicks(int rows, int features, int partitions) {
    return TrainingSet.load(
        new Clicks(features, 20, LossKind.LOGISTIC, 7).blocks(bench.context(), rows, partitions),
        "clicks");
  }

  private static Problem problem(double l2, boolean standardize) {
    return Problem.of(new LogisticLoss(), Penalties.elasticNet(l2, 0), true, standardize);
  }

  private static Budget passes(double passes) {
    return new Budget(0, null, passes, null);
  }

  private void printWidth() throws Exception {
    Bench.header(
        "Two passes over 300,000 rows",
        "50,000 features, s",
        "10 million, s",
        "Ratio",
        "Jobs",
        "MB of answers and broadcasts");
    Problem problem = problem(1e-5, false);
    try (TrainingSet narrow = clicks(300_000, 50_000, 8);
        TrainingSet wide = clicks(300_000, 10_000_000, 8)) {
      for (SolverKind solver :
          List.of(
              SolverKind.EMSO_CD,
              SolverKind.EMSO_GD,
              SolverKind.SGD,
              SolverKind.DAP,
              SolverKind.TAP)) {
        Settings settings =
            Settings.of(
                solver,
                passes(2),
                new Tuning(solver.isProximalSgd() ? null : 5000L, null, null, null, null));
        List<Meter> meters = new ArrayList<>();
        for (TrainingSet data : List.of(narrow, wide)) {
          meters.add(Meter.of(bench.context().sc(), () -> Trainer.fit(data, problem, settings)));
        }
        double[] seconds =
            Bench.medians(
                RUNS,
                List.of(
                    () -> Trainer.fit(narrow, problem, settings).seconds(),
                    () -> Trainer.fit(wide, problem, settings).seconds()));
        Bench.row(
            "`%s` | %.2f | %.2f | %.1f | %d, %d | %.0f, %.0f",
            solver.label(),
            seconds[0],
            seconds[1],
            seconds[1] / seconds[0],
            meters.get(0).jobs(),
            meters.get(1).jobs(),
            meters.get(0).bytes() / 1e6,
            meters.get(1).bytes() / 1e6);
      }
    }
  }

  /** MLlib does not time its iterations, so it is run for just as many as it needs. */
  private void printRace() throws Exception {
    Bench.header(
        "To within 2%, 1 million rows",
        "`emso-cd`, s",
        "Its distance after 5 passes",
        "`emso-newton`, s",
        "MLlib, s",
        "Its iterations",
        "MLlib over `emso-cd`");
    try (TrainingSet data = clicks(1_000_000, 500_000, 8)) {
      for (boolean standardize : List.of(false, true)) {
        Problem problem = problem(1e-5, standardize);
        Fit exact = Trainer.fit(data, problem, Settings.DEFAULT);
        Function<Fit, Round> arrival =
            fit ->
                fit.history().stream()
                    .filter(round -> round.objective() <= 1.02 * exact.objective())
                    .findFirst()
                    .orElseThrow();
        Settings emso = Settings.of(SolverKind.EMSO_CD, passes(5), Tuning.DEFAULT);
        Settings newton = rounds(SolverKind.EMSO_NEWTON, arrival.apply(exact).round());
        double distance = Trainer.fit(data, problem, emso).objective() / exact.objective() - 1;
        int iterations =
            arrival.apply(Trainer.fit(data, problem, rounds(SolverKind.MLLIB, 20))).round();
        double[] seconds =
            Bench.medians(
                RUNS,
                List.of(
                    () ->
                        distance > 0.02
                            ? Double.POSITIVE_INFINITY
                            : arrival.apply(Trainer.fit(data, problem, emso)).seconds(),
                    () -> arrival.apply(Trainer.fit(data, problem, newton)).seconds(),
                    () ->
                        Trainer.fit(data, problem, rounds(SolverKind.MLLIB, iterations))
                            .seconds()));
        Bench.row(
            "%s | %.2f | %.1e | %.2f | %.2f | %d | %.1f",
            standardize ? "Standardised" : "`--no-standardize`",
            seconds[0],
            distance,
            seconds[1],
            seconds[2],
            iterations,
            seconds[2] / seconds[0]);
      }
    }
  }

  private static Settings rounds(SolverKind solver, int rounds) {
    return Settings.of(solver, new Budget(0, rounds, null, null), Tuning.DEFAULT);
  }

  private void printWorkers() throws Exception {
    Bench.header("`dap`'s distance after 20 passes", "2 workers", "64 workers", "Ratio");
    Problem problem = problem(1e-3, false);
    for (int partitions : List.of(2, 8, 64)) {
      try (TrainingSet data = clicks(50_000, 20_000, partitions)) {
        double optimum = Trainer.fit(data, problem, Settings.DEFAULT).objective();
        IntFunction<Callable<Double>> distance =
            workers -> {
              Asynchrony crew = new Asynchrony(workers, null, null, null, false, false, false);
              Settings settings =
                  new Settings(SolverKind.DAP, passes(20), Tuning.DEFAULT, crew, 1, null);
              return () -> Trainer.fit(data, problem, settings).objective() / optimum - 1;
            };
        double[] distances = Bench.medians(RUNS, List.of(distance.apply(2), distance.apply(64)));
        Bench.row(
            "%d partitions | %.1e | %.1e | %.1f",
            partitions, distances[0], distances[1], distances[1] / distances[0]);
      }
    }
  }
}
