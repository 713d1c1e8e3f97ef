package io.proxfit.report;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.ModelCard;
import io.proxfit.model.Scoring;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.evaluation.BinaryClassificationMetrics;
import org.jspecify.annotations.Nullable;
import scala.Tuple3;

/**
 * How well a model predicts some data.
 *
 * @param values the metrics by their keys in the report; null where the data leaves one undefined
 * @param roc points (false positive rate, true positive rate), if curves were asked for
 * @param calibration points (mean predicted probability, share of positives)
 * @param lift for counts and costs
 */
public record Metrics(
    Map<String, @Nullable Object> values,
    List<double[]> roc,
    List<double[]> calibration,
    List<Decile> lift) {
  private static final int CURVE_POINTS = 200;

  /** A tenth of the exposure, in the order of the predicted rate, with its mean rates. */
  public record Decile(int decile, double exposure, double predicted, double actual) {}

  /** All that the report holds. */
  public Map<String, @Nullable Object> figures() {
    Map<String, @Nullable Object> figures = new LinkedHashMap<>(values);
    if (!lift.isEmpty()) {
      figures.put("lift", lift);
    }
    return figures;
  }

  /**
   * Scores the rows, and gives the warnings of reading them. {@code data} names them in messages.
   */
  public static Metrics of(Scoring scoring, ModelCard card, String data, boolean curves) {
    RowLoss loss = card.rowLoss();
    int targets = card.encoding().labels().size();
    MetricTotals totals =
        scoring.pass(rows -> MetricTotals.of(rows, loss, targets)).stream()
            .reduce(MetricTotals::plus)
            .orElse(null);
    if (totals == null || totals.rows == 0) {
      throw new InvalidInputException(
          "%s has no rows to evaluate: each is bad or has the weight 0. Give data with at least one"
              + " row.",
          data);
    }
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    values.put("loss", card.loss());
    values.put("rows", totals.rows);
    if (loss.classifies() && (loss.family() != null || loss.isCoupled())) {
      values.put("logLoss", totals.logLoss / totals.weight);
    }
    if (!card.labels().classes().isEmpty()) {
      values.put("accuracy", totals.correct / totals.weight);
    } else {
      double scatter = Dense.sum(totals.scatters);
      values.put("rmse", Math.sqrt(totals.squaredError / totals.weight / targets));
      values.put("mae", totals.absoluteError / totals.weight / targets);
      values.put("r2", scatter > 0 ? 1 - totals.squaredError / scatter : null);
    }
    if (loss.labels() == LabelKind.NON_NEGATIVE) {
      values.put("deviance", totals.deviance);
      values.put("meanDeviance", totals.deviance / totals.weight);
      values.put("gini", FitReport.figure(totals.lift.gini()));
    }
    List<double[]> roc =
        loss.labels() == LabelKind.BINARY ? rank(scoring, totals, values, curves) : List.of();
    return new Metrics(
        values,
        roc,
        Arrays.stream(totals.calibration)
            .filter(bin -> bin[0] > 0)
            .map(bin -> new double[] {bin[1] / bin[0], bin[2] / bin[0]})
            .toList(),
        totals.lift.deciles());
  }

  /** Adds the areas, which need both classes, and returns the ROC curve if it is wanted. */
  private static List<double[]> rank(
      Scoring scoring, MetricTotals totals, Map<String, @Nullable Object> values, boolean curve) {
    if (totals.positives == 0 || totals.positives >= totals.weight) {
      values.put("areaUnderROC", null);
      values.put("areaUnderPR", null);
      return List.of();
    }
    JavaRDD<Tuple3<Object, Object, Object>> scores =
        scoring
            .rows()
            .filter(row -> row.weight() > 0)
            .map(row -> new Tuple3<>(row.margins()[0] + 0.0, row.labels()[0], row.weight()));
    BinaryClassificationMetrics exact = new BinaryClassificationMetrics(scores.rdd(), 0);
    values.put("areaUnderROC", exact.areaUnderROC());
    values.put("areaUnderPR", exact.areaUnderPR());
    exact.unpersist();
    if (!curve) {
      return List.of();
    }
    BinaryClassificationMetrics coarse =
        new BinaryClassificationMetrics(scores.rdd(), CURVE_POINTS);
    List<double[]> points =
        coarse
            .roc()
            .toJavaRDD()
            .map(point -> new double[] {(Double) point._1(), (Double) point._2()})
            .collect();
    coarse.unpersist();
    return points;
  }
}
