package io.proxfit.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.SparkContext;

/** The command on twenty million features that occur, and what its rounds ask of the driver. */
record Widest(Bench bench) {
  private static final double BYTES_A_SECOND = 1e9 / 8;
  private static final List<String> PENALTIES = List.of("--l2 2e-7", "--l1 5e-7");

  /** Fits under the penalties that match a regex. */
  void print(String names) throws Exception {
    Path folder = Path.of("target", "benchmark").toAbsolutePath();
    Path file = folder.resolve("widest.svm");
    if (!Files.exists(file)) {
      Cli.succeed(
          "generate",
          "clicks",
          "--rows",
          10_000_000,
          "--features",
          80_000_000,
          "--fields",
          59,
          "--seed",
          7,
          "--output",
          file);
    }
    Bench.header(
        "Penalty",
        "Nonzero coefficients",
        "Rounds",
        "File to model, s",
        "A round, s",
        "Of which no task runs",
        "The driver's MB a round",
        "The driver's part, with those at 1 Gbit/s",
        "Shuffled MB a round");
    for (String penalty : PENALTIES) {
      if (penalty.matches(names)) {
        fit(penalty, file, folder);
      }
    }
  }

  private void fit(String penalty, Path file, Path folder) throws Exception {
    SparkContext context = bench.context().sc();
    RoundWatch watch = new RoundWatch();
    context.addSparkListener(watch);
    Path report = folder.resolve("widest.json");
    double seconds =
        Bench.timed(
                () ->
                    Cli.succeed(
                        "train",
                        file,
                        List.of(penalty.split(" ")),
                        "--no-standardize",
                        "--output",
                        folder.resolve("widest"),
                        "--report",
                        report,
                        "--overwrite"))
            .seconds();
    context.listenerBus().waitUntilEmpty();
    context.removeSparkListener(watch);
    JsonNode fit = Cli.json(report);
    int rounds = fit.get("rounds").asInt();
    double wire = watch.driverBytes() / BYTES_A_SECOND;
    Bench.row(
        "`%s` | %,d | %d, `%s` | %.0f | %.1f | %.2f | %.1f | %.1f%% | %.0f",
        penalty,
        fit.get("nonzeros").asLong(),
        rounds,
        fit.get("stopReason").asText(),
        seconds,
        watch.seconds() / rounds,
        watch.idleSeconds() / rounds,
        watch.driverBytes() / 1e6 / rounds,
        100 * (watch.idleSeconds() + wire) / (watch.seconds() + wire),
        watch.shuffledBytes() / 1e6 / rounds);
  }
}
