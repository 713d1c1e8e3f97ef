package io.proxfit.bench;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.data.TrainingData;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.PoissonLoss;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LossKind;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Settings;
import io.proxfit.selection.Choice;
import io.proxfit.selection.PathSearch;
import io.proxfit.selection.PenaltyPath;
import io.proxfit.testing.Meter;
import io.proxfit.training.Trainer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Tables that fit one machine, from file to model in a warm process, against pandas and glum. */
record Glum(Bench bench) {
  private static final List<String> PEER =
      List.of(
          requireNonNullElse(System.getenv("PYTHON"), "python3"), "src/test/python/glum_peer.py");

  private static final double L1 = 1e-4;

  /** The peer's time, and its objective at the strength that it ended on. */
  private record Answer(double seconds, double strength, double objective) {
    static Answer to(Object... task) throws Exception {
      double[] numbers =
          Arrays.stream(Bench.run(PEER, List.of(task)).strip().split(" "))
              .mapToDouble(Double::parseDouble)
              .toArray();
      return new Answer(numbers[0], numbers[1], numbers[2]);
    }
  }

  void print() throws Exception {
    Bench.header(
        "Task",
        "Proxfit, s",
        "Of which loading",
        "Jobs",
        "glum, s",
        "Proxfit's time over glum's",
        "glum's objective over Proxfit's, less 1");
    printCrossValidation(bench.folder().resolve("formats/bank-additional.csv"));
    printCounts(Path.of("target", "benchmark", "counts.parquet").toAbsolutePath());
  }

  private TrainingData load(Path file, LossKind loss) {
    return bench.load(file, "y", loss, 2);
  }

  private PenaltyPath crossValidate(Path file) {
    try (TrainingData data = load(file, LossKind.LOGISTIC)) {
      Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(0, 0), true, true);
      return new PathSearch(
              data.set(),
              Choice.of(20, 5),
              Settings.DEFAULT,
              null,
              data.labels().classes(),
              step -> {})
          .fit(data.pose(problem));
    }
  }

  private void printCrossValidation(Path file) throws Exception {
    List<PenaltyPath.Point> points = crossValidate(file).points();
    Answer peer =
        Answer.to(
            "cross_validate", file, points.stream().map(PenaltyPath.Point::strength).toList());
    Fit same =
        points.stream()
            .min(Comparator.comparingDouble(point -> Math.abs(point.strength() - peer.strength)))
            .orElseThrow()
            .fit();
    row(
        "`--path 20 --folds 5` on bank-additional.csv",
        () -> crossValidate(file),
        () -> load(file, LossKind.LOGISTIC).close(),
        same,
        peer);
  }

  private Fit fitCounts(Path file) {
    try (TrainingData data = load(file, LossKind.POISSON)) {
      Problem problem = Problem.of(new PoissonLoss(), Penalties.elasticNet(0, L1), true, true);
      return Trainer.fit(data.set(), data.pose(problem), Settings.DEFAULT);
    }
  }

  private void printCounts(Path file) throws Exception {
    if (!Files.exists(file)) {
      Files.createDirectories(file.getParent());
      Bench.run(PEER, "generate", file, 3_000_000);
    }
    row(
        "Poisson with L1 on 3 million Parquet rows",
        () -> fitCounts(file),
        () -> load(file, LossKind.POISSON).close(),
        fitCounts(file),
        Answer.to("counts", file, L1));
  }

  private void row(String task, Meter.Work whole, Meter.Work loading, Fit fit, Answer peer)
      throws Exception {
    long jobs = Meter.of(bench.context().sc(), whole).jobs();
    double[] seconds = Bench.medians(3, whole, loading);
    Bench.row(
        "%s | %.1f | %.1f | %d | %.1f | %.1f | %.0e",
        task,
        seconds[0],
        seconds[1],
        jobs,
        peer.seconds,
        seconds[0] / peer.seconds,
        peer.objective / fit.objective() - 1);
  }
}
