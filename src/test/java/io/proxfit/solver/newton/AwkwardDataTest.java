package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data on which a small change of F says nothing about the model. */
class AwkwardDataTest extends CommandTest {
  @TempDir Path scratch;

  /** A fit that has to converge, and soon. */
  private Cli.Trained train(Path data, int partitions, Object... options) throws IOException {
    Cli.Trained fit = Cli.train(scratch, data, "--partitions", partitions, List.of(options));
    assertThat(fit.stopReason()).isEqualTo("tolerance");
    assertThat(fit.rounds()).isLessThanOrEqualTo(30);
    return fit;
  }

  private static double rate(Cli.Trained fit, String group) {
    return Math.exp(fit.intercept() + fit.coefficient("g=" + group));
  }

  @ParameterizedTest
  @CsvSource({"1, 1e6", "3, 1e9", "16, 1e12"})
  void aBusyGroupLeavesTheOthersTheirRates(int partitions, double busy) throws IOException {
    Path data = Tables.text(scratch, "g,label\na,%s\nb,1\nb,4\nc,5\nc,6\nc,10\n".formatted(busy));
    Cli.Trained fit = train(data, partitions, "--loss", "poisson");
    assertThat(rate(fit, "a")).isCloseTo(busy, withinPercentage(0.01));
    assertThat(rate(fit, "b")).isCloseTo(2.5, withinPercentage(0.01));
    assertThat(rate(fit, "c")).isCloseTo(7, withinPercentage(0.01));
  }

