package io.proxfit.bench;

import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.TOLERANCE;

import io.proxfit.cli.Cli;
import io.proxfit.data.TrainingData;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.training.Trainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Whole processes: against LIBLINEAR, against glmnet, and against an empty Spark SQL application.
 */
record Peers(Bench bench) {
  private static final double L2 = 1e-5;
  private static final Path WORK = Path.of("target", "benchmark").toAbsolutePath();
  private static final String GLMNET =
      """
      suppressMessages(library(glmnet))
      a <- commandArgs(TRUE); words <- strsplit(readLines(a[1]), "[ :]"); lambda <- as.numeric(a[-1])
      n <- (lengths(words) - 1) / 2; cells <- matrix(as.numeric(unlist(lapply(words, `[`, -1))), 2)
      x <- sparseMatrix(rep(seq_along(n), n), cells[1, ], x = cells[2, ]); y <- as.numeric(sapply(words, `[`, 1)) > 0
      for (thresh in 10^-(7:10)) {
        time <- median(replicate(3, system.time(fit <<- glmnet(x, y, "binomial", lambda = lambda, standardize = FALSE, thresh = thresh))[3]))
        cat(time, colMeans(log1p(exp(-(2 * y - 1) * predict(fit, x)))) + lambda * colSums(abs(fit$beta)), "\\n")
      }
      """;

  /** An empty Spark SQL application. */
  static final class Empty {
    public static void main(String[] arguments) {
      SparkSession spark =
          SparkSession.builder()
              .master("local[*]")
              .config("spark.ui.enabled", false)
              .config("spark.driver.host", "127.0.0.1")
              .getOrCreate();
      spark.range(1).count();
      spark.stop();
    }
  }

  void print() throws Exception {
    Path clicks = Bench.clicks();
    Bench.header("Against", "Proxfit, s", "Peer, s", "Peer's time over Proxfit's");
    List<Object> train =
        List.of(
            "submit/proxfit",
            "train",
            "--output",
            WORK.resolve("model"),
            "--overwrite",
            "--no-standardize");
    // The first run of the launcher prepares its archive of classes.
    Bench.run(train, "data-samples/clicks.svm");
    compare(
        "An empty Spark SQL application, the README's command",
        List.of(train, "data-samples/clicks.svm", "--l2", 1e-3),
        List.of(
            "java",
            "@submit/jvm.options",
            "-cp",
            System.getProperty("java.class.path"),
            Empty.class.getName()));
    List<Object> peer = tuneLiblinear(clicks);
    compare(
        "LIBLINEAR "
            + String.join(" ", Cli.words(peer.subList(1, 5)))
            + ", file to model, 2 million rows",
        List.of(train, clicks, "--l2", L2, "--no-intercept"),
        peer);
    printGlmnet();
  }

  private static void compare(String name, List<Object> own, List<Object> peer) throws Exception {
    double[] seconds = Bench.medians(3, () -> Bench.run(own), () -> Bench.run(peer));
    Bench.row("%s | %.1f | %.1f | %.2f", name, seconds[0], seconds[1], seconds[1] / seconds[0]);
  }

  /** The faster of its two solvers, each at the loosest tolerance that gets within 1e-6. */
  private List<Object> tuneLiblinear(Path clicks) throws Exception {
    Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(L2, 0), false, false);
    Path model = WORK.resolve("liblinear.model");
    TreeMap<Double, List<Object>> byTime = new TreeMap<>();
    try (TrainingData data = bench.load(clicks, "label", LossKind.LOGISTIC, 2)) {
      double optimum =
          Trainer.fit(data.set(), problem, Settings.DEFAULT.with(TOLERANCE, 1e-8)).objective();
      for (int solver : new int[] {0, 7}) {
        for (double tolerance = solver == 7 ? 10 : 3e-3; tolerance > 1e-9; tolerance /= 3) {
          List<Object> command =
              List.of(
                  "liblinear-train",
                  "-s",
                  solver,
                  "-e",
                  (float) tolerance,
                  "-c",
                  1 / (L2 * data.set().summary().rows()),
                  "-q",
                  clicks,
                  model);
          double seconds = Bench.timed(() -> Bench.run(command)).seconds();
          Settings none = Settings.DEFAULT.with(TOLERANCE, 0.0).with(MAX_ROUNDS, 0);
          if (Trainer.fit(data.set(), problem, none, read(model), round -> {}).objective() / optimum
                  - 1
              <= 1e-6) {
            byTime.put(seconds, command);
            break;
          } else if (!byTime.isEmpty() && seconds > byTime.firstKey()) {
            break;
          }
        }
      }
    }
    return byTime.firstEntry().getValue();
  }

  private static LinearModel read(Path model) throws IOException {
    List<String> lines = Files.readAllLines(model);
    double sign = lines.contains("label 1 0") ? 1 : -1;
    double[] w =
        lines.stream()
            .skip(lines.indexOf("w") + 1)
            .mapToDouble(line -> sign * Double.parseDouble(line))
            .toArray();
    return MllibModels.of(List.of(Vectors.dense(w)), new double[1]);
  }

  private void printGlmnet() throws Exception {
    Path file = bench.folder().resolve("imdb-words.train.svm");
    Dataset<Row> words = bench.frame(file, 2);
    ProxLogisticRegression estimator = new ProxLogisticRegression().setStandardization(false);
    List<Row> points = estimator.fitPath(words, 30, 0).table().collectAsList();
    double own = Bench.medians(3, () -> estimator.fitPath(words, 30, 0))[0];
    double peer =
        Bench.run(
                "Rscript",
                Files.writeString(WORK.resolve("path.R"), GLMNET),
                file,
                points.stream().map(point -> point.getDouble(0)).toList())
            .lines()
            .map(
                line ->
                    Arrays.stream(line.strip().split(" "))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .filter(
                run ->
                    IntStream.range(0, 30)
                        .allMatch(k -> run[k + 1] / points.get(k).getDouble(2) - 1 <= 1e-6))
            .findFirst()
            .orElseThrow()[0];
    Bench.row(
        "glmnet, a path of 30 strengths on imdb-words, data in memory | %.1f | %.1f | %.2f",
        own, peer, peer / own);
  }
}
