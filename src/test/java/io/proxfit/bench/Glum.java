package io.proxfit.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.StreamSupport;

/**
 * Tables that fit one machine, from file to model in one run of the command, against pandas and
 * glum.
 */
record Glum(Path folder) {
  private static final List<String> PEER = List.of(Bench.python(), "src/test/python/glum_peer.py");
  private static final Path OUTPUT = Path.of("target", "benchmark").toAbsolutePath();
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
    Files.createDirectories(OUTPUT);
    Bench.header(
        "Task",
        "Proxfit, s",
        "Of which loading",
        "glum, s",
        "Proxfit's time over glum's",
        "glum's objective over Proxfit's, less 1");
    printCrossValidation(folder.resolve("formats/bank-additional.csv"));
    printCounts(OUTPUT.resolve("counts.parquet"));
  }

  /** The report of the median of three runs, each in a new JVM. */
  private static JsonNode train(Path file, Object... options) throws Exception {
    Path report = OUTPUT.resolve("glum.json");
    List<JsonNode> runs = new ArrayList<>();
    for (int run = 0; run < 3; run++) {
      Bench.run(
          "submit/proxfit",
          "train",
          file,
          "--label",
          "y",
          List.of(options),
          "--report",
          report,
          "--overwrite");
      runs.add(new ObjectMapper().readTree(report.toFile()));
    }
    runs.sort(Comparator.comparingDouble(Glum::seconds));
    return runs.get(1);
  }

  /** It leaves out the start of the JVM and of Spark. */
  private static double seconds(JsonNode report) {
    return report.get("loadSeconds").asDouble() + report.get("fitSeconds").asDouble();
  }

  private static void printCrossValidation(Path file) throws Exception {
    JsonNode report = train(file, "--path", 20, "--folds", 5);
    List<JsonNode> points = StreamSupport.stream(report.get("path").spliterator(), false).toList();
    Answer peer =
        Answer.to(
            "cross_validate",
            file,
            points.stream().map(point -> point.get("strength").asDouble()).toList());
    JsonNode same =
        Collections.min(
            points,
            Comparator.comparingDouble(
                point -> Math.abs(point.get("strength").asDouble() - peer.strength)));
    row("`--path 20 --folds 5` on bank-additional.csv", report, same, peer);
  }

  private static void printCounts(Path file) throws Exception {
    if (!Files.exists(file)) {
      Bench.run(PEER, "generate", file, 3_000_000);
    }
    JsonNode report = train(file, "--loss", "poisson", "--l1", L1);
    row("Poisson with L1 on 3 million Parquet rows", report, report, Answer.to("counts", file, L1));
  }

  private static void row(String task, JsonNode report, JsonNode fit, Answer peer) {
    Bench.row(
        "%s | %.1f | %.1f | %.1f | %.1f | %.0e",
        task,
        seconds(report),
        report.get("loadSeconds").asDouble(),
        peer.seconds,
        seconds(report) / peer.seconds,
        peer.objective / fit.get("objective").asDouble() - 1);
  }
}
