package io.proxfit.bench;

import static org.assertj.core.api.Assertions.assertThat;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtSession;
import io.proxfit.algebra.Dense;
import io.proxfit.cli.Cli;
import io.proxfit.ml.ProxExport;
import io.proxfit.ml.ProxFormula;
import io.proxfit.ml.ProxSummary;
import io.proxfit.testing.Meter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * From a raw table to production: a formula against RFormula, daily updates, and one row in ONNX
 * Runtime.
 */
record Production(Bench bench, long seed) {
  private static final int DAYS = 7;

  private static Path scratch() throws IOException {
    return Files.createTempDirectory(Files.createDirectories(Path.of("target", "benchmark")), "run")
        .toAbsolutePath();
  }

  private static Path generated(Path folder, String kind, long rows, long seed) {
    Path file = folder.resolve(kind + "-" + rows + "-" + seed + ".csv");
    Cli.succeed("generate", kind, "--rows", rows, "--seed", seed, "--output", file, "--overwrite");
    return file;
  }

  private Dataset<Row> read(Path file) {
    return bench
        .spark()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(file.toString());
  }

  private record Match(
      String name, String kind, String formula, ProxFormula own, PipelineStage theirs) {}

  /** Both sides get the same cached rows, and the same penalty. */
  void printFormulas() throws Exception {
    Path folder = scratch();
    Bench.header(
        "3 million rows",
        "ProxFormula, s",
        "RFormula and MLlib, s",
        "Ratio",
        "Jobs, and MLlib's",
        "MB, and MLlib's",
        "Rounds");
    for (Match match :
        List.of(
            new Match(
                "Clicks: logistic, L2 of 1e-5",
                "ads",
                "clicked ~ .",
                new ProxFormula().setL2(1e-5).setStandardization(false),
                new LogisticRegression().setRegParam(1e-5).setStandardization(false)),
            new Match(
                "Claims: Poisson, with standard errors",
                "insurance",
                "claims ~ region + vehicle + colour + driver_age + bonus_years + region:vehicle",
                new ProxFormula().setLoss("poisson").setStandardErrors("model"),
                new GeneralizedLinearRegression().setFamily("poisson")))) {
      Dataset<Row> data = Bench.cached(read(generated(folder, match.kind, 3_000_000, seed)), 8);
      ProxFormula own = match.own.setFormula(match.formula);
      Pipeline theirs =
          new Pipeline()
              .setStages(
                  new PipelineStage[] {new RFormula().setFormula(match.formula), match.theirs});
      List<PipelineModel> models = new ArrayList<>();
      Meter mine = Meter.of(bench.context().sc(), () -> models.add(own.fit(data)));
      Meter others = Meter.of(bench.context().sc(), () -> theirs.fit(data));
      double[] seconds = Bench.medians(3, () -> own.fit(data), () -> theirs.fit(data));
      Bench.row(
          "%s | %.1f | %.1f | %.1f | %d, %d | %.1f, %.1f | %d",
          match.name,
          seconds[0],
          seconds[1],
          seconds[1] / seconds[0],
          mine.jobs(),
          others.jobs(),
          mine.bytes() / 1e6,
          others.bytes() / 1e6,
          ProxSummary.of(models.get(0)).rounds());
      data.unpersist(true);
    }
  }

  private record Week(String name, String kind, int rows, String metric, List<String> options) {}

  /**
   * A seed stands for a day. The narrow model's distance is small and noisy, so its losses are sums
   * over several weeks.
   */
  void printUpdates() throws Exception {
    List<String> clicks =
        List.of(
            "--formula",
            "clicked ~ site + advertiser + city + device + log(price) + cut(hour, 6, 12, 18)");
    Bench.header(
        "Model, and rows a day",
        "Last day alone",
        "Updates",
        "All days",
        "Distance closed",
        "An update, s",
        "A day's fit, s");
    for (Week week :
        List.of(
            new Week(
                "Clicks, L2 of 1e-4",
                "ads",
                40_000,
                "logLoss",
                Cli.words(clicks, "--l2", 1e-4, "--no-standardize")),
            new Week(
                "Clicks, L2 of 2e-5",
                "ads",
                40_000,
                "logLoss",
                Cli.words(clicks, "--l2", 2e-5, "--no-standardize")),
            new Week(
                "Clicks, hashed, L2 of 5e-5",
                "ads",
                40_000,
                "logLoss",
                Cli.words(clicks, "--l2", 5e-5, "--no-standardize", "--hash-bits", 14)),
            new Week(
                "Clicks, standardised L2 of 0.1",
                "ads",
                40_000,
                "logLoss",
                Cli.words(clicks, "--l2", 0.1)),
            new Week(
                "Clicks, L1 of 3e-5",
                "ads",
                40_000,
                "logLoss",
                Cli.words(clicks, "--l1", 3e-5, "--no-standardize")),
            new Week(
                "Tariff, no penalty",
                "insurance",
                5000,
                "meanDeviance",
                Cli.words(
                    "--formula",
                    "cost ~ region + vehicle + colour + driver_age + bonus_years",
                    "--loss",
                    "tweedie",
                    "--exposure",
                    "exposure")))) {
      int weeks = week.rows < 10_000 ? 5 : 1;
      double[] sums = new double[5];
      for (int w = 0; w < weeks; w++) {
        Dense.add(1.0 / weeks, run(week, 1000 * seed + 10 * w), sums);
      }
      Bench.row(
          "%s, %,d | %.5f | %.5f | %.5f | %.0f%% | %.2f | %.2f",
          week.name,
          week.rows,
          sums[0],
          sums[1],
          sums[2],
          100 * (sums[0] - sums[1]) / (sums[0] - sums[2]),
          sums[3],
          sums[4]);
    }
  }

