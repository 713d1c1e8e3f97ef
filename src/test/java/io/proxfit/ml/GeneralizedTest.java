package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.InvalidInputException;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.SparkTest;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionTrainingSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every family and link of MLlib's, against MLlib. */
class GeneralizedTest extends SparkTest {
  private static final String[] PAIRS = {
    "gaussian identity",
    "gaussian log",
    "gaussian inverse",
    "binomial logit",
    "binomial probit",
    "binomial cloglog",
    "poisson log",
    "poisson identity",
    "poisson sqrt",
    "gamma inverse",
    "gamma identity",
    "gamma log",
    "tweedie 1.5 0",
    "tweedie 1.5 -0.5",
    "tweedie 1.3 0.5",
    "tweedie 0 1",
    "tweedie 1 0",
    "tweedie 3 -2",
    "tweedie 3 0"
  };
  private static final Set<String> NONCONVEX =
      Set.of("gaussian log", "gaussian inverse", "gamma identity", "tweedie 3 0");

  static Stream<String> pairs() {
    return Stream.of(PAIRS);
  }

  /** Means stay near 2, so that every link is valid in every row. */
  private Dataset<Row> data() {
    SplittableRandom random = new SplittableRandom(5);
    List<Row> rows =
        Stream.generate(
                () -> {
                  double x = random.nextDouble();
                  double z = 5 * random.nextDouble();
                  double mean = 2 + x - z / 10;
                  double share =
                      (double) random.ints(4, 0, 100).filter(draw -> draw < 30 + 30 * x).count()
                          / 4;
                  return RowFactory.create(
                      mean * random.nextDouble(0.5, 1.5),
                      (double) Synthetic.events(mean, random),
                      random.nextDouble() < 0.3 + 0.4 * x ? 1.0 : 0.0,
                      share,
                      4.0 * random.nextInt(1, 3),
                      0.02 * random.nextDouble(),
                      Vectors.dense(x, z));
                })
            .limit(150)
            .toList();
    return spark()
        .createDataFrame(
            rows,
            StructType.fromDDL(
                    "amount DOUBLE, count DOUBLE, class DOUBLE, share DOUBLE, weight DOUBLE, offset"
                        + " DOUBLE")
                .add("features", SQLDataTypes.VectorType()));
  }

  private static <E extends GeneralizedLinearRegression> E set(E estimator, String pair) {
    String[] words = pair.split(" ", -1);
    estimator
        .setFamily(words[0])
        .setTol(1e-10)
        .setWeightCol("weight")
        .setLabelCol(
            words[0].equals("binomial")
                ? "class"
                : words[0].equals("poisson") ? "count" : "amount");
    if (words.length == 3) {
      estimator
          .setVariancePower(Double.parseDouble(words[1]))
          .setLinkPower(Double.parseDouble(words[2]));
    } else {
      estimator.setLink(words[1]);
    }
    return estimator;
  }

  private List<GeneralizedLinearRegressionModel> agree(
      String pair, Consumer<GeneralizedLinearRegression> more) {
    Dataset<Row> data = data();
    List<GeneralizedLinearRegressionModel> models =
        Stream.of(new ProxGeneralizedLinearRegression(), new GeneralizedLinearRegression())
            .map(
                estimator -> {
                  more.accept(set(estimator, pair));
                  return estimator.fit(data);
                })
            .toList();
    GeneralizedLinearRegressionModel ours = models.get(0);
    GeneralizedLinearRegressionModel theirs = models.get(1);
    assertThat(ours.coefficients().toArray())
        .containsExactly(theirs.coefficients().toArray(), within(1e-6));
    assertThat(ours.intercept()).isCloseTo(theirs.intercept(), within(1e-6));
    assertThat(ours.predict(Vectors.dense(0.5, 2)))
        .isCloseTo(theirs.predict(Vectors.dense(0.5, 2)), withinPercentage(1e-3));
    assertThat(ProxSummary.of(ours).converged()).isTrue();
    assertThat(ProxSummary.of(ours).warnings())
        .hasSize(NONCONVEX.contains(pair) ? 1 : 0)
        .allMatch(warning -> warning.contains("MLlib's own solver"));
    return models;
  }

  private static double[] figures(GeneralizedLinearRegressionModel model) {
    GeneralizedLinearRegressionTrainingSummary summary = model.summary();
    DoubleStream single =
        DoubleStream.of(
            summary.deviance(),
            summary.nullDeviance(),
            summary.dispersion(),
            (double) summary.residualDegreeOfFreedom(),
            model.getFamily().equals("tweedie") ? 0 : summary.aic());
    return DoubleStream.concat(
            single,
            Stream.of(summary.coefficientStandardErrors(), summary.tValues(), summary.pValues())
                .flatMapToDouble(Arrays::stream))
        .toArray();
  }

