package io.proxfit.objective;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Summary;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.Problem;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Checks a data set's labels against a loss, and finds its classes and its best constant model. */
public final class Labels {
  /** A standard deviation of this many median deviations is mostly that of a few wild labels. */
  private static final double WILD = 10;

  private Labels() {}

  /** The label values by their codes, or none for quantities. Refuses labels that do not suit. */
  public static double[] classes(Summary summary, Problem problem) {
    RowLoss loss = problem.loss();
    int targets = summary.targets();
    if (targets > 1 && loss.shape() != LossShape.QUADRATIC) {
      throw new InvalidInputException(
          "{label} names %d columns, but the %s loss takes one. Name one column, or use {loss"
              + " squared}.",
          targets, loss.name());
    }
    LabelRange.of(loss).require(summary.smallestLabel(), summary.largestLabel());
    if (!loss.classifies()) {
      return new double[0];
    }
    double[] classes = problem.classes() != null ? problem.classes() : summary.labelValues();
    if (classes.length < 2) {
      throw new InvalidInputException(
          "Every row has the same label, so there is only one class and nothing to tell it from."
              + " Give rows of at least two classes.");
    }
    if (classes.length > Summary.MAX_CLASSES) {
      throw new InvalidInputException(
          "The label has more than %,d distinct values, which is the limit on classes. If it is a"
              + " quantity, use {loss squared}.",
          Summary.MAX_CLASSES);
    }
    if (loss.labels() == LabelKind.BINARY && classes.length > 2) {
      throw new InvalidInputException(
          "The label has %,d distinct values, but the %s loss takes two. Use {loss multinomial} for"
              + " classes, or {loss squared} for a quantity.",
          classes.length, loss.name());
    }
    return classes;
  }

  /** The standard deviation of the first target, as far as ordinary labels make it. */
  static double ordinaryDeviation(Summary summary) {
    return Math.min(summary.labelDeviation(0), WILD * summary.sample().labelSpread());
  }

  /** The intercepts that fit best, or nearly so, while all coefficients are zero. */
  static double[] constantMargins(Summary summary, RowLoss loss, double[] classes) {
    double[] shares =
        Arrays.stream(classes)
            .map(label -> summary.classes().weightOf(label) / summary.weight())
            .toArray();
    Loss pointwise = loss.pointwise();
    if (pointwise == null) {
      double[] logs =
          Arrays.stream(shares).map(share -> Math.log(Math.max(share, 1e-12))).toArray();
      double mean = Dense.sum(logs) / logs.length;
      return Arrays.stream(logs).map(log -> log - mean).toArray();
    }
    if (loss.shape() == LossShape.PIECEWISE
        && !loss.classifies()
        && ordinaryDeviation(summary) < summary.labelDeviation(0)) {
      return new double[] {summary.sample().median()};
    }
    int targets = summary.targets();
    double[] means = summary.labels().means();
    return IntStream.range(0, targets)
        .mapToDouble(
            k -> pointwise.constantMargin(classes.length > 0 ? shares[1] - shares[0] : means[k]))
        .map(margin -> (Double.isFinite(margin) ? margin : 0) - means[targets])
        .toArray();
  }
}
