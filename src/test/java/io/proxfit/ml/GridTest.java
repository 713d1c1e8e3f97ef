package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.option.LossKind;
import io.proxfit.synthetic.Measurements;
import io.proxfit.testing.SparkTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.ml.tuning.TrainValidationSplit;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** The settings of a grid share their cached rows, and give what each would alone. */
class GridTest extends SparkTest {
  private static final Measurements DATA = new Measurements(5, LossKind.LOGISTIC, 1);
  private static final double[] STRENGTHS = {0.01, 0.3, 0.1};

  private long loads(Runnable work) throws Exception {
    AtomicInteger loads = new AtomicInteger();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            loads.addAndGet(
                job.properties().getProperty("spark.job.description", "").endsWith("loading rows")
                    ? 1
                    : 0);
          }
        };
    sc().addSparkListener(listener);
    work.run();
    sc().listenerBus().waitUntilEmpty();
    sc().removeSparkListener(listener);
    assertThat(jsc().getPersistentRDDs()).isEmpty();
    return loads.get();
  }

  private static double[] coefficients(Model<?> model) {
    return ((LogisticRegressionModel) model).coefficients().toArray();
  }

  @Test
  void aGridLoadsOnceAndStartsFromNeighbours() throws Exception {
    Dataset<Row> data = frame(DATA, 300);
    List<Estimator<?>> settings =
        Arrays.stream(STRENGTHS)
            .<Estimator<?>>mapToObj(strength -> new ProxLogisticRegression().setRegParam(strength))
            .toList();
    List<Model<?>> models = new ArrayList<>();
    assertThat(loads(() -> models.addAll(Grid.fit(settings, data)))).isOne();
    for (int s = 0; s < STRENGTHS.length; s++) {
      LogisticRegressionModel stock =
          new LogisticRegression().setRegParam(STRENGTHS[s]).setTol(1e-12).fit(data);
      assertThat(coefficients(models.get(s))).containsExactly(coefficients(stock), within(1e-5));
      // The strongest penalty goes first, and alone starts where MLlib does.
      assertThat(
              ((LogisticRegressionModel) models.get(s)).summary().objectiveHistory()[0]
                  < stock.summary().objectiveHistory()[0] - 1e-6)
          .isEqualTo(s != 1);
    }
  }

  @Test
  void aSettingWithItsOwnBudgetOrRowsGetsNothingFromTheOthers() {
    Dataset<Row> data = frame(DATA, 300).selectExpr("label", "1 - label AS other", "features");
    List<Estimator<?>> settings =
        List.of(
            new ProxLogisticRegression().setRegParam(0.3),
            new ProxLogisticRegression().setRegParam(0.2).setMaxIter(1),
            new ProxLogisticRegression().setRegParam(0.1).setLabelCol("other"),
            new ProxLogisticRegression()
                .setRegParam(0.05)
                .setLabelCol("other")
                .setFitIntercept(false));
    List<Model<?>> models = Grid.fit(settings, data);
    for (int s = 0; s < settings.size(); s++) {
      assertThat(coefficients(models.get(s)))
          .containsExactly(coefficients(settings.get(s).fit(data)));
    }
  }

  @Test
  void sparksTunersLoadEachFoldOnceAndKeepNothing() throws Exception {
    Dataset<Row> data = frame(DATA, 300);
    ProxLogisticRegression own = new ProxLogisticRegression();
    LogisticRegression stock = new LogisticRegression().setTol(1e-12);
    List<CrossValidatorModel> tuned = new ArrayList<>();
    assertThat(loads(() -> tuned.add(validator(own).fit(data)))).isEqualTo(2 + 1);
    assertThat(tuned.get(0).avgMetrics())
        .containsExactly(validator(stock).fit(data).avgMetrics(), within(1e-3));
    TrainValidationSplit split =
        new TrainValidationSplit()
            .setEstimator(own)
            .setEvaluator(new BinaryClassificationEvaluator())
            .setEstimatorParamMaps(grid(own));
    assertThat(loads(() -> split.fit(data))).isEqualTo(1 + 1);
    assertThat(loads(() -> Arrays.stream(grid(own)).forEach(setting -> own.fit(data, setting))))
        .isEqualTo(STRENGTHS.length);
  }

  private static ParamMap[] grid(LogisticRegression estimator) {
    return new ParamGridBuilder().addGrid(estimator.regParam(), STRENGTHS).build();
  }

  private static CrossValidator validator(LogisticRegression estimator) {
    return new CrossValidator()
        .setEstimator(estimator)
        .setEvaluator(new BinaryClassificationEvaluator())
        .setNumFolds(2)
        .setSeed(1)
        .setEstimatorParamMaps(grid(estimator));
  }
}
