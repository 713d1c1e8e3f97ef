package io.proxfit.loss;

/**
 * A loss that is the negative log-likelihood of a generalised linear model, up to a term in the
 * label alone. A row's deviance is twice its distance from {@link #infimum}. Not public API.
 */
public interface Family extends BuiltInLoss {
  @Override
  default LossShape shape() {
    return LossShape.TAILED;
  }

  /** The label's expected value at a margin; for two classes, the positive one's probability. */
  double mean(double margin);

  /** The expected curvature at a margin, from which standard errors follow. */
  default double information(double margin) {
    // A slope is linear in the label, and so is a curvature.
    return labels() == LabelKind.BINARY
        ? -slope(margin, 1) * slope(margin, -1)
        : curvature(margin, mean(margin));
  }

  /** The p for which the variance is proportional to μᵖ, or NaN if there is none. */
  default double variancePower() {
    return Double.NaN;
  }
}
