package io.proxfit.report;

import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Link;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.ScoredRow;
import java.io.Serializable;
import java.util.Iterator;

/** The weighted sums over scored rows from which the metrics follow. */
final class MetricTotals implements Serializable {

  private static final long serialVersionUID = 1L;

  long rows;
  double weight;
  double exposure;
  double positives;
  double negatives;
  double correct;
  double logLoss;
  double squaredError;
  double absoluteError;
  double deviance;

  /**
   * What the deviance is a sum over: the weights, or for a model of rates those times the
   * exposures.
   */
  double volume;

  double actual;
  double predicted;

  /** Each target's mean and scatter. */
  final double[] means;

  final double[] scatters;

  final LiftTotals lift = new LiftTotals();

  MetricTotals(int targets) {
    means = new double[targets];
    scatters = new double[targets];
  }

  /** {@code rate} is that of the model's encoding. */
  static MetricTotals of(Iterator<ScoredRow> rows, RowLoss loss, int targets, boolean rate) {
    MetricTotals totals = new MetricTotals(targets);
    rows.forEachRemaining(row -> totals.add(row, loss, rate));
    totals.lift.flush();
    return totals;
  }

  void add(ScoredRow row, RowLoss loss, boolean rate) {
    if (row.weight() > 0) {
      rows++;
      weight += row.weight();
      exposure += row.weight() * (loss.link() == Link.LOG ? Math.exp(row.offset()) : 1);
      if (loss.classifies()) {
        addClass(row, loss);
      } else {
        addQuantities(row, loss, rate ? row.exposure() : 1);
      }
    }
  }

  private void addClass(ScoredRow row, RowLoss loss) {
    double label = row.labels()[0];
    double w = row.weight();
    if (loss.isCoupled()) {
      addOutcome(row, loss, (int) label, w);
      return;
    }
    addOutcome(row, loss, 1, w * label);
    addOutcome(row, loss, 0, w * (1 - label));
    positives += w * label;
    negatives += w * (1 - label);
    if (loss.family() != null) {
      actual += w * label;
      predicted += w * row.mean(loss, 0);
      lift.add(row.margins()[0], w, w * label, w * row.mean(loss, 0));
    }
  }

  private void addOutcome(ScoredRow row, RowLoss loss, int outcome, double w) {
    if (w > 0) {
      correct += row.predictedClass(loss) == outcome ? w : 0;
      logLoss -= w * row.logProbabilities(loss)[outcome];
    }
  }

  private void addQuantities(ScoredRow row, RowLoss loss, double per) {
    Family family = loss.family();
    double w = row.weight();
    for (int k = 0; k < means.length; k++) {
      double label = row.labels()[k];
      double error = label - row.mean(loss, k);
      squaredError += w * error * error;
      absoluteError += w * Math.abs(error);
      actual += w * label;
      predicted += w * row.mean(loss, k);
      if (family != null && family.labels() == LabelKind.NON_NEGATIVE) {
        double margin = row.margins()[k];
        deviance +=
            2
                * w
                * per
                * (family.value(margin - Math.log(per), label / per) - family.infimum(label / per));
        volume += w * per;
        // Rows of one rate should tie, whatever rounding their offsets have left in the margin.
        lift.add(
            (float) (margin - row.offset()),
            w * Math.exp(row.offset()),
            w * label,
            w * row.mean(loss, k));
      }
      double distance = label - means[k];
      means[k] += distance * w / weight;
      scatters[k] += w * distance * (label - means[k]);
    }
  }

  MetricTotals plus(MetricTotals other) {
    double share = other.weight > 0 ? other.weight / (weight + other.weight) : 0;
    for (int k = 0; k < means.length; k++) {
      double distance = other.means[k] - means[k];
      scatters[k] += other.scatters[k] + distance * distance * weight * share;
      means[k] += distance * share;
    }
    rows += other.rows;
    weight += other.weight;
    exposure += other.exposure;
    positives += other.positives;
    correct += other.correct;
    logLoss += other.logLoss;
    squaredError += other.squaredError;
    absoluteError += other.absoluteError;
    deviance += other.deviance;
    volume += other.volume;
    actual += other.actual;
    predicted += other.predicted;
    negatives += other.negatives;
    lift.add(other.lift);

    return this;
  }
}
