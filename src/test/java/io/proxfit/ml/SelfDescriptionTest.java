package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.InvalidInputException;
import io.proxfit.testing.SparkTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a model says about itself is true of it, and a fit sees the rows that MLlib would. */
class SelfDescriptionTest extends SparkTest {
  @TempDir Path scratch;

  private Dataset<Row> rows() {
    return frame(Tables.quantities(200))
        .selectExpr(
            "features",
            "label AS y",
            "double(label > 1) AS label",
            "double(floor(exp(label / 2))) AS visits",
            "sin(9 * label) - 2 AS off",
            "1.3 + cos(7 * label) AS w");
  }

  @Test
  void anOffsetIsUsedOrRefused() {
    Dataset<Row> data = rows();
    for (Estimator<?> each :
        List.<Estimator<?>>of(
            new ProxLogisticRegression().setOffsetCol("off"),
            new ProxLinearRegression().setOffsetCol("off"),
            new ProxLinearSVC().setOffsetCol("off"))) {
      assertThatThrownBy(() -> each.fit(data))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("ProxGeneralizedLinearRegression");
    }
    // With an intercept, the fitted probabilities add up to the labels.
    Row means =
        new ProxGeneralizedLinearRegression()
            .setFamily("binomial")
            .setOffsetCol("off")
            .fit(data)
            .transform(data)
            .selectExpr("avg(prediction)", "avg(label)")
            .first();
    assertThat(means.getDouble(0)).isCloseTo(means.getDouble(1), within(1e-6));
  }

  @Test
  void aNegativeBinomialModelGivesNoPoissonFigures() throws IOException {
    Dataset<Row> data = rows();
    GeneralizedLinearRegressionModel model =
        new ProxGeneralizedLinearRegression()
            .setFamily("poisson")
            .setNegativeBinomial(true)
            .setLabelCol("visits")
            .fit(data);
    assertThat(model.hasSummary()).isFalse();
    assertThatThrownBy(() -> model.copy(ParamMap.empty()).evaluate(data))
        .hasMessageContaining("Poisson's figures");
    model.save(scratch + "/model");
    assertThat(GeneralizedLinearRegressionModel.load(scratch + "/model").coefficients())
        .isEqualTo(model.coefficients());
  }

  @Test
  void bothSummariesGiveTheErrorsThatWereAskedFor() {
    ProxGeneralizedLinearRegression counts =
        new ProxGeneralizedLinearRegression().setFamily("poisson").setLabelCol("visits");
    GeneralizedLinearRegressionModel poisson = counts.setStandardErrors("robust").fit(rows());
    LinearRegressionModel linear =
        new ProxLinearRegression().setLabelCol("visits").setStandardErrors("robust").fit(rows());
    assertThat(poisson.summary().coefficientStandardErrors())
        .containsExactly(interceptLast(poisson), within(1e-9));
    assertThat(linear.summary().coefficientStandardErrors())
        .containsExactly(interceptLast(linear), within(1e-9));
  }

  private double[] interceptLast(Model<?> model) {
    List<Row> table = new ArrayList<>(ProxSummary.of(model).coefficients(spark()).collectAsList());
    Collections.rotate(table, -1);
    return table.stream().mapToDouble(row -> row.<Double>getAs("std_error")).toArray();
  }

  @Test
  void fractionalWeightsGiveOneAic() {
    GeneralizedLinearRegressionModel model =
        new ProxGeneralizedLinearRegression()
            .setFamily("binomial")
            .setWeightCol("w")
            .setStandardErrors("model")
            .fit(rows());
    double stock =
        new GeneralizedLinearRegression()
            .setFamily("binomial")
            .setWeightCol("w")
            .fit(rows())
            .summary()
            .aic();
    assertThat(model.summary().aic()).isCloseTo(stock, within(1e-4));
    assertThat(ProxSummary.of(model).aic()).isCloseTo(stock, within(1e-4));
  }

  @Test
  void parametersThatFitNothingAreRefused() {
    ProxLogisticRegression started = new ProxLogisticRegression();
    started.set(started.initialIntercepts(), Vectors.dense(new double[] {1}));
    Map<String, ProxLogisticRegression> cases =
        Map.of(
            "thresholds", new ProxLogisticRegression().setThresholds(new double[] {1, 2, 3}),
            "initialIntercepts", started,
            "workers", new ProxLogisticRegression().setWorkers(2),
            "stepSize", new ProxLogisticRegression().setStepSize(0.1),
            "chooseBy", new ProxLogisticRegression().setChooseBy("auc"));
    cases.forEach(
        (name, estimator) ->
            assertThatThrownBy(() -> estimator.fit(rows()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageStartingWith(name));
  }

  /**
   * Only the legacy parser reads 1/1/2020 by this format. The label's mean over all rows is 49.5.
   */
  @Test
  void tasksRunUnderTheSessionsSettings() throws IOException {
    Path file =
        Tables.lines(
            scratch, "d,x,label", 100, i -> (1 + i % 12) + "/" + (1 + i % 28) + "/2020,0," + i);
    SparkSession session = spark().newSession();
    session.conf().set("spark.sql.legacy.timeParserPolicy", "LEGACY");
    Dataset<Row> data =
        new VectorAssembler()
            .setInputCols(new String[] {"x"})
            .setOutputCol("features")
            .transform(
                session
                    .read()
                    .schema("d date, x double, label double")
                    .option("header", true)
                    .option("dateFormat", "MM/dd/yyyy")
                    .csv(file.toString())
                    .where("d >= '2020-01-01'")
                    .dropDuplicates());
    assertThat(new ProxLinearRegression().fit(data).intercept()).isCloseTo(49.5, within(1e-9));
    assertThat(jsc().getLocalProperty("spark.sql.legacy.timeParserPolicy")).isNull();
  }

  @Test
  void settingPartitionsComputesAShuffledInputOnce() {
    LongAccumulator calls = jsc().sc().longAccumulator();
    UDF1<Double, Double> counted =
        label -> {
          calls.add(1);
          return label;
        };
    Dataset<Row> data =
        frame(Tables.quantities(100))
            .repartition(2)
            .withColumn(
                "label", functions.udf(counted, DataTypes.DoubleType).apply(functions.col("label")))
            .dropDuplicates("label");
    new ProxLinearRegression().setPartitions(5).fit(data);
    assertThat(calls.value()).isEqualTo(100);
  }
}
