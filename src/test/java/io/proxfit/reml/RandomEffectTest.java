package io.proxfit.reml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Designs whose restricted likelihood has a closed form, in each layout of the Hessian. */
class RandomEffectTest extends CommandTest {
  @TempDir Path scratch;

  private Cli.Trained fit(Path rows, String formula, Object... options) throws IOException {
    Cli.Trained fit =
        Cli.train(scratch, rows, "--formula", formula, "--partitions", 3, List.of(options));
    assertThat(fit.stopReason()).isEqualTo("tolerance");
    return fit;
  }

  private static double variance(Cli.Trained fit, String key) {
    return fit.report().get("variances").get(key).asDouble();
  }

  /** The means of runs of so many values. */
  private static double[] means(double[] values, int run) {
    return IntStream.range(0, values.length / run)
        .mapToDouble(g -> StatUtils.mean(values, g * run, run))
        .toArray();
  }

  /** The mean square within such runs. */
  private static double scatter(double[] values, int run) {
    return IntStream.range(0, values.length / run)
        .mapToDouble(g -> StatUtils.variance(values, g * run, run))
        .average()
        .orElseThrow();
  }

  /**
   * In a balanced design, REML is the analysis of variance. With 8 schools the Hessian is dense,
   * with 300 the classes are eliminated, and with 1,600 the schools need probes as well.
   */
  @ParameterizedTest
  @ValueSource(ints = {8, 300, 1600})
  void aBalancedNestedDesignGivesTheAnalysisOfVariance(int schools) throws IOException {
    Random random = new Random(schools);
    double[] ofSchool = random.doubles(schools, -3, 3).toArray();
    double[] ofClass = random.doubles(2L * schools, -2, 2).toArray();
    double[] y =
        IntStream.range(0, 6 * schools)
            .mapToDouble(i -> 5 + ofSchool[i / 6] + ofClass[i / 3] + random.nextGaussian())
            .toArray();
    // The file has the rows of a class far apart.
    IntUnaryOperator row = line -> line % (2 * schools) * 3 + line / (2 * schools);
    Path rows =
        Tables.lines(
            scratch,
            "y,school,class",
            y.length,
            line ->
                y[row.applyAsInt(line)]
                    + ","
                    + row.applyAsInt(line) / 6
                    + ",c"
                    + row.applyAsInt(line) / 3 % 2);
    Cli.Trained fit =
        fit(rows, "y ~ (1 | school/class)", "--loss", "squared", "--standard-errors", "model");

    double[] classes = means(y, 3);
    double between = StatUtils.variance(means(y, 6));
    double ofSchools = between - scatter(classes, 2) / 2;
    assertThat(variance(fit, "residual")).isCloseTo(scatter(y, 3), withinPercentage(0.2));
    assertThat(variance(fit, "school:class"))
        .isCloseTo(scatter(classes, 2) - scatter(y, 3) / 3, withinPercentage(0.3));
    assertThat(variance(fit, "school")).isCloseTo(ofSchools, withinPercentage(0.3));
    assertThat(fit.intercept()).isCloseTo(StatUtils.mean(y), within(1e-4));
    assertThat(fit.coefficient("school=1"))
        .isCloseTo(ofSchools / between * (means(y, 6)[1] - StatUtils.mean(y)), within(5e-3));
    assertThat(fit.coefficients()).hasSize(1 + 3 * schools).containsKey("school=1:class=c0");
    // The interval of the mean is Student's on the schools' means.
    double reach =
        new TDistribution(schools - 1).inverseCumulativeProbability(0.975)
            * Math.sqrt(between / schools);
    assertThat(fit.line("(intercept)").get("upper").asDouble() - fit.intercept())
        .isCloseTo(reach, withinPercentage(0.3));
  }

  /** −2 log L by Laplace's method, for counts with these totals and exposures in their levels. */
  private static double laplace(double[] counts, double[] exposures, double variance) {
    double[] effects = new double[counts.length];
    double intercept = 0;
    double value = 0;
    for (int step = 0; step < 40; step++) {
      double score = 0;
      double information = 0;
      value = 0;
      for (int g = 0; g < counts.length; g++) {
        for (int inner = 0; inner < 8; inner++) {
          double mean = exposures[g] * Math.exp(intercept + effects[g]);
          effects[g] +=
              Math.min(1, (counts[g] - mean - effects[g] / variance) / (mean + 1 / variance));
        }
        double mean = exposures[g] * Math.exp(intercept + effects[g]);
        score += counts[g] - mean;
        information += mean / (1 + variance * mean);
        value +=
            2 * (mean - counts[g] * (intercept + effects[g]))
                + effects[g] * effects[g] / variance
                + Math.log1p(variance * mean);
      }
      intercept += score / information;
      value += Math.log(information);
    }
    return value;
  }