  private static void haveOneSummary(List<GeneralizedLinearRegressionModel> models) {
    double[] ours = figures(models.get(0));
    double[] theirs = figures(models.get(1));
    assertThat(ours).hasSameSizeAs(theirs);
    for (int f = 0; f < ours.length; f++) {
      assertThat(ours[f])
          .as("figure %d", f)
          .isCloseTo(theirs[f], within(1e-5 * Math.abs(theirs[f]) + 1e-9));
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("pairs")
  void modelsAndSummariesAgree(String pair) {
    haveOneSummary(agree(pair, estimator -> {}));
  }

  @Tag("thorough")
  @ParameterizedTest
  @MethodSource("pairs")
  void theyAgreeUnderRegParamWithOffsets(String pair) {
    haveOneSummary(agree(pair, estimator -> estimator.setRegParam(0.05).setOffsetCol("offset")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gaussian identity",
        "binomial cloglog",
        "gamma inverse",
        "tweedie 1.5 0",
        "gaussian log"
      })
  void regParamKeepsItsMeaning(String pair) {
    agree(pair, estimator -> estimator.setRegParam(0.05).setOffsetCol("offset"));
  }

  @Test
  void sharesOfTrialsAreLabelsToo() {
    haveOneSummary(
        agree(
            "binomial probit", estimator -> estimator.setLabelCol("share").setFitIntercept(false)));
  }

  @Test
  void theTableIsMllibsAndComesAsADataFrame() {
    Dataset<Row> data = data();
    ProxSummary ours =
        ProxSummary.of(
            set(new ProxGeneralizedLinearRegression(), "gamma log")
                .setStandardErrors("model")
                .fit(data));
    GeneralizedLinearRegressionTrainingSummary theirs =
        set(new GeneralizedLinearRegression(), "gamma log").fit(data).summary();
    List<Row> table = ours.coefficients(spark()).collectAsList();
    assertThat(table)
        .extracting(row -> row.<String>getAs("feature"))
        .containsExactly("(intercept)", "features[0]", "features[1]");
    for (int j = 0; j < 3; j++) {
      assertThat(table.get((j + 1) % 3).<Double>getAs("std_error"))
          .isCloseTo(theirs.coefficientStandardErrors()[j], withinPercentage(1e-3));
      assertThat(table.get((j + 1) % 3).<Double>getAs("p_value"))
          .isCloseTo(theirs.pValues()[j], within(1e-6));
    }
    assertThat(new double[] {ours.deviance(), ours.nullDeviance(), ours.dispersion(), ours.aic()})
        .containsExactly(
            new double[] {
              theirs.deviance(), theirs.nullDeviance(), theirs.dispersion(), theirs.aic()
            },
            within(1e-4));
  }

  /**
   * Each feature marks one row, so under L2 alone its coefficient solves 1 − y·exp(−w) + nλw = 0.
   */
  @Test
  void thereIsNoLimitOnFeatures() {
    int width = 5000;
    Dataset<Row> data =
        spark()
            .createDataFrame(
                IntStream.range(0, width)
                    .mapToObj(
                        j ->
                            RowFactory.create(
                                2 * Math.E, Vectors.sparse(width, new int[] {j}, new double[] {1})))
                    .toList(),
                new StructType()
                    .add("label", DataTypes.DoubleType)
                    .add("features", SQLDataTypes.VectorType()));
    ProxGeneralizedLinearRegression gamma =
        new ProxGeneralizedLinearRegression()
            .setFamily("gamma")
            .setLink("log")
            .setFitIntercept(false)
            .setRegParam(1.0 / width);
    assertThat(
            Arrays.stream(gamma.fit(data).coefficients().toArray())
                .map(w -> Math.abs(w - 1))
                .max()
                .orElseThrow())
        .isLessThan(1e-3);
    assertThatThrownBy(() -> gamma.setLink("identity").fit(data))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("not convex", "4096");
  }

  /** The best line through these counts would fall below zero. */
  @Test
  void aMeanThatIsHeldAtZeroIsWarnedOf() {
    GeneralizedLinearRegressionModel model =
        new ProxGeneralizedLinearRegression()
            .setFamily("poisson")
            .setLink("identity")
            .fit(
                frame(
                    new double[] {0, 0},
                    new double[] {0, 1},
                    new double[] {3, 2},
                    new double[] {9, 3}));
    assertThat(model.intercept()).isCloseTo(0, within(1e-6));
    assertThat(model.coefficients().apply(0)).isCloseTo(12.0 / 6, within(1e-4));
    assertThat(ProxSummary.of(model).warnings())
        .anyMatch(warning -> warning.contains("only a positive margin"));
  }

  @Test
  void whatAFamilyCannotTakeIsRefusedByName() {
    Dataset<Row> data = data();
    Map.of(
            set(new ProxGeneralizedLinearRegression(), "gamma log").setLabelCol("count"),
            "labels above 0",
            set(new ProxGeneralizedLinearRegression(), "binomial logit").setLabelCol("count"),
            "from 0 to 1",
            set(new ProxGeneralizedLinearRegression(), "gaussian log").setL1(0.1),
            "cannot take l1",
            set(new ProxGeneralizedLinearRegression(), "gamma log").setNegativeBinomial(true),
            "poisson family",
            set(new ProxGeneralizedLinearRegression(), "gamma log")
                .setL1(0.1)
                .setStandardErrors("robust"),
            "standardErrors cannot be combined with l1",
            set(new ProxGeneralizedLinearRegression(), "gamma log").setClassWeight("balanced"),
            "classWeight",
            set(new ProxGeneralizedLinearRegression(), "gamma log")
                .setLowerBoundsByName(new String[] {"feature[0]=0"}),
            "Did you mean \"features[0]\"")
        .forEach(
            (estimator, words) ->
                assertThatThrownBy(() -> estimator.fit(data))
                    .isInstanceOf(InvalidInputException.class)
                    .hasMessageContaining(words));
  }
}
