package io.proxfit.objective;

import io.proxfit.block.RowSample;
import io.proxfit.block.Summary;
import io.proxfit.loss.LossScale;
import io.proxfit.loss.row.RowLoss;

/**
 * The scales of an ordinary row, from quantiles of the labels and weights. Accuracy is measured
 * against these, because a mean, and so F, can be all one wild label's or one heavy group's.
 *
 * @param margin the size of a change of margin that matters, or ∞ if the labels do not tell
 * @param loss a generous size for the row's loss at a fair model, or ∞ if that is not known
 * @param curvature the same for its curvature
 * @param weight its weight over the mean weight, at most 1
 */
public record OrdinaryRow(double margin, double loss, double curvature, double weight) {
  /** The part of the rows that may be lighter, or have lower counts, than the ordinary one. */
  private static final double FEW = 0.05;

  /** Clean data should stay under the limits, so that they change nothing there. */
  private static final double GENEROUS = 10;

  static OrdinaryRow of(Summary summary, RowLoss loss) {
    RowSample sample = summary.sample();
    return of(
        summary,
        loss,
        sample.positiveQuantile(FEW, RowSample.Drawn::label),
        sample.positiveQuantile(FEW, RowSample.Drawn::weight));
  }

  /** The row with the least weight and count of all. */
  static OrdinaryRow faintest(Summary summary, RowLoss loss) {
    return of(summary, loss, summary.smallestPositiveLabel(), summary.smallestWeight());
  }

  private static OrdinaryRow of(Summary summary, RowLoss loss, double count, double weight) {
    double share = Math.min(1, GENEROUS * weight * summary.rows() / summary.weight());
    LossScale scale = loss.scale(count, summary.sample().labelSpread());
    return new OrdinaryRow(
        scale.margin(), GENEROUS * scale.loss(), GENEROUS * scale.curvature(), share);
  }
}
