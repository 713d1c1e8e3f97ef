package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.SparkConf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Choices and figures that could mislead, and options that would do nothing. */
class HonestFiguresTest extends CommandTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1e6})
  void aDefaultPathReachesItsBestStrengthInAnyUnits(double unit) throws IOException {
    Path data =
        Tables.csv(
            scratch,
            Tables.drawn(
                200,
                random -> {
                  double x = random.nextGaussian();
                  return new double[] {
                    unit * (2 * x + random.nextGaussian() / 10), x, random.nextGaussian()
                  };
                }));
    List<Object> path =
        List.of(data, "--loss", "squared", "--path", 12, "--folds", 3, "--l1-share", 0.5);
    assertThat(Cli.train(scratch, path).coefficient("x0")).isCloseTo(2 * unit, withinPercentage(2));
    assertThat(Cli.train(scratch, path, "--l1", unit / 2).err())
        .containsPattern("Warning: .*end of the path");
  }

  /** Of 2,000 rows 20 are positive: 2 of the 4 with the highest score, and 18 of the rest. */
  @Test
  void rareClicksGetAveragePrecisionAndCalibrationByQuantile() throws IOException {
    Path tied =
        Tables.lines(
            scratch, "vip,label", 2000, i -> (i < 4 ? 1 : 0) + "," + (i >= 2 && i < 22 ? 1 : 0));
    assertThat(Cli.metrics(scratch, Cli.model(scratch, tied), tied).get("areaUnderPR").asDouble())
        .isCloseTo(0.1 * 0.5 + 0.9 * 0.01, within(1e-9));

    Path data =
        Tables.lines(
            scratch,
            "x,label",
            2000,
            i -> Math.sqrt(i) + "," + (i % (i < 1000 ? 200 : 67) == 0 ? 1 : 0));
    Path model = Cli.model(scratch, data);
    JsonNode metrics = Cli.metrics(scratch, model, data);
    assertThat(metrics.get("actualTotal").asDouble()).isEqualTo(20);
    assertThat(metrics.get("predictedTotal").asDouble()).isCloseTo(20, within(1e-3));
    double[] probabilities = Cli.predictions(scratch, model, data);
    assertThat(metrics.get("calibration")).hasSize(10);
    for (int bin = 0; bin < 10; bin++) {
      assertThat(metrics.get("calibration").get(bin).get("predicted").asDouble())
          .isCloseTo(
              Arrays.stream(probabilities, 200 * bin, 200 * bin + 200).average().orElseThrow(),
              withinPercentage(0.1));
    }
    Cli.succeed("evaluate", model, data, "--report", scratch.resolve("page.html"));
    assertThat(scratch.resolve("page.html")).content().doesNotContain("Accuracy 0.99");
  }

  @ParameterizedTest
  @CsvSource({"robust, 1, one row", "cluster:site, 3, one cluster"})
  void anEffectThatRestsOnOneRowOrClusterGetsNoTest(String kind, int rows, String words)
      throws IOException {
    Path data =
        Tables.lines(
            scratch,
            "plant,site,label",
            120,
            i -> (i < rows ? "d,0" : "abc".charAt(i % 3) + "," + (1 + i % 40)) + "," + i * i % 11);
    Cli.Trained fit =
        Cli.train(
            scratch, data, "--loss", "squared", "--features", "plant", "--standard-errors", kind);
    assertThat(fit.err()).contains("\"plant=d\" rests on " + words);
    assertThat(fit.line("plant=d").get("p_value").isNull()).isTrue();
    assertThat(fit.line("plant=b").get("p_value").asDouble()).isBetween(0.0, 1.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--workers 2",
        "--step 0.1",
        "--decay 3",
        "--max-staleness 2",
        "--gamma 1 --solver mllib",
        "--batch-size 5 --solver mllib",
        "--local-steps 2 --solver sgd",
        "--index-base 1",
        "--hash-bits 8",
        "--penalty-factors x0=2"
      })
  void anOptionWithoutEffectIsRefused(String options) throws IOException {
    String[] words = options.split(" ");
    assertThat(Cli.refusal("train", Tables.csv(scratch, Tables.classes(20)), List.of(words)))
        .contains(words[0]);
  }

  @ParameterizedTest
  @CsvSource({
    "enabled, false, true",
    "enabled, true, false",
    "minExecutors, 1, true",
    "initialExecutors, 2, true"
  })
  void nobodyWaitsForExecutorsThatSparkHasNotAskedFor(String key, String value, boolean waits) {
    SparkConf settings =
        new SparkConf(false)
            .set("spark.dynamicAllocation.enabled", "true")
            .set("spark.dynamicAllocation." + key, value);
    assertThat(SparkOptions.expectsExecutors(settings)).isEqualTo(waits);
  }
}
