package io.proxfit.report;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.cluster.Jobs;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.ModelCard;
import io.proxfit.model.ScoredRow;
import io.proxfit.model.Scoring;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.evaluation.BinaryClassificationMetrics;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import scala.Tuple3;

/**
 * How well a model predicts some data.
 *
 * @param values the metrics by their keys in the report; null where the data leaves one undefined
 * @param roc points (false positive rate, true positive rate), if curves were asked for
 * @param calibration for probabilities
 * @param lift for counts and costs
 */
public record Metrics(
    Map<String, @Nullable Object> values,
    List<double[]> roc,
    List<Bin> calibration,
    List<Decile> lift) {
  private static final int CURVE_POINTS = 200;

  /** A tenth of the exposure, in the order of the predicted rate, with its mean rates. */
  public record Decile(int decile, double exposure, double predicted, double actual) {}

  /**
   * A tenth of the weight, in the order of the predicted probability, with its means and totals.
   */
  public record Bin(
      int bin,
      double weight,
      double predicted,
      double actual,
      double predictedTotal,
      double actualTotal) {
    static Bin of(Decile part) {
      return new Bin(
          part.decile,
          part.exposure,
          part.predicted,
          part.actual,
          part.predicted * part.exposure,
          part.actual * part.exposure);
    }
  }

  /** All that the report holds. */
  public Map<String, @Nullable Object> figures() {
    Map<String, @Nullable Object> figures = new LinkedHashMap<>(values);
    if (!lift.isEmpty()) {
      figures.put("lift", lift);
    }
    if (!calibration.isEmpty()) {
      figures.put("calibration", calibration);
    }
    return figures;
  }

  /**
   * Scores the rows, and gives the warnings of reading them. {@code data} names them in messages.
   */
  public static Metrics of(Scoring scoring, ModelCard card, String data, boolean curves) {
    RowLoss loss = card.rowLoss();
    int targets = card.encoding().labels().size();
    boolean rate = card.encoding().rate();
    MetricTotals totals =
        scoring.pass(rows -> MetricTotals.of(rows, loss, targets, rate)).stream()
            .reduce(MetricTotals::plus)
            .orElse(null);
    if (totals == null || totals.rows == 0) {
      throw new InvalidInputException(
          "%s has no rows to evaluate: each is bad, is of an unknown group or has the weight 0."
              + " Give data with at least one row.",
          data);
    }
    double[] areas = {Double.NaN, Double.NaN};
    List<double[]> roc =
        loss.labels() == LabelKind.BINARY && totals.positives > 0 && totals.negatives > 0
            ? rank(scoring, areas, curves)
            : List.of();
    Map<String, @Nullable Object> values =
        values(totals, card, loss.labels() == LabelKind.BINARY ? areas : null);
    List<Decile> parts = totals.lift.deciles();
    return loss.classifies()
        ? new Metrics(values, roc, parts.stream().map(Bin::of).toList(), List.of())
        : new Metrics(values, roc, List.of(), parts);
  }

  /** {@code areas} are those under the ROC and the precision curve, for two classes. */
  static Map<String, @Nullable Object> values(
      MetricTotals totals, ModelCard card, double @Nullable [] areas) {
    RowLoss loss = card.rowLoss();
    int targets = card.encoding().labels().size();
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
      values.put("meanDeviance", totals.deviance / totals.volume);
      values.put("gini", FitReport.figure(totals.lift.gini()));
    }
    if (areas != null) {
      values.put("areaUnderROC", FitReport.figure(areas[0]));
      values.put("areaUnderPR", FitReport.figure(areas[1]));
    }
    if (loss.family() != null || !loss.classifies()) {
      values.put("predictedTotal", totals.predicted);
      values.put("actualTotal", totals.actual);
    }
    return values;
  }

  /** Writes the areas, which need both classes, and returns the ROC curve if it is wanted. */
  private static List<double[]> rank(Scoring scoring, double[] areas, boolean curve) {
    JavaRDD<Tuple3<Object, Object, Object>> scores =
        scoring.rows().filter(row -> row.weight() > 0).flatMap(Metrics::outcomes);
    BinaryClassificationMetrics exact = new BinaryClassificationMetrics(scores.rdd(), 0);
    areas[0] = exact.areaUnderROC();
    areas[1] = averagePrecision(exact.pr().toJavaRDD());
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

  /** A row's score with each class that it has a share of, and that share's weight. */
  private static Iterator<Tuple3<Object, Object, Object>> outcomes(ScoredRow row) {
    double score = row.margins()[0] + 0.0;
    double share = row.labels()[0];
    return Stream.<Tuple3<Object, Object, Object>>of(
            new Tuple3<>(score, 1.0, row.weight() * share),
            new Tuple3<>(score, 0.0, row.weight() * (1 - share)))
        .filter(outcome -> (Double) outcome._3() > 0)
        .iterator();
  }

  /**
   * Each precision times the recall that it adds. MLlib's area joins the points by straight lines,
   * which no threshold reaches where scores tie.
   */
  private static double averagePrecision(JavaRDD<Tuple2<Object, Object>> curve) {
    double sum = 0;
    double recall = 0;
    for (double[] part : Jobs.collect("average precision", curve, Metrics::steps)) {
      sum += part.length == 0 ? 0 : part[0] - recall * part[1];
      recall = part.length == 0 ? recall : part[2];
    }
    return sum;
  }

  /**
   * A part's sum as if it began at the recall 0, its first precision and its last recall; or
   * nothing.
   */
  private static double[] steps(Iterator<Tuple2<Object, Object>> points) {
    double[] part = new double[0];
    while (points.hasNext()) {
      Tuple2<Object, Object> point = points.next();
      double recall = (Double) point._1();
      double precision = (Double) point._2();
      part = part.length == 0 ? new double[] {0, precision, 0} : part;
      part[0] += (recall - part[2]) * precision;
      part[2] = recall;
    }
    return part;
  }
}
