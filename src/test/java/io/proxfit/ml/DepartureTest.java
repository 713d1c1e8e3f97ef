package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.option.LossKind;
import io.proxfit.synthetic.Clicks;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.SparkTest;
import io.proxfit.testing.Tables;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each difference from MLlib that the manual lists, on both sides. */
class DepartureTest extends SparkTest {
  private Dataset<Row> changed(double[][] rows, UnaryOperator<double[]> change) {
    return frame(Arrays.stream(rows).map(change).toArray(double[][]::new));
  }

  @ParameterizedTest
  @CsvSource({"0.01, 0.5"})
  void defaultsComeCloserToTheOptimumThanMllibs(double regParam, double mix) {
    assertCloser(frame(new Clicks(150, 6, LossKind.LOGISTIC, 3), 2000), regParam, mix);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"0.01, 0", "0.001, 0"})
  void defaultsComeCloserToTheOptimumThanMllibsInFurtherCases(double regParam, double mix) {
    defaultsComeCloserToTheOptimumThanMllibs(regParam, mix);
  }

  @ParameterizedTest
  @CsvSource({"a9a.train.svm"})
  void theyDoOnCensusRowsToo(String file) {
    Dataset<Row> rows = spark().read().format("libsvm").load(SharedData.file(file).toString());
    assertCloser(rows.limit(2000).selectExpr("(label + 1) / 2 AS label", "features"), 0.01, 0);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({"a9a.test.svm"})
  void theyDoOnCensusRowsTooInFurtherCases(String file) {
    theyDoOnCensusRowsToo(file);
  }

  private static void assertCloser(Dataset<Row> rows, double regParam, double mix) {
    Dataset<Row> data = rows.coalesce(1).cache();
    LogisticRegression mllib =
        new LogisticRegression().setRegParam(regParam).setElasticNetParam(mix);
    Vector theirs = mllib.fit(data).coefficients();
    Vector exact = mllib.setTol(0).setMaxIter(500).fit(data).coefficients();
    Vector own =
        new ProxLogisticRegression()
            .setRegParam(regParam)
            .setElasticNetParam(mix)
            .fit(data)
            .coefficients();
    System.out.printf(
        Locale.ROOT, "Off by %.1e, and MLlib by %.1e%n", error(own, exact), error(theirs, exact));
    assertThat(error(own, exact)).isLessThanOrEqualTo(error(theirs, exact));
    data.unpersist();
  }

  private static double error(Vector found, Vector exact) {
    return IntStream.range(0, exact.size())
        .mapToDouble(j -> Math.abs(found.apply(j) - exact.apply(j)))
        .max()
        .orElseThrow();
  }

  @Test
  void aConstantFeatureStandsInForTheIntercept() {
    double[][] rows = Tables.quantities(100);
    double intercept = new LinearRegression().fit(frame(rows)).intercept();
    Dataset<Row> data = changed(rows, row -> new double[] {row[0], row[1], row[2], 2});
    assertThat(new LinearRegression().setFitIntercept(false).fit(data).coefficients().apply(2))
        .isZero();
    assertThat(new ProxLinearRegression().setFitIntercept(false).fit(data).coefficients().apply(2))
        .isCloseTo(intercept / 2, within(1e-9));
  }

  @Test
  void aFeatureThatVariesByRoundingGetsNoCoefficient() {
    Dataset<Row> data =
        changed(
            Tables.classes(200),
            row -> new double[] {row[0], row[2], row[1] > 0 ? 0.3 : 0.1 + 0.2});
    assertThat(Math.abs(new LogisticRegression().fit(data).coefficients().apply(1)))
        .isGreaterThan(1e12);
    assertThat(new ProxLogisticRegression().fit(data).coefficients().apply(1)).isZero();
  }

  @Test
  void linearRegressionsHistoryIsInTheLabelsUnits() {
    double[][] rows = Tables.quantities(100);
    Dataset<Row> data = frame(rows);
    LinearRegressionModel own = new ProxLinearRegression().fit(data);
    LinearRegressionModel theirs = new LinearRegression().setSolver("l-bfgs").fit(data);
    double mean = Arrays.stream(rows).mapToDouble(row -> row[0]).average().orElseThrow();
    double variance =
        Arrays.stream(rows).mapToDouble(row -> Math.pow(row[0] - mean, 2)).sum() / (100 - 1);
    double halfSquare = theirs.summary().meanSquaredError() / 2;
    assertThat(last(own.summary().objectiveHistory())).isCloseTo(halfSquare, within(1e-8));
    assertThat(last(theirs.summary().objectiveHistory()))
        .isCloseTo(halfSquare / variance, within(1e-8));
    assertThat(new LinearRegression().fit(data).summary().objectiveHistory()).containsExactly(0);
  }

  private static double last(double[] history) {
    return history[history.length - 1];
  }

  @Test
  void copiesUnderTheLassoHaveMllibsSum() {
    Dataset<Row> data = changed(Tables.classes(200), row -> new double[] {row[0], row[1], row[1]});
    Vector theirs =
        new LogisticRegression().setRegParam(0.01).setElasticNetParam(1).fit(data).coefficients();
    Vector own =
        new ProxLogisticRegression()
            .setRegParam(0.01)
            .setElasticNetParam(1)
            .fit(data)
            .coefficients();
    assertThat(own.apply(0) + own.apply(1)).isCloseTo(2 * theirs.apply(0), within(1e-4));
  }

  @Test
  void aClassWithoutRowsChangesOnlyTheIntercepts() {
    Dataset<Row> data = changed(Tables.classes(200), row -> new double[] {2 * row[0], row[1]});
    LogisticRegressionModel theirs = new LogisticRegression().setRegParam(0.1).fit(data);
    LogisticRegressionModel own = new ProxLogisticRegression().setRegParam(0.1).fit(data);
    Vector x = data.first().getAs("features");
    assertThat(own.predictProbability(x).toArray())
        .containsExactly(theirs.predictProbability(x).toArray(), within(1e-4));
    assertThat(own.interceptVector().apply(1)).isLessThan(-50);
  }

  @Test
  void labelsThatMllibRefusesAreFitted() {
    Dataset<Row> zeros = frame(new double[] {0, 1}, new double[] {0, 2});
    assertThatIllegalArgumentException().isThrownBy(() -> new LinearSVC().fit(zeros));
    Vector x = zeros.first().getAs("features");
    assertThat(new ProxLinearSVC().fit(zeros).predict(x)).isZero();

    Dataset<Row> ones = frame(new double[] {1, 1}, new double[] {1, 2});
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new LinearRegression().setFitIntercept(false).setRegParam(1).fit(ones));
    assertThat(
            new ProxLinearRegression().setFitIntercept(false).setRegParam(1).fit(ones).predict(x))
        .isStrictlyBetween(0.0, 0.6);
  }
}