  /** In the last case one level has more rows than a block, and so stays out of the elimination. */
  @ParameterizedTest
  @CsvSource({"60, 0", "500, 0", "500, 66000"})
  void fewCountsInEachLevelGiveTheMinimumOfLaplacesCriterion(int levels, int more)
      throws IOException {
    Random random = new Random(levels);
    double[] effects = random.doubles(levels, -2, 1).toArray();
    double[] counts = new double[levels];
    double[] exposures = new double[levels];
    Path rows =
        Tables.lines(
            scratch,
            "n,g,years",
            3 * levels + more,
            i -> {
              int g = i < 3 * levels ? i % levels : 7;
              double years = i < 3 * levels ? random.nextDouble(0.5, 2) : 0.01;
              double n =
                  Math.floor(
                      years * Math.exp(effects[g]) * random.nextExponential()
                          + random.nextDouble());
              counts[g] += n;
              exposures[g] += years;
              return n + ",g" + g + "," + years;
            });
    double expected =
        new BrentOptimizer(1e-6, 1e-6)
            .optimize(
                MaxEval.unlimited(),
                new UnivariateObjectiveFunction(variance -> laplace(counts, exposures, variance)),
                GoalType.MINIMIZE,
                new SearchInterval(0.05, 5))
            .getPoint();
    Cli.Trained fit =
        fit(
            rows,
            "n ~ (1 | g)",
            "--loss",
            "poisson",
            "--exposure",
            "years",
            "--standard-errors",
            "model");
    assertThat(variance(fit, "g")).isCloseTo(expected, withinPercentage(0.3));
    assertThat(fit.err().contains("biased by more than their standard errors"))
        .isEqualTo(levels > 100);
  }

  /** Its column is so near to a constant that it is centred. */
  @Test
  void aLevelWithNearlyAllOfTheWeightIsMet() throws IOException {
    Path rows =
        Tables.lines(
            scratch,
            "y,g,w",
            1000,
            i ->
                (i < 2 ? 3 : 2 * Math.sin(i >> 1) + i % 2)
                    + ",g"
                    + i / 2
                    + ","
                    + (i < 2 ? 1e9 : 1));
    Cli.Trained fit = fit(rows, "y ~ (1 | g)", "--loss", "squared", "--weight", "w");
    assertThat(fit.intercept() + fit.coefficient("g=g0")).isCloseTo(3, within(1e-6));
    // The other 499 pairs each have the variance 1/2.
    assertThat(variance(fit, "residual")).isCloseTo(0.5 * 499 / 500, withinPercentage(0.5));
  }

  private Path pairs(IntToDoubleFunction label) throws IOException {
    return Tables.lines(
        scratch,
        "y,g,one,id,x",
        40,
        i -> label.applyAsDouble(i) + ",g" + i / 4 + ",a," + i + "," + i % 3);
  }

  @Test
  void levelsThatDoNotDifferHaveTheVarianceZero() throws IOException {
    Cli.Trained fit =
        fit(pairs(i -> i % 4 + 0.01 * (i / 4 % 2)), "y ~ (1 | g)", "--loss", "squared");
    assertThat(variance(fit, "g")).isZero();
    assertThat(variance(fit, "residual")).isCloseTo(1.25 * 40 / 39, within(1e-3));
    assertThat(fit.coefficients()).containsOnlyKeys("(intercept)");
    assertThat(fit.err()).contains("variance of the random effect \"g\" is estimated as zero");
  }

  @Test
  void twoFactorsWithTheSameLevelsGetAWarning() throws IOException {
    Path rows = pairs(i -> (i >> 2) + Math.sin(i));
    Cli.Trained fit = fit(rows, "y ~ (1 | g) + (1 | g:one)", "--loss", "squared");
    assertThat(fit.err()).contains("only the sum of their variances");
    double[] y = IntStream.range(0, 40).mapToDouble(i -> (i >> 2) + Math.sin(i)).toArray();
    assertThat(variance(fit, "g") + variance(fit, "g:one"))
        .isCloseTo(StatUtils.variance(means(y, 4)) - scatter(y, 4) / 4, withinPercentage(0.3));
  }

  @Test
  void labelsWithoutNoiseAreMet() throws IOException {
    Cli.Trained fit = fit(pairs(i -> i >> 2), "y ~ (1 | g)", "--loss", "squared");
    assertThat(fit.intercept() + fit.coefficient("g=g7")).isCloseTo(7, within(1e-5));
    assertThat(variance(fit, "residual")).isLessThan(1e-6);
    assertThat(variance(fit, "g"))
        .isCloseTo(
            StatUtils.variance(IntStream.range(0, 10).asDoubleStream().toArray()),
            withinPercentage(0.3));
  }

  @Test
  void aNewOrMissingGroupHasNoEffect() throws IOException {
    Path model = scratch.resolve("model");
    Cli.Trained fit =
        fit(
            pairs(i -> (i >> 2) + Math.sin(i)),
            "y ~ x + (1 + x || g)",
            "--loss",
            "squared",
            "--output",
            model);
    double plain = fit.intercept() + 2 * fit.coefficient("x");
    assertThat(Cli.predictions(scratch, model, Tables.text(scratch, "g,x\nnew,2\n,2\ng1,2\n")))
        .containsExactly(
            new double[] {
              plain, plain, plain + fit.coefficient("g=g1") + 2 * fit.coefficient("g=g1:x")
            },
            within(1e-12));
    assertThat(Cli.refusal("train", pairs(i -> i), "--update", model)).contains("random effects");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ (1 | one); ; only one level",
        "y ~ (1 | id); ; each row is a level",
        "y ~ (0 + g | one); ; does not hold plain numbers",
        "y ~ s(x); ; 3 distinct values",
        "y ~ (1 | g); --l1=0.1; --l1 cannot go with",
        "y ~ s(id); --solver=dap; --solver dap cannot go with",
        "y ~ (1 | g); --standard-errors=robust; --standard-errors robust cannot go with"
      })
  void whatCannotBeEstimatedIsRefused(String formula, @Nullable String option, String cause)
      throws IOException {
    assertThat(
            Cli.refusal(
                "train",
                pairs(Math::sin),
                "--formula",
                formula,
                "--loss",
                "squared",
                Stream.ofNullable(option).toList()))
        .contains(cause);
  }
}
