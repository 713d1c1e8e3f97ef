package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The estimators reach what the command does, which is tested on its own. */
class ModellingTest extends SparkTest {
  @TempDir Path scratch;
  private Path file;
  private Dataset<Row> data;

  @BeforeEach
  void generate() {
    file = scratch.resolve("policies.csv");
    Cli.succeed("generate", "insurance", "--rows", 600, "--output", file);
    data =
        new VectorAssembler()
            .setInputCols(new String[] {"driver_age", "bonus_years"})
            .setOutputCol("features")
            .transform(
                spark()
                    .read()
                    .option("header", true)
                    .option("inferSchema", true)
                    .csv(file.toString())
                    .selectExpr("*", "sign(claims) AS label", "region = 'city' AS held"));
  }

  private Cli.Trained command(Object... options) throws IOException {
    return Cli.train(scratch, file, "--features", "driver_age,bonus_years", List.of(options));
  }

  @Test
  void negativeBinomialCountsWithClusteredErrors() throws IOException {
    ProxSummary summary =
        ProxSummary.of(
            new ProxGeneralizedLinearRegression()
                .setFamily("poisson")
                .setNegativeBinomial(true)
                .setLabelCol("cost")
                .setStandardErrors("cluster:region")
                .fit(data));
    JsonNode report =
        command(
                "--label",
                "cost",
                "--loss",
                "negative-binomial",
                "--standard-errors",
                "cluster:region")
            .report();
    assertThat(summary.dispersion())
        .isCloseTo(report.get("dispersion").asDouble(), withinPercentage(1e-3));
    Row age = summary.coefficients(spark()).where("feature = 'driver_age'").first();
    assertThat(age.<Double>getAs("std_error"))
        .isCloseTo(report.at("/coefficients/1/std_error").asDouble(), withinPercentage(1e-2));
    assertThat(summary.warnings()).anyMatch(warning -> warning.contains("only 5 clusters"));
  }

  /** With both coefficients held at 0, balanced classes have the log-odds 0. */
  @Test
  void balancedClassesAndBoundsByName() {
    LogisticRegressionModel model =
        new ProxLogisticRegression()
            .setClassWeight("balanced")
            .setLowerBoundsByName(new String[] {"*=0"})
            .setUpperBoundsByName(new String[] {"driver_age=0", "bonus_years=0"})
            .fit(data);
    assertThat(model.coefficients().toArray()).containsOnly(0);
    assertThat(model.intercept()).isCloseTo(0, within(1e-6));
  }

  @Test
  void logisticErrorsAreThoseOfMllibsBinomialFamily() {
    ProxSummary summary =
        ProxSummary.of(new ProxLogisticRegression().setStandardErrors("model").fit(data));
    double[] theirs =
        new GeneralizedLinearRegression()
            .setFamily("binomial")
            .setTol(1e-10)
            .fit(data)
            .summary()
            .coefficientStandardErrors();
    assertThat(
            summary.coefficients(spark()).collectAsList().stream()
                .mapToDouble(row -> row.<Double>getAs("std_error"))
                .toArray())
        .containsExactly(new double[] {theirs[2], theirs[0], theirs[1]}, within(1e-6));
  }

  @Test
  void markedRowsChooseByTheirAuc() {
    ProxPath<LogisticRegressionModel> path =
        new ProxLogisticRegression()
            .setValidationIndicatorCol("held")
            .setChooseBy("auc")
            .setL1Shares(new double[] {0.5, 1})
            .fitPath(data, 2, 0);
    List<Row> table = path.table().collectAsList();
    assertThat(table)
        .extracting(row -> row.<Double>getAs("l1Share"))
        .containsExactly(0.5, 0.5, 1.0, 1.0);
    LogisticRegressionModel last = path.models().get(3);
    assertThat(table.get(3).<Double>getAs("score"))
        .isCloseTo(
            new BinaryClassificationEvaluator()
                .setNumBins(0)
                .evaluate(last.transform(data.where("held"))),
            within(1e-9));
    assertThat(last.summary().predictions().count()).isEqualTo(data.where("NOT held").count());
  }

  @Test
  void aColumnMakesTheFolds() throws IOException {
    Row last =
        new ProxGeneralizedLinearRegression()
            .setFamily("tweedie")
            .setVariancePower(1.5)
            .setLinkPower(0)
            .setLabelCol("cost")
            .setStandardization(true)
            .setFoldCol("vehicle")
            .fitPath(data, 2, 0)
            .table()
            .collectAsList()
            .get(1);
    JsonNode report =
        command("--label", "cost", "--loss", "tweedie", "--path", 2, "--fold-column", "vehicle")
            .report();
    assertThat(last.<Double>getAs("score"))
        .isCloseTo(report.at("/path/1/score").asDouble(), withinPercentage(1e-3));
  }
}
