package io.proxfit.bench;

import static io.proxfit.option.SolverOptions.MAX_PASSES;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static io.proxfit.option.SolverOptions.WORKERS;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.testing.Meter;
import io.proxfit.training.Trainer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The papers' solvers on sparse data: against MLlib, against width, and against workers. */
record PaperSolvers(Bench bench) {
  private static final int RUNS = 3;
  private static final double CLOSE = 1.02;

  /** Where a run of the command ended, and its seconds of fitting and in all. */
  private record Run(JsonNode report, double whole) {
    double fit() {
      return report.get("fitSeconds").asDouble();
    }
  }

  void print() throws Exception {
    printRace();
    printWidth();
    printWorkers();
    printVarianceReduction();
  }

  /** The flat form has 39 fields, and the nested one a fifth as many features as rows. */
  private static Path clicks(int rows, @Nullable Integer flatFeatures) {
    Path file =
        Path.of(
                "target",
                "benchmark",
                "clicks-" + rows + "-" + requireNonNullElse(flatFeatures, "nested") + "-39.svm")
            .toAbsolutePath();
    if (!Files.exists(file)) {
      Object form =
          flatFeatures == null ? "--nested" : List.of("--fields", 39, "--features", flatFeatures);
      Cli.succeed("generate", "clicks", form, "--rows", rows, "--seed", 7, "--output", file);
    }
    return file;
  }

  private static Run train(Path data, Object... options) throws Exception {
    Path report = Path.of("target", "benchmark", "papers.json");
    double whole =
        Bench.timed(
                () ->
                    Bench.run(
                        "submit/proxfit",
                        "train",
                        data,
                        "--no-standardize",
                        List.of(options),
                        "--conf",
                        Jobs.BY_REFERENCE + "=false",
                        "--report",
                        report))
            .seconds();
    return new Run(Cli.json(report), whole);
  }

  /** Runs that take turns, by their commands. */
  private static List<List<Run>> inTurns(List<Callable<Run>> commands) throws Exception {
    List<List<Run>> runs = commands.stream().<List<Run>>map(command -> new ArrayList<>()).toList();
    for (int run = 0; run < RUNS * commands.size(); run++) {
      runs.get(run % commands.size()).add(commands.get(run % commands.size()).call());
    }
    return runs;
  }

  private static double median(List<Run> runs, ToDoubleFunction<Run> value) {
    return Bench.median(runs.stream().mapToDouble(value).toArray());
  }

  private static Problem problem(double l2) {
    return Problem.of(new LogisticLoss(), Penalties.elasticNet(l2, 0), true, false);
  }

  private static Settings rounds(SolverKind solver, int rounds) {
    return Settings.of(solver, 0, rounds);
  }

  /** Within a hundredth of the distances that the tables ask for. */
  private static double optimum(TrainingSet data, Problem problem) {
    Settings budget = Settings.DEFAULT.with(TOLERANCE, 2e-4);
    return Trainer.fit(data, problem, budget).objective();
  }

  /**
   * MLlib does not time its iterations, so each solver is run for just the rounds that it needs.
   */
  private void printRace() throws Exception {
    Bench.header(
        "To within 2%, 1 million rows",
        "Passes of `emso-cd`",
        "MLlib's iterations",
        "Fit, s",
        "Ratio",
        "Whole command, s",
        "Ratio");
    for (boolean nested : List.of(true, false)) {
      Path file = clicks(1_000_000, nested ? null : 2_000_000);
      try (TrainingSet data = bench.load(file, null, LossKind.LOGISTIC, 4).set()) {
        for (double l2 : List.of(1e-5, 1e-6)) {
          double goal = CLOSE * optimum(data, problem(l2));
          int rounds = arrival(data, problem(l2), rounds(SolverKind.EMSO_CD, 50), goal);
          int iterations = arrival(data, problem(l2), rounds(SolverKind.MLLIB, 24), goal);
          List<Object> options = List.of("--l2", l2, "--partitions", 4, "--solver");
          List<List<Run>> runs =
              inTurns(
                  List.of(
                      () -> train(file, options, "emso-cd", "--max-rounds", rounds),
                      () -> train(file, options, "mllib", "--max-rounds", iterations)));
          assertThat(runs.stream().flatMap(List::stream))
              .allMatch(run -> run.report.get("objective").asDouble() <= goal);
          double[] fit = runs.stream().mapToDouble(own -> median(own, Run::fit)).toArray();
          double[] whole = runs.stream().mapToDouble(own -> median(own, Run::whole)).toArray();
          Bench.row(
              "%s, `--l2 %.0e` | %d | %d | %.1f, %.1f | %.1f | %.1f, %.1f | %.1f",
              nested ? "Nested" : "Flat",
              l2,
              rounds / 10,
              iterations,
              fit[0],
              fit[1],
              fit[1] / fit[0],
              whole[0],
              whole[1],
              whole[1] / whole[0]);
        }
      }
    }
  }

