package io.proxfit.bench;

import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.MAX_PASSES;
import static io.proxfit.option.SolverOptions.SHARED_MEMORY;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.TOLERANCE;
import static io.proxfit.option.SolverOptions.WORKERS;

import io.proxfit.data.TrainingData;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.penalty.NuclearNorm;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.report.FitReport;
import io.proxfit.testing.Meter;
import io.proxfit.training.Trainer;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Proxfit's solvers against each other: dap against tap, and a path against cold fits. */
record Solvers(Bench bench) {
  void print() throws Exception {
    printSharedMemory();
    printPath();
    printSparseSteps();
    try (TrainingData words =
        bench.load(
            bench.folder().resolve("imdb-words.train.svm"), "label", LossKind.LOGISTIC, 128)) {
      Fit fit =
          Trainer.fit(
              words.set(),
              Problem.of(new LogisticLoss(), Penalties.elasticNet(4e-6, 0), true, false),
              Settings.DEFAULT);
      System.out.println("\nwords-l2 on 128 partitions: " + FitReport.verdict(fit));
    }
  }

  private void printSharedMemory() {
    Bench.header("yeast-nuclear, 2 threads", "Updates a second", "Master's time per update, µs");
    Problem problem =
        Problem.of(
            new SquaredLoss(),
            new Penalties(0, 0, new NuclearNorm(), 0.15, null, null, null),
            true,
            true);
    List<SolverKind> solvers = List.of(SolverKind.DAP, SolverKind.TAP);
    double[][] rates = new double[2][7];
    double[][] busy = new double[2][7];
    try (TrainingData yeast =
        bench.load(bench.folder().resolve("yeast.csv"), "y_*", LossKind.SQUARED, 1)) {
      for (int run = 0; run < 14; run++) {
        Fit fit =
            Trainer.fit(
                yeast.set(),
                problem,
                Settings.DEFAULT
                    .with(SOLVER, solvers.get(run % 2))
                    .with(TOLERANCE, 0.0)
                    .with(MAX_PASSES, 40.0)
                    .with(WORKERS, 2)
                    .with(SHARED_MEMORY, true));
        rates[run % 2][run / 2] =
            fit.last().round() / (fit.last().seconds() - fit.history().get(0).seconds());
        busy[run % 2][run / 2] = (Double) fit.details().get("masterSecondsPerUpdate");
      }
    }
    IntStream.range(0, 2)
        .forEach(
            s ->
                Bench.row(
                    "%s | %.0f | %.1f",
                    solvers.get(s).label(), Bench.median(rates[s]), 1e6 * Bench.median(busy[s])));
    Bench.row("Ratio | %.2f |", Bench.median(rates[0]) / Bench.median(rates[1]));
  }

  /** Bounds that never bind, or a vanishing L1, rule out the lazy steps and change nothing else. */
  private void printSparseSteps() throws Exception {
    Settings settings =
        Settings.DEFAULT
            .with(SOLVER, SolverKind.DAP)
            .with(TOLERANCE, 0.0)
            .with(MAX_PASSES, 1.0)
            .with(BATCH_SIZE, 8L);
    Bench.header(
        "A pass of dap on imdb-words, 8 rows a step", "Sparse steps, s", "Dense steps, s", "Ratio");
    try (TrainingData words =
        bench.load(bench.folder().resolve("imdb-words.train.svm"), "label", LossKind.LOGISTIC, 2)) {
      Function<Penalties, Meter.Work> pass =
          penalties ->
              () ->
                  Trainer.fit(
                      words.set(),
                      Problem.of(new LogisticLoss(), penalties, true, false),
                      settings);
      GroupLasso tens =
          GroupLasso.of(
              IntStream.range(0, words.set().summary().width()).map(j -> j / 10).toArray());
      double[] seconds =
          Bench.medians(
              3,
              pass.apply(Penalties.elasticNet(1e-5, 1e-5)),
              pass.apply(new Penalties(1e-5, 1e-5, null, 0, null, null, new double[] {1e9})),
              pass.apply(new Penalties(1e-5, 0, tens, 1e-5, null, null, null)),
              pass.apply(new Penalties(1e-5, 1e-300, tens, 1e-5, null, null, null)));
      Bench.row("L1 and L2 | %.2f | %.2f | %.1f", seconds[0], seconds[1], seconds[1] / seconds[0]);
      Bench.row(
          "Groups of ten and L2 | %.2f | %.2f | %.1f",
          seconds[2], seconds[3], seconds[3] / seconds[2]);
    }
  }

  private void printPath() throws Exception {
    Dataset<Row> words = bench.frame(bench.folder().resolve("imdb-words.train.svm"), 2);
    ProxLogisticRegression estimator = new ProxLogisticRegression().setStandardization(false);
    List<Row> points = estimator.fitPath(words, 30, 0).table().collectAsList();
    double[] worst = new double[1];
    double[] seconds =
        Bench.medians(
            3,
            () -> estimator.fitPath(words, 30, 0),
            () ->
                points.forEach(
                    point -> {
                      double cold =
                          ProxSummary.of(
                                  estimator
                                      .copy(ParamMap.empty())
                                      .setL1(point.getDouble(0))
                                      .fit(words))
                              .objective();
                      worst[0] = Math.max(worst[0], Math.abs(point.getDouble(2) / cold - 1));
                    }));
    Bench.header(
        "30 strengths of L1 on imdb-words",
        "Path, s",
        "Cold fits, s",
        "Share",
        "Largest difference in objective");
    Bench.row(
        "%.2g to %.2g | %.2f | %.2f | %.2f | %.0e",
        points.get(0).getDouble(0),
        points.get(29).getDouble(0),
        seconds[0],
        seconds[1],
        seconds[0] / seconds[1],
        worst[0]);
    words.unpersist(true);
  }
}
