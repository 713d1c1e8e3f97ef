package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.InvalidInputException;
import io.proxfit.loss.Loss;
import io.proxfit.option.LossKind;
import io.proxfit.penalty.Penalty;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Measurements;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.Oracle;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.PredictionModel;
import org.apache.spark.ml.Predictor;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionTrainingSummary;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.ml.util.HasTrainingSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Spark ML's conventions, and what the estimators add to them. */
class ConventionsTest extends SparkTest {
  private static final Synthetic DATA = new Measurements(4, LossKind.LOGISTIC, 1);

  @TempDir Path scratch;

  static Stream<Arguments> estimators() {
    return Stream.of(
        Arguments.of(
            new ProxLogisticRegression()
                .setRegParam(0.1)
                .setGroups(new int[] {1, 1, 2, 2})
                .setGroupLasso(0.01),
            new LogisticRegression()),
        Arguments.of(
            new ProxLinearRegression()
                .setRegParam(0.1)
                .setPenaltyFactors(new double[] {0, 1, 1, 2}),
            new LinearRegression()),
        Arguments.of(new ProxLinearSVC().setRegParam(0.1).setPartitions(3), new LinearSVC()),
        Arguments.of(
            new ProxPoissonRegression().setRegParam(0.1).setL1(0.01),
            new GeneralizedLinearRegression()));
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void everyParameterOfMllibsIsThereWithItsDefault(
      Predictor<?, ?, ?> own, Predictor<?, ?, ?> mllib) {
    for (Param<?> param : mllib.params()) {
      assertThat(own.hasParam(param.name())).isTrue();
      if (!(own instanceof ProxPoissonRegression && param.name().equals("family"))) {
        assertThat((Object) own.getDefault(own.getParam(param.name())))
            .isEqualTo(mllib.getDefault(param));
      }
    }
    assertThat(own.params())
        .allMatch(param -> param.parent().equals(own.uid()) && !param.doc().isEmpty());
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void copiesAndSavedPipelinesFitTheSameModel(Predictor<?, ?, ?> own) throws IOException {
    Dataset<Row> data = frame(DATA, 200);
    PredictionModel<?, ?> model = own.fit(data);
    assertThat(model.uid()).isEqualTo(own.uid());
    assertThat(model.parent()).isSameAs(own);
    assertThat(((HasTrainingSummary<?>) model).hasSummary()).isTrue();
    assertThat(own.copy(ParamMap.empty())).hasSameClassAs(own);
    assertThat(own.copy(ParamMap.empty()).explainParams().replaceAll("@\\w+", ""))
        .isEqualTo(own.explainParams().replaceAll("@\\w+", ""));
    assertThat(model.transform(data).columns())
        .containsExactlyInAnyOrder(own.transformSchema(data.schema()).fieldNames());
    new Pipeline().setStages(new PipelineStage[] {own}).save(scratch + "/unfitted");
    Pipeline.load(scratch + "/unfitted").fit(data).save(scratch + "/fitted");
    assertThat(
            MllibModels.matrix(MllibModels.coefficientsOf(PipelineModel.load(scratch + "/fitted")))
                .toArray())
        .containsExactly(
            MllibModels.matrix(MllibModels.coefficientsOf(model)).toArray(), within(1e-9));
  }

  @ParameterizedTest
  @MethodSource("estimators")
  void badRowsAndSchemasAreRefusedByName(Predictor<?, ?, ?> own) {
    Dataset<Row> data = frame(DATA, 20);
    assertThatThrownBy(() -> own.fit(data.drop("label")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("label");
    assertThatThrownBy(() -> own.fit(data.limit(0)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("no rows");
    assertThatThrownBy(() -> own.fit(frame(new double[] {1, Double.NaN, 0, 0, 0})))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("\"features\" holds NaN");
    assertThatThrownBy(
            () ->
                own.fit(
                    data.withColumn("w", functions.lit(-1)),
                    new ParamMap().put(own.getParam("weightCol"), "w")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("negative weight");
  }

  @Test
  void whatIsNotSupportedIsRefusedByName() {
    Dataset<Row> data = frame(DATA, 20);
    assertThatThrownBy(() -> new ProxLinearRegression().setLoss("huber").fit(data))
        .hasMessageContaining("epsilon");
    assertThatThrownBy(() -> new ProxPoissonRegression().setFamily("gamma").fit(data))
        .hasMessageContaining("family");
    assertThatThrownBy(() -> new ProxPoissonRegression().setLink("sqrt").fit(data))
        .hasMessageContaining("link");
    assertThatThrownBy(
            () ->
                new ProxLogisticRegression().setLowerBoundsOnIntercepts(Vectors.dense(0)).fit(data))
        .hasMessageContaining("lowerBoundsOnIntercepts");
    assertThatThrownBy(
            () -> new ProxPoissonRegression().fit(frame(new double[] {-1, 1}, new double[] {1, 2})))
        .hasMessageContaining("negative count");
  }

  @Test
  void crossValidatorPrefersTheUsefulModel() {
    ProxLogisticRegression estimator = new ProxLogisticRegression().setElasticNetParam(1);
    CrossValidatorModel tuned =
        new CrossValidator()
            .setEstimator(estimator)
            .setEvaluator(new BinaryClassificationEvaluator())
            .setNumFolds(2)
            .setParallelism(2)
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(estimator.l1(), new double[] {10, 0.001}).build())
            .fit(frame(DATA, 300));
    assertThat(tuned.avgMetrics()[0]).isEqualTo(0.5);
    assertThat(((LogisticRegressionModel) tuned.bestModel()).coefficients().numNonzeros())
        .isPositive();
  }

  @Test
  void summariesMatchMllibs() {
    Dataset<Row> data = frame(DATA, 200);
    assertThat(new ProxLogisticRegression().fit(data).binarySummary().areaUnderROC())
        .isCloseTo(new LogisticRegression().fit(data).binarySummary().areaUnderROC(), within(1e-3));
    LinearRegressionTrainingSummary own = new ProxLinearRegression().fit(data).summary();
    LinearRegressionTrainingSummary theirs = new LinearRegression().fit(data).summary();
    assertThat(own.r2()).isCloseTo(theirs.r2(), within(1e-9));
    assertThat(own.pValues()).containsExactly(theirs.pValues(), within(1e-7));
  }

  @Test
  void oneClassGivesMllibsModel() {
    Dataset<Row> data = frame(new double[] {1, 1}, new double[] {1, 2});
    assertThat(new ProxLogisticRegression().fit(data).intercept())
        .isEqualTo(new LogisticRegression().fit(data).intercept());
  }

  @Test
  void poissonTakesMoreFeaturesThanMllib() {
    GeneralizedLinearRegressionModel model =
        new ProxPoissonRegression()
            .setL2(0.01)
            .fit(frame(new Clicks(10_000, 30, LossKind.POISSON, 1), 500));
    assertThat(model.numFeatures()).isEqualTo(10_000);
    assertThat(ProxSummary.of(model).dualityGap())
        .isLessThan(1e-6 * Math.abs(ProxSummary.of(model).objective()));
  }

  /** L1, as a user would write it. */
  public record Absolute() implements Penalty {
    @Override
    public double value(double[][] u) {
      return Arrays.stream(u[0]).map(Math::abs).sum();
    }

    @Override
    public void prox(double[][] u, double step) {
      Arrays.setAll(u[0], j -> Math.signum(u[0][j]) * Math.max(0, Math.abs(u[0][j]) - step));
    }
  }

  /** The squared loss; with {@code sign} −1 its slope points uphill. */
  private record Parabola(double sign) implements Loss {
    @Override
    public double value(double margin, double label) {
      return (margin - label) * (margin - label) / 2;
    }

    @Override
    public double slope(double margin, double label) {
      return sign * (margin - label);
    }

    @Override
    public double curvature(double margin, double label) {
      return 1;
    }
  }

  @Test
  void aUsersLossAndPenaltyGiveMllibsLasso() throws IOException {
    Dataset<Row> data = frame(new Measurements(4, LossKind.SQUARED, 1), 200);
    new ProxLinearRegression()
        .setCustomPenalty(new Absolute())
        .setCustomStrength(0.2)
        .setTol(1e-12)
        .save(scratch + "/saved");
    assertThat(
            ProxLinearRegression.load(scratch + "/saved")
                .setCustomLoss(new Parabola(1))
                .fit(data)
                .coefficients()
                .toArray())
        .containsExactly(
            new LinearRegression()
                .setSolver("l-bfgs")
                .setElasticNetParam(1)
                .setRegParam(0.2)
                .setTol(1e-12)
                .fit(data)
                .coefficients()
                .toArray(),
            within(1e-5));
  }

  @Test
  void aSearchThatStallsSaysSo() {
    ProxSummary summary =
        ProxSummary.of(
            new ProxLinearRegression().setCustomLoss(new Parabola(-1)).fit(frame(DATA, 50)));
    assertThat(summary.converged()).isFalse();
    assertThat(summary.stopReason()).isEqualTo("stalled");
  }

  @Test
  void severalTargetsShareALowRank() {
    Dataset<Row> data =
        frame(new Measurements(4, LossKind.SQUARED, 1), 200)
            .withColumn("twice", functions.expr("2 * label + rand(1) / 10"));
    List<LinearRegressionModel> models =
        new ProxLinearRegression().setNuclear(0.1).fitTargets(data, "label", "twice");
    double[] values =
        Oracle.singularValues(
            models.stream().map(model -> model.coefficients().toArray()).toArray(double[][]::new));
    assertThat(values[0]).isGreaterThan(0.5);
    assertThat(values[1]).isLessThan(1e-10);
  }

  @Test
  void pathsAndHistoriesAreDataFrames() {
    Dataset<Row> data = frame(DATA, 200);
    ProxPath<LogisticRegressionModel> path = new ProxLogisticRegression().fitPath(data, 5, 2);
    assertThat(path.table().count()).isEqualTo(5);
    assertThat(path.models().get(0).coefficients().numNonzeros()).isZero();
    LogisticRegressionModel warm =
        new ProxLogisticRegression()
            .setRegParam(0.1)
            .setWarmStart(new LogisticRegression().setRegParam(0.1).setTol(1e-12).fit(data))
            .fit(data);
    assertThat(ProxSummary.of(warm).history(spark()).count()).isBetween(1L, 3L);
  }
}
