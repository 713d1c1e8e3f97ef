package io.proxfit.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Paths, cross-validation and warm starts. */
class PathTest extends CommandTest {
  private static final String DATA = "data-samples/measurements.csv";

  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(strings = {"--group-lasso"})
  void aPathRunsFromTheLeastZeroingStrengthToColdFits(String flag) throws IOException {
    List<Object> groups =
        flag.equals("--l1")
            ? List.of()
            : List.of(
                "--groups",
                Files.writeString(scratch.resolve("groups"), "a\nb\na\nb\nc\nc\nc\nd\ne\ne\n"));
    JsonNode path = Cli.train(scratch, DATA, flag, 1e-3, groups, "--path", 8).report().get("path");
    assertThat(path).hasSize(8);
    assertThat(path.get(0).get("nonzeros").asInt()).isZero();
    assertThat(
            Cli.train(scratch, DATA, flag, 0.98 * path.get(0).get("strength").asDouble(), groups)
                .report()
                .get("nonzeros")
                .asInt())
        .isPositive();
    assertThat(path.get(7).get("strength").asDouble()).isEqualTo(1e-3);
    for (JsonNode point : path) {
      assertThat(point.get("objective").asDouble())
          .isCloseTo(
              Cli.train(scratch, DATA, flag, point.get("strength").asDouble(), groups).objective(),
              withinPercentage(2e-4));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"--l1"})
  void aPathRunsFromTheLeastZeroingStrengthToColdFitsInFurtherCases(String flag)
      throws IOException {
    aPathRunsFromTheLeastZeroingStrengthToColdFits(flag);
  }

  @Test
  void leaveOneOutLossMatchesItsFormula() throws IOException {
    // Ridge on x = ±1 without an intercept: w = mean(xy) / (1 + λ).
    double[] xy = {1, 2, 4, 5};
    Path data = Files.writeString(scratch.resolve("data"), "1 1:1\n-2 1:-1\n4 1:1\n-5 1:-1\n");
    Cli.Trained fit =
        Cli.train(
            scratch,
            data,
            "--loss",
            "squared",
            "--no-intercept",
            "--no-standardize",
            "--l2",
            0.01,
            "--path",
            12,
            "--folds",
            4,
            "--tolerance",
            1e-12);
    double best = Double.POSITIVE_INFINITY;
    double chosen = 0;
    for (JsonNode point : fit.report().get("path")) {
      double strength = point.get("strength").asDouble();
      double expected =
          Arrays.stream(xy)
              .map(out -> Math.pow(out - (12 - out) / 3 / (1 + strength), 2) / 2)
              .average()
              .orElseThrow();
      assertThat(point.get("heldOutLoss").asDouble()).isCloseTo(expected, within(1e-5));
      chosen = expected < best ? strength : chosen;
      best = Math.min(best, expected);
    }
    assertThat(fit.coefficient("1")).isCloseTo(3 / (1 + chosen), within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--l2 1e-3",
        "--l1 1e-2",
        "--loss multinomial --l2 1e-3",
        "--loss poisson",
        "--fused 0.01",
        "--loss squared-hinge --l2 1e-3",
        "--loss hinge --l2 1e-2"
      })
  void aWarmStartAtTheOptimumEndsWithinTwoRounds(String options) throws IOException {
    Path model = scratch.resolve("model");
    Cli.Trained cold = Cli.train(scratch, DATA, List.of(options.split(" ")), "--output", model);
    Cli.Trained warm = Cli.train(scratch, DATA, List.of(options.split(" ")), "--warm-start", model);
    assertThat(warm.rounds()).isLessThanOrEqualTo(2);
    assertThat(warm.objective()).isCloseTo(cold.objective(), withinPercentage(1e-4));
  }

  @Test
  void aModelThatMllibSavedServesAsAWarmStart() throws IOException {
    Dataset<Row> rows = spark().read().format("libsvm").load("data-samples/clicks.svm");
    new LogisticRegression()
        .setRegParam(0.01)
        .setStandardization(false)
        .setTol(1e-12)
        .fit(rows)
        .save(scratch.resolve("mllib").toString());
    assertThat(
            Cli.train(
                    scratch,
                    "data-samples/clicks.svm",
                    "--l2",
                    0.01,
                    "--no-standardize",
                    "--warm-start",
                    scratch.resolve("mllib"))
                .rounds())
        .isLessThanOrEqualTo(2);
    assertThat(Cli.refusal("train", DATA, "--warm-start", scratch.resolve("mllib")))
        .contains("warm start", "wrong shape");
  }
}