  /** Each shop sells at its own rate, and twice as much during a promotion. */
  @ParameterizedTest
  @ValueSource(ints = {3})
  void thousandsOfShopsOfAllSizesHaveTheirRates(int partitions) throws IOException {
    IntToDoubleFunction sales = shop -> (1 + shop % 7) * Math.pow(10, shop % 9);
    StringBuilder text = new StringBuilder("g,promotion,label\n");
    for (int row = 0; row < 6400; row++) {
      int promotion = row / 3200;
      text.append(
          "s%d,%d,%s\n"
              .formatted(row % 3200, promotion, (1 + promotion) * sales.applyAsDouble(row % 3200)));
    }
    Cli.Trained fit = train(Tables.text(scratch, text), partitions, "--loss", "poisson");
    assertThat(fit.coefficient("promotion")).isCloseTo(Math.log(2), within(1e-6));
    for (int shop = 0; shop < 3200; shop++) {
      assertThat(rate(fit, "s" + shop)).isCloseTo(sales.applyAsDouble(shop), withinPercentage(0.1));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(ints = {1, 16})
  void thousandsOfShopsOfAllSizesHaveTheirRatesInFurtherCases(int partitions) throws IOException {
    thousandsOfShopsOfAllSizesHaveTheirRates(partitions);
  }

  /** The sentinel agrees with its row's label, so the row costs nothing at the optimum. */
  @ParameterizedTest
  @CsvSource({"1, 9999", "3, -1e9", "16, 1e12"})
  void aSentinelLeavesTheModelOfTheOtherRows(int partitions, double sentinel) throws IOException {
    double[][] rows = Tables.classes(200);
    LogisticRegressionModel expected =
        new LogisticRegression().setTol(1e-12).fit(frame(Arrays.copyOfRange(rows, 1, 200)));
    rows[0] = new double[] {sentinel > 0 ? 1 : 0, sentinel, 0.5};
    Cli.Trained fit = train(Tables.csv(scratch, rows), partitions);
    assertThat(new double[] {fit.coefficient("x0"), fit.coefficient("x1")})
        .containsExactly(expected.coefficients().toArray(), within(1e-4));
    assertThat(fit.intercept()).isCloseTo(expected.intercept(), within(1e-4));
    assertThat(fit.err()).contains("\"x0\" comes from one cell, which holds " + (long) sentinel);
  }

  /** A group of n positive rows among N ends where n / (1 + eʷ) = N λ w. */
  @Test
  void rareCategoriesWithOneLabelGoAsFarAsAWeakPenaltyLetsThem() throws IOException {
    Path data = Tables.text(scratch, "0 1:1\n1 1:1\n1 2:1\n" + "1 3:1\n".repeat(97));
    Cli.Trained fit = train(data, 2, "--l2=1e-12", "--no-standardize", "--no-intercept");
    Map.of("2", 1, "3", 97)
        .forEach(
            (feature, rows) -> {
              double w = fit.coefficient(feature);
              assertThat(rows / (1 + Math.exp(w))).isCloseTo(1e-10 * w, withinPercentage(0.1));
            });
    assertThat(fit.rounds()).isLessThanOrEqualTo(10);
  }

  @ParameterizedTest
  @CsvSource({"1, 1e9", "3, -1e12", "16, 1e15"})
  void aWildLabelPullsNoHarderThanHubersThreshold(int partitions, double wild) throws IOException {
    double[][] rows = Tables.quantities(200);
    rows[7][0] = wild;
    Cli.Trained fit =
        train(
            Tables.csv(scratch, rows), partitions, "--loss=huber", "--l2=1e-4", "--no-standardize");
    double[] model = {fit.intercept(), fit.coefficient("x0"), fit.coefficient("x1")};
    double[] gradient = {0, 1e-4 * model[1], 1e-4 * model[2]};
    for (double[] row : rows) {
      double residual = model[0] + model[1] * row[1] + model[2] * row[2] - row[0];
      for (int j = 0; j < 3; j++) {
        gradient[j] += Math.max(-1, Math.min(1, residual)) * (j == 0 ? 1 : row[j]) / rows.length;
      }
    }
    assertThat(gradient).containsExactly(new double[3], within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 16})
  void aColumnThatVariesByRoundingIsConstant(int partitions) throws IOException {
    double[][] rows = Tables.quantities(200);
    double[] expected = leastSquares(rows).estimateRegressionParameters();
    Arrays.setAll(
        rows, i -> new double[] {rows[i][0], rows[i][1], rows[i][2], i % 3 == 0 ? 0.3 : 0.1 + 0.2});
    Cli.Trained fit = train(Tables.csv(scratch, rows), partitions, "--loss", "squared");
    assertThat(fit.coefficients()).containsOnlyKeys("(intercept)", "x0", "x1");
    assertThat(new double[] {fit.intercept(), fit.coefficient("x0"), fit.coefficient("x1")})
        .containsExactly(expected, within(1e-9));
  }

  @Test
  void aColumnFarFromZeroStillVaries() throws IOException {
    double[][] rows = {{1, 1e12}, {3, 1e12 + 1}, {5, 1e12 + 2}};
    assertThat(train(Tables.csv(scratch, rows), 1, "--loss", "squared").coefficient("x0"))
        .isCloseTo(2, within(1e-9));
  }

  /** Powers of the years since 2005 span the same models, and are well conditioned. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 16})
  void powersOfAYearFitAsWellAsPowersOfAnAge(int partitions) throws IOException {
    double[][] ages =
        Tables.drawn(
            200,
            random -> {
              double t = random.nextInt(31) - 15;
              return powers(t - 0.01 * t * t * t + 1e-3 * t * t * t * t + random.nextGaussian(), t);
            });
    double[][] years =
        Arrays.stream(ages).map(row -> powers(row[0], 2005 + row[1])).toArray(double[][]::new);
    OLSMultipleLinearRegression expected = leastSquares(ages);
    Cli.Trained fit = train(Tables.csv(scratch, years), partitions, "--loss", "squared");
    assertThat(fit.objective())
        .isCloseTo(expected.calculateResidualSumOfSquares() / 400, withinPercentage(1e-3));
    assertThat(fit.coefficient("x3"))
        .isCloseTo(expected.estimateRegressionParameters()[4], withinPercentage(1e-4));
  }

  private static double[] powers(double label, double x) {
    return new double[] {label, x, x * x, x * x * x, x * x * x * x};
  }

  private static OLSMultipleLinearRegression leastSquares(double[][] rows) {
    OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression();
    regression.newSampleData(
        Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(),
        rows.length,
        rows[0].length - 1);
    return regression;
  }

  @Test
  void heavyTailsAndRareFlagsAreNotCalledExtreme() throws IOException {
    double[][] rows =
        Tables.drawn(
            1000,
            random ->
                new double[] {
                  random.nextGaussian(), Math.exp(random.nextGaussian()), random.nextInt(300) / 299
                });
    assertThat(train(Tables.csv(scratch, rows), 2, "--loss", "squared").err())
        .doesNotContain("spread");
  }

  @ParameterizedTest
  @CsvSource({"mllib, false", "emso-cd, false", "psgd, true"})
  void otherSolversDoNotClaimAModelThatASentinelHides(String solver, boolean near)
      throws IOException {
    double[][] rows = Tables.classes(200);
    rows[0] = new double[] {1, 1e12, 0.5};
    Cli.Trained fit = Cli.train(scratch, Tables.csv(scratch, rows), "--solver", solver);
    assertThat(fit.coefficient("x0") > 1).as("the true slope is about 2").isEqualTo(near);
    assertThat(fit.report().get("converged").asBoolean()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {3})
  void theReferenceInputsHaveTheirReferenceResults(int partitions) throws IOException {
    Cli.Trained fit = train(awkward("poisson-one-large-group"), partitions, "--loss=poisson");
    assertThat(new double[] {Math.log(rate(fit, "b")), Math.log(rate(fit, "c"))})
        .containsExactly(new double[] {Math.log(3), Math.log(8)}, within(1e-5));
    for (String name : List.of("sentinel-9999", "sentinel-1e9")) {
      fit = train(awkward(name), partitions);
      assertSlopes(fit, 1.712537, -1.190202);
      assertThat(fit.objective()).isCloseTo(0.43750659, within(1e-8));
    }
    fit = train(awkward("huber-wild-label"), partitions, "--loss=huber", "--l2=1e-4");
    assertSlopes(fit, 2.012157, -0.994950);
    assertThat(fit.intercept()).isCloseTo(1.002814, within(1e-5));
    fit = train(awkward("nearly-constant"), partitions, "--loss=squared", "--l2=1e-3");
    assertSlopes(fit, 2.009517, -0.992096);
    assertThat(fit.coefficient("x2")).isZero();
    fit = train(awkward("quartic-in-years"), partitions, "--loss=squared");
    assertThat(fit.objective()).isCloseTo(0.5178, within(1e-4));
    fit = Cli.train(scratch, awkward("quasi-separated"), "--partitions", partitions);
    assertThat(fit.stopReason()).isEqualTo("separable");
    assertThat(fit.rounds()).isLessThanOrEqualTo(30);
    assertThat(fit.err()).contains("\"x0\"");
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(ints = {1, 16})
  void theReferenceInputsHaveTheirReferenceResultsInFurtherCases(int partitions)
      throws IOException {
    theReferenceInputsHaveTheirReferenceResults(partitions);
  }

  private static Path awkward(String name) {
    return SharedData.reference("awkward/" + name + ".csv");
  }

  private static void assertSlopes(Cli.Trained fit, double... expected) {
    assertThat(new double[] {fit.coefficient("x0"), fit.coefficient("x1")})
        .containsExactly(expected, within(1e-5));
  }
}
