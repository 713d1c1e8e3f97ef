package io.proxfit.solver.newton;

import static io.proxfit.option.ModelOptions.FOLDS;
import static io.proxfit.option.ModelOptions.PATH;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.ml.ProxLinearRegression;
import io.proxfit.ml.ProxLinearSVC;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.selection.PathSearch;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Measurements;
import io.proxfit.testing.Meter;
import io.proxfit.testing.SparkTest;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

/** A narrow model's round is one job. */
class FewJobsTest extends SparkTest {
  private record Counted(Transformer model, long jobs) {
    int rounds() {
      return ProxSummary.of(model).rounds();
    }
  }

  private Counted fit(Estimator<?> estimator, Dataset<Row> data) throws Exception {
    List<Transformer> models = new ArrayList<>();
    long jobs = Meter.of(jsc().sc(), () -> models.add(estimator.fit(data))).jobs();
    assertThat(ProxSummary.of(models.get(0)).converged()).isTrue();
    return new Counted(models.get(0), jobs);
  }

  /** They are the load, the start and the result. */
  @Test
  void leastSquaresWithStandardErrorsTakesThreeJobs() throws Exception {
    Dataset<Row> data = frame(new Measurements(8, LossKind.SQUARED, 1), 2000);
    Counted own = fit(new ProxLinearRegression().setRegParam(0.01), data);
    assertThat(own.jobs).isEqualTo(3);
    assertThat(((LinearRegressionModel) own.model).summary().coefficientStandardErrors())
        .containsExactly(
            new LinearRegression()
                .setRegParam(0.01)
                .fit(data)
                .summary()
                .coefficientStandardErrors(),
            Offset.offset(1e-10));
  }

  /** Beside the load and the start, the first steps are searched for. */
  @Test
  void aNewtonRoundBringsItsMatrixAlong() throws Exception {
    Counted own =
        fit(
            new ProxLogisticRegression().setRegParam(0.01),
            frame(new Measurements(8, LossKind.LOGISTIC, 1), 2000));
    assertThat(own.jobs).isLessThanOrEqualTo(own.rounds() + 4);
  }

  @Test
  void aNarrowHingeNeedsNoSearch() throws Exception {
    Counted own =
        fit(
            new ProxLinearSVC().setRegParam(0.01),
            frame(new Clicks(60, 6, LossKind.LOGISTIC, 1), 2000));
    assertThat(own.jobs).isLessThanOrEqualTo(own.rounds() + 4).isLessThan(45);
  }

  /** One-hot fields add up to the intercept, which would also cost jobs in every round. */
  @Test
  void foldsShareTheJobsOfThePath() throws Exception {
    int strengths = 8;
    Problem problem = Problem.of(new LogisticLoss(), Penalties.elasticNet(0, 1e-4), true, true);
    try (TrainingSet data = cached(new Clicks(30, 6, LossKind.LOGISTIC, 1), 2000, 2)) {
      Meter meter =
          Meter.of(
              sc(),
              () ->
                  new PathSearch(
                          data,
                          Settings.DEFAULT.with(PATH, strengths).with(FOLDS, 5),
                          null,
                          List.of("no", "yes"),
                          step -> {})
                      .fit(problem));
      assertThat(meter.jobs()).isLessThan(9L * strengths);
    }
  }
}