  private static int arrival(TrainingSet data, Problem problem, Settings settings, double goal) {
    return Trainer.fit(data, problem, settings).history().stream()
        .filter(round -> round.objective() <= goal)
        .findFirst()
        .orElseThrow()
        .round();
  }

  private void printWidth() throws Exception {
    Bench.header(
        "Two passes of `dap` over 300,000 flat rows",
        "50,000 features, s",
        "10 million, s",
        "Ratio");
    List<Path> files = List.of(clicks(300_000, 50_000), clicks(300_000, 10_000_000));
    List<List<Run>> runs =
        inTurns(
            files.stream()
                .<Callable<Run>>map(
                    file -> () -> train(file, "--l2", 1e-5, "--solver", "dap", "--max-passes", 2))
                .toList());
    double[] cold = runs.stream().mapToDouble(own -> median(own, Run::fit)).toArray();
    Bench.row("A run of the command | %.2f | %.2f | %.1f", cold[0], cold[1], cold[1] / cold[0]);
    try (TrainingSet narrow = bench.load(files.get(0), null, LossKind.LOGISTIC, 2).set();
        TrainingSet wide = bench.load(files.get(1), null, LossKind.LOGISTIC, 2).set()) {
      Settings settings = dap(2, 2);
      double[] warm =
          Bench.medians(
              2 * RUNS + 1,
              List.of(
                  () -> Trainer.fit(narrow, problem(1e-5), settings).seconds(),
                  () -> Trainer.fit(wide, problem(1e-5), settings).seconds()));
      Bench.row("In a warm JVM | %.2f | %.2f | %.1f", warm[0], warm[1], warm[1] / warm[0]);
    }
  }

  private static Settings dap(int workers, double passes) {
    Settings crew = Settings.DEFAULT.with(WORKERS, workers);
    return crew.with(SOLVER, SolverKind.DAP).with(TOLERANCE, 0.0).with(MAX_PASSES, passes);
  }

  private void printWorkers() throws Exception {
    Bench.header(
        "`dap`'s distance after 5 passes",
        "2 workers",
        "8 workers",
        "32 workers",
        "Jobs and MB with 8");
    for (boolean nested : List.of(true, false)) {
      Path file = clicks(400_000, nested ? null : 800_000);
      try (TrainingSet data = bench.load(file, null, LossKind.LOGISTIC, 8).set()) {
        Problem problem = problem(5e-6);
        double optimum = optimum(data, problem);
        List<Double> distances = new ArrayList<>();
        List<Meter> meters = new ArrayList<>();
        for (int workers : List.of(2, 8, 32)) {
          meters.add(
              Meter.of(
                  bench.context().sc(),
                  () ->
                      distances.add(
                          100
                              * (Trainer.fit(data, problem, dap(workers, 5)).objective() / optimum
                                  - 1))));
        }
        Bench.row(
            "%s | %.1f%% | %.1f%% | %.1f%% | %d, %.0f",
            nested ? "Nested" : "Flat",
            distances.get(0),
            distances.get(1),
            distances.get(2),
            meters.get(1).jobs(),
            meters.get(1).bytes() / 1e6);
      }
    }
  }

  private void printVarianceReduction() throws Exception {
    Bench.header("The group lasso on imdb-words, to within 1e-4", "Passes", "Seconds");
    Path file = bench.folder().resolve("imdb-words.train.svm");
    List<Object> problem =
        List.of("--group-lasso", 1e-4, "--groups", bench.folder().resolve("imdb-words.groups"));
    double optimum = train(file, problem).report.get("objective").asDouble();
    for (int workers : List.of(2, 8)) {
      JsonNode report =
          train(
                  file,
                  problem,
                  "--solver",
                  "dap",
                  "--variance-reduction",
                  "--workers",
                  workers,
                  "--max-passes",
                  20 + 3 * workers)
              .report;
      JsonNode arrival =
          StreamSupport.stream(report.get("history").spliterator(), false)
              .filter(line -> line.get("objective").asDouble() <= (1 + 1e-4) * optimum)
              .findFirst()
              .orElseThrow();
      Bench.row(
          "%d workers | %.0f | %.1f",
          workers,
          arrival.get("examples").asDouble() / report.get("rows").asDouble(),
          arrival.get("seconds").asDouble());
    }
  }
}
