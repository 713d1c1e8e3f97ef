package io.proxfit.internals;

import io.proxfit.block.Summary;
import io.proxfit.problem.Residuals;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionTrainingSummary;
import org.apache.spark.mllib.evaluation.RegressionMetrics;
import org.apache.spark.sql.Dataset;
import org.objenesis.ObjenesisStd;
import scala.Option;
import scala.Product;

/**
 * Makes MLlib's training summary of least squares from figures that the fit has measured. Its
 * constructor would compute the input once more for them, which is half of a narrow fit's time. So
 * the summary is filled field by field, but only under a Spark all of whose fields are known.
 */
public final class MeasuredSummary {
  /** The summary works these out when it is asked. */
  private static final Pattern LAZY =
      Pattern.compile(
          "residuals|numInstances|devianceResiduals|coefficientStandardErrors|[tp]Values|bitmap\\$.*");

  private MeasuredSummary() {}

  /** Returns whether the model now has its summary. The rest is as in {@link TrainingSummaries}. */
  public static boolean attach(
      LinearRegressionModel model,
      LinearRegressionModel scorer,
      Dataset<?> data,
      double[] inverseHessian,
      double[] history,
      Summary rows,
      Residuals residuals) {
    Map<String, Object> values = figures(scorer, rows, residuals);
    values.put("predictions", scorer.transform(data));
    values.put("predictionCol", scorer.getPredictionCol());
    values.put("labelCol", scorer.getLabelCol());
    values.put("featuresCol", scorer.getFeaturesCol());
    values.put("weightCol", TrainingSummaries.weightCol(scorer));
    values.put("privateModel", scorer);
    values.put("numFeatures", scorer.numFeatures());
    values.put("fitIntercept", scorer.getFitIntercept());
    values.put("coefficientArray", TrainingSummaries.estimates(scorer));
    values.put("diagInvAtWA", inverseHessian);
    values.put("objectiveHistory", history);
    values.put("totalIterations", history.length - 1);
    try {
      values.put("metrics", new Counted(data, rows.rows()));
      LinearRegressionTrainingSummary summary =
          new ObjenesisStd(false).newInstance(LinearRegressionTrainingSummary.class);
      for (Field field : FieldUtils.getAllFieldsList(LinearRegressionTrainingSummary.class)) {
        if (!Modifier.isStatic(field.getModifiers()) && !LAZY.matcher(field.getName()).matches()) {
          if (!values.containsKey(field.getName())) {
            return false;
          }
          FieldUtils.writeField(field, summary, values.get(field.getName()), true);
        }
      }
      // The metrics do not survive serialisation, so the count has to be taken from them now.
      summary.numInstances();
      model.setSummary(Option.apply(summary));
      return true;
    } catch (IllegalAccessException | IllegalArgumentException | LinkageError changed) {
      return false;
    }
  }

  private static Map<String, Object> figures(
      LinearRegressionModel model, Summary rows, Residuals residuals) {
    double weight = rows.weight();
    double variance = rows.labels().variance(0, weight);
    double mean = rows.labels().mean(0, weight);
    // MLlib's total is the sample variance times the weight less 1, whatever the weights are.
    double total =
        model.getFitIntercept()
            ? (rows.freedom() > 0 ? variance / rows.freedom() : 0) * (weight - 1) / weight
            : variance + mean * mean;
    double unexplained = residuals.squared() / total;
    long aboutLevel = rows.rows() - (model.getFitIntercept() ? 1 : 0);
    long freedom = aboutLevel - model.numFeatures();
    return new HashMap<>(
        Map.of(
            "explainedVariance", residuals.explained(),
            "meanAbsoluteError", residuals.absolute(),
            "meanSquaredError", residuals.squared(),
            "rootMeanSquaredError", Math.sqrt(residuals.squared()),
            "r2", 1 - unexplained,
            "r2adj", 1 - unexplained * aboutLevel / freedom,
            "degreesOfFreedom", freedom));
  }

  /** All that the summary asks of its metrics once it is made. */
  private static final class Counted extends RegressionMetrics {
    private final long count;

    Counted(Dataset<?> data, long count) {
      super(
          JavaSparkContext.fromSparkContext(data.sparkSession().sparkContext())
              .<Product>emptyRDD()
              .rdd());
      this.count = count;
    }

    @Override
    public long count() {
      return count;
    }
  }
}