  private double[] run(Week week, long first) throws Exception {
    Path folder = scratch();
    Path days = Files.createDirectory(folder.resolve("days"));
    Path latest = null;
    Path alone = null;
    double[][] seconds = new double[2][DAYS - 1];
    for (int day = 0; day < DAYS; day++) {
      Path rows = generated(days, week.kind, week.rows, first + day);
      Path earlier = latest;
      Bench.Timed<Path> fit = Bench.timed(() -> Cli.model(folder, rows, week.options));
      alone = fit.value();
      latest = alone;
      if (earlier != null) {
        Bench.Timed<Path> update = Bench.timed(() -> Cli.model(folder, rows, "--update", earlier));
        latest = update.value();
        seconds[0][day - 1] = update.seconds();
        seconds[1][day - 1] = fit.seconds();
      }
    }
    Path heldOut = generated(folder, week.kind, 200_000, first + DAYS);
    double[] figures = {0, 0, 0, Bench.median(seconds[0]), Bench.median(seconds[1])};
    List<Path> models = List.of(alone, latest, Cli.model(folder, days, week.options));
    for (int m = 0; m < models.size(); m++) {
      figures[m] = Cli.metrics(folder, models.get(m), heldOut).get(week.metric).asDouble();
    }
    return figures;
  }

  /** Each call makes its tensors, runs and reads the answer, on one thread. */
  void printOnnx() throws Exception {
    Dataset<Row> rows =
        bench
            .spark()
            .range(300_000)
            .selectExpr(
                "concat('user-', id % 100000) AS user",
                "concat('site-', id % 97) AS site",
                "rand(1) + 0.1 AS price",
                "int(rand(2) < 0.2) AS clicked");
    PipelineModel model =
        new ProxFormula()
            .setFormula("clicked ~ user + site + log(price)")
            .setL2(1e-4)
            .setStandardization(false)
            .fit(rows);
    byte[] file = ProxExport.toOnnx(model);
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    double[] micros = new double[20_000];
    try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
      options.setIntraOpNumThreads(1);
      try (OrtSession session = runtime.createSession(file, options)) {
        for (int call = -micros.length; call < micros.length; call++) {
          long start = System.nanoTime();
          Map<String, OnnxTensor> inputs =
              Map.of(
                  "user",
                      OnnxTensor.createTensor(
                          runtime,
                          new String[][] {{"user-" + Math.floorMod(7919 * call, 100_000)}}),
                  "site", OnnxTensor.createTensor(runtime, new String[][] {{"site-3"}}),
                  "price", OnnxTensor.createTensor(runtime, new double[][] {{0.5}}));
          try (OrtSession.Result answer = session.run(inputs)) {
            assertThat(((double[][]) answer.get(1).getValue())[0][0]).isBetween(0.0, 1.0);
          }
          OnnxValue.close(inputs);
          micros[Math.max(0, call)] = (System.nanoTime() - start) / 1e3;
        }
      }
    }
    Arrays.sort(micros);
    Dataset<Row> one = bench.spark().createDataFrame(rows.takeAsList(1), rows.schema());
    double spark = 1e6 * Bench.medians(5, () -> model.transform(one).collectAsList())[0];
    Bench.header(
        "Categories",
        "File, MB",
        "Median, µs",
        "99th percentile, µs",
        "Spark's pipeline, µs",
        "Ratio");
    Bench.row(
        "100,097 | %.1f | %.0f | %.0f | %,.0f | %,.0f",
        file.length / 1e6,
        Bench.median(micros),
        micros[micros.length * 99 / 100],
        spark,
        spark / Bench.median(micros));
  }
}
