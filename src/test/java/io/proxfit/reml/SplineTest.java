package io.proxfit.reml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shapes of splines. {@link EffectReferenceTest} has their smoothness. */
class SplineTest extends CommandTest {
  @TempDir Path scratch;

  private Path rows(DoubleUnaryOperator curve, double noise) throws IOException {
    Random random = new Random(1);
    return Tables.lines(
        scratch,
        "y,x",
        501,
        i -> curve.applyAsDouble(i / 500.0) + noise * random.nextGaussian() + "," + i / 500.0);
  }

  private double[] at(Path model, double[] values) throws IOException {
    return Cli.predictions(
        scratch, model, Tables.lines(scratch, "x,z", values.length, i -> values[i] + ",0"));
  }

  private static double[] grid(double from, double to) {
    return IntStream.rangeClosed(0, 200).mapToDouble(i -> from + (to - from) * i / 200).toArray();
  }

  /**
   * Every form spans the cubics, whatever its knots, and goes on along the tangent at the last one.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "k = 4",
        "k = 9",
        "k = 4, monotone = 'increasing'",
        "k = 7, monotone = 'increasing'"
      })
  void aCubicWithoutNoiseIsMetAndGoesOnAsALine(String arguments) throws IOException {
    DoubleUnaryOperator cubic = x -> x * x * x + x;
    Path model =
        Cli.model(
            scratch,
            rows(cubic, 0),
            "--formula",
            "y ~ s(x, " + arguments + ")",
            "--loss",
            "squared");
    double[] values = grid(-2, 3);
    assertThat(at(model, values))
        .containsExactly(
            Arrays.stream(values)
                .map(
                    x -> {
                      double end = Math.max(-0.001, Math.min(1.001, x));
                      return cubic.applyAsDouble(end) + (3 * end * end + 1) * (x - end);
                    })
                .toArray(),
            within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"increasing, 1", "decreasing, -1"})
  void aMonotoneSplineFollowsAStepAndNeverTurns(String direction, int sign) throws IOException {
    DoubleUnaryOperator step = x -> sign * Math.tanh(8 * x - 4);
    Path model = scratch.resolve("model");
    Cli.Trained fit =
        Cli.train(
            scratch,
            rows(step, 0.3),
            "--formula",
            "y ~ s(x, k = 15, monotone = '" + direction + "')",
            "--loss",
            "squared",
            "--output",
            model);
    assertThat(fit.stopReason()).isEqualTo("tolerance");
    assertThat(at(model, grid(0, 1)))
        .containsExactly(Arrays.stream(grid(0, 1)).map(step).toArray(), within(0.2));
    double[] wide = at(model, grid(-0.5, 1.5));
    assertThat(
            IntStream.range(1, wide.length)
                .mapToDouble(i -> sign * (wide[i] - wide[i - 1]))
                .min()
                .orElseThrow())
        .isGreaterThan(-1e-12);
    // The band is that of the free spline, so it stays open where the curve is flat.
    fit.report()
        .get("curves")
        .forEach(
            point ->
                assertThat(point.get("upper").asDouble() - point.get("effect").asDouble())
                    .isGreaterThan(0.02));
  }

  @Test
  void againstTheTrendItIsFlat() throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            rows(x -> -x, 0),
            "--formula",
            "y ~ s(x, monotone = 'increasing')",
            "--loss",
            "squared");
    assertThat(fit.stopReason()).isEqualTo("tolerance");
    assertThat(fit.coefficients()).containsOnlyKeys("(intercept)");
    assertThat(fit.intercept()).isCloseTo(-0.5, within(1e-9));
  }

  /** The noise alternates, so no curve fits it. */
  @Test
  void aLineHasOneDegreeOfFreedomAndTheBandOfLeastSquares() throws IOException {
    SimpleRegression line = new SimpleRegression();
    Path rows =
        Tables.lines(
            scratch,
            "y,x",
            100,
            i -> {
              line.addData(1e6 + i, 0.1 * i + i % 2);
              return 0.1 * i + i % 2 + "," + (1e6 + i);
            });
    JsonNode report =
        Cli.train(scratch, rows, "--formula", "y ~ s(x)", "--loss", "squared").report();
    assertThat(report.at("/smooths/s(x)").asDouble()).isEqualTo(1);
    JsonNode end = report.at("/curves/0");
    assertThat(end.get("effect").asDouble()).isCloseTo(-49.5 * line.getSlope(), within(1e-6));
    assertThat(end.get("upper").asDouble() - end.get("effect").asDouble())
        .isCloseTo(1.96 * 49.5 * line.getSlopeStdErr(), withinPercentage(0.3));
  }

  @Test
  void fewerValuesThanBasisFunctionsGetAWarning() throws IOException {
    Path rows =
        Tables.lines(scratch, "y,x", 60, i -> Math.sin(i % 6) + Math.cos(i * i) + "," + i % 6);
    assertThat(Cli.train(scratch, rows, "--formula", "y ~ s(x)", "--loss", "squared").err())
        .contains("k = 10, but only 6 distinct values");
  }

  @Test
  void aCodeForAMissingValueIsNamedAsItWasWritten() throws IOException {
    Path rows =
        Tables.lines(scratch, "y,x", 400, i -> Math.sin(i) + "," + (i == 9 ? 9999 : i % 20));
    assertThat(Cli.train(scratch, rows, "--formula", "y ~ s(x)", "--loss", "squared").err())
        .contains("\"x\" comes from one cell, which holds 9999.")
        .doesNotContain("s(x)[");
  }
}
