package io.proxfit.report;

import io.proxfit.algebra.Dense;
import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.ScoredRow;
import java.io.Serializable;
import java.util.Iterator;

/** The weighted sums over scored rows from which the metrics follow. */
final class MetricTotals implements Serializable {
  static final int BINS = 10;
  private static final long serialVersionUID = 1L;

  long rows;
  double weight;
  double positives;
  double correct;
  double logLoss;
  double squaredError;
  double absoluteError;
  double deviance;

  /** Each target's mean and scatter. */
  final double[] means;

  final double[] scatters;

  /**
   * For each tenth of predicted probability: the weight, and the predicted and actual positives.
   */
  final double[][] calibration = new double[BINS][3];

  final LiftTotals lift = new LiftTotals();

  MetricTotals(int targets) {
    means = new double[targets];
    scatters = new double[targets];
  }

  static MetricTotals of(Iterator<ScoredRow> rows, RowLoss loss, int targets) {
    MetricTotals totals = new MetricTotals(targets);
    boolean classifies = loss.classifies();
    rows.forEachRemaining(
        row -> {
          if (row.weight() > 0) {
            totals.rows++;
            totals.weight += row.weight();
            if (classifies) {
              totals.addClass(row, loss);
            } else {
              totals.addQuantities(row, loss);
            }
          }
        });
    totals.lift.flush();
    return totals;
  }

  private void addClass(ScoredRow row, RowLoss loss) {
    int label = (int) row.labels()[0];
    double w = row.weight();
    correct += row.predictedClass(loss) == label ? w : 0;
    positives += label == 1 ? w : 0;
    double[] logs = row.logProbabilities(loss);
    logLoss -= w * logs[label];
    if (loss.family() != null) {
      double probability = Math.exp(logs[1]);
      double[] bin = calibration[Math.min(BINS - 1, (int) (probability * BINS))];
      bin[0] += w;
      bin[1] += w * probability;
      bin[2] += w * label;
    }
  }

  private void addQuantities(ScoredRow row, RowLoss loss) {
    Family family = loss.family();
    double w = row.weight();
    for (int k = 0; k < means.length; k++) {
      double label = row.labels()[k];
      double error = label - row.mean(loss, k);
      squaredError += w * error * error;
      absoluteError += w * Math.abs(error);
      if (family != null && family.labels() == LabelKind.NON_NEGATIVE) {
        deviance += 2 * w * (family.value(row.margins()[k], label) - family.infimum(label));
        lift.add(row);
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
    positives += other.positives;
    correct += other.correct;
    logLoss += other.logLoss;
    squaredError += other.squaredError;
    absoluteError += other.absoluteError;
    deviance += other.deviance;
    lift.add(other.lift);
    for (int bin = 0; bin < BINS; bin++) {
      Dense.add(1, other.calibration[bin], calibration[bin]);
    }
    return this;
  }
}
