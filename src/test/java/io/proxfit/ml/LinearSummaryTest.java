package io.proxfit.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.testing.SparkTest;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The summary of least squares is made without MLlib's pass, and has the figures of that pass. */
class LinearSummaryTest extends SparkTest {
  @ParameterizedTest
  @CsvSource({
    "true, 1, 0, 0",
    "true, weight, 0.5, 0",
    "false, weight, 0, 0",
    "true, weight / 1000, 1, 1e4"
  })
  void itsFiguresAreThoseOfMllibsEvaluation(
      boolean intercept, String weight, double mix, double level) {
    Random random = new Random(1);
    double[][] rows = new double[200][];
    Arrays.setAll(
        rows,
        i -> {
          double x = random.nextGaussian();
          return new double[] {
            level + 1 + x + random.nextGaussian(), level + x, random.nextDouble()
          };
        });
    Dataset<Row> data =
        frame(rows)
            .withColumn("weight", functions.expr("pmod(hash(label), 3)"))
            .withColumn("weight", functions.expr(weight));

    LinearRegressionModel model =
        new ProxLinearRegression()
            .setFitIntercept(intercept)
            .setWeightCol("weight")
            .setRegParam(0.1)
            .setElasticNetParam(mix)
            .fit(data);

    assertThat(figures(model.summary()))
        .containsExactly(figures(model.evaluate(data)), within(1e-7));
    assertThat(model.summary().devianceResiduals())
        .containsExactly(model.evaluate(data).devianceResiduals());
    assertThat(figures(SerializationUtils.roundtrip(model.summary())))
        .containsExactly(figures(model.summary()));
  }

  private static double[] figures(LinearRegressionSummary summary) {
    return new double[] {
      summary.explainedVariance(),
      summary.meanAbsoluteError(),
      summary.meanSquaredError(),
      summary.rootMeanSquaredError(),
      summary.r2(),
      summary.r2adj(),
      summary.numInstances(),
      summary.degreesOfFreedom()
    };
  }
}
