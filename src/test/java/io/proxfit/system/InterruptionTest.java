package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.model.StoredModel;
import io.proxfit.storage.Storage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A driver that is killed, interrupted or out of disk loses nothing that was saved. */
@Tag("system")
class InterruptionTest {
  private static final Map<String, String> HEAP = Map.of("JAVA_OPTS", "-Xmx1g");

  @TempDir Path scratch;

  private static int latest(String regex, String text) {
    return Pattern.compile(regex)
        .matcher(text)
        .results()
        .mapToInt(match -> Integer.parseInt(match.group(1)))
        .max()
        .orElse(0);
  }

  @Test
  void afterSixKillsEachRerunResumesAndReachesTheOptimum() throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    Case problem = Case.clicks();
    int resumed = 0;
    for (int trial = 0; trial < 6; trial++) {
      List<String> options =
          List.of(
              "--checkpoint",
              "checkpoint" + trial,
              "--output",
              "model",
              "--overwrite",
              "--tolerance",
              "1e-9");
      int reached;
      try (Shell victim = problem.start(scratch, HEAP, options)) {
        victim.awaitLine("round +" + trial);
        Thread.sleep(random.nextInt(600));
        victim.handle().destroyForcibly();
        victim.await();
        reached = latest("round +(\\d+)", victim.err());
      }
      int saved =
          latest(
              "round-(\\d+)",
              Arrays.toString(scratch.resolve("checkpoint" + trial).toFile().list()));
      if (trial > 0) {
        assertThat(
                StoredModel.load(
                        SparkSession::active,
                        new Storage(new Configuration(), ""),
                        scratch + "/model")
                    .card()
                    .summary())
            .containsEntry("converged", true);
      }
      JsonNode report = problem.fit(scratch, HEAP, options);
      System.out.printf(
          "killed after round %d, resumed from round %d%n",
          reached, report.path("resumedFromRound").asInt());
      assertThat(report.path("resumedFromRound").asInt()).isEqualTo(saved);
      problem.check(report);
      resumed += saved > 0 ? 1 : 0;
    }
    assertThat(resumed).isGreaterThan(3);
  }

  @Test
  void anInterruptKeepsTheCheckpoint() throws Exception {
    try (Shell shell =
        Case.clicks()
            .start(
                scratch,
                HEAP,
                "--solver",
                "sgd",
                "--max-passes",
                1e6,
                "--checkpoint",
                "checkpoint",
                "--output",
                "model")) {
      shell.awaitLine("round +[1-9]");
      // Background jobs ignore SIGINT; the JVM takes SIGTERM the same way.
      shell.handle().destroy();
      assertThat(shell.await()).isNotZero();
      assertThat(shell.err()).contains("checkpoint is kept").doesNotContain("Exception");
    }
    assertThat(scratch.toFile().list()).containsExactly("checkpoint");
    assertThat(
            Case.clicks()
                .fit(
                    scratch,
                    HEAP,
                    "--solver",
                    "sgd",
                    "--max-passes",
                    1,
                    "--checkpoint",
                    "checkpoint")
                .get("resumedFromRound")
                .asInt())
        .isPositive();
  }

  @Test
  void aFullDiskLeavesTheOldModel() throws Exception {
    Path data =
        Files.write(
            scratch.resolve("data"),
            IntStream.range(0, 4)
                .mapToObj(
                    row ->
                        IntStream.range(1, 150_000)
                            .filter(j -> j % 4 == row)
                            .mapToObj(j -> j + ":1")
                            .collect(Collectors.joining(" ", row % 2 + " ", "")))
                .toList());
    List<Object> train =
        List.of(Shell.PROXFIT, "train", data, "--l2", 1, "--output", "model", "--overwrite");
    Shell.succeed(scratch, HEAP, train);
    String card = Files.readString(scratch.resolve("model/proxfit.json"));
    // No file may grow beyond 1,000 KiB, which the coefficients need to.
    try (Shell shell =
        new Shell(scratch, HEAP, "bash", "-c", "ulimit -f 1000; exec \"$@\"", "-", train)) {
      assertThat(shell.await()).isEqualTo(1);
      assertThat(shell.err()).contains("could not be written").doesNotContain("\tat ");
    }
    assertThat(scratch.resolve("model/proxfit.json")).hasContent(card);
    assertThat(scratch.toFile().list()).containsExactlyInAnyOrder("data", "model");
  }
}
