package io.proxfit.loss.family;

/**
 * The Gamma loss m + y·exp(−m), for positive amounts whose spread is proportional to their mean.
 */
public record GammaLoss() implements LogLinkLoss {
  /** The curvature is a label over its mean, which is seldom more than this near a good fit. */
  static final double LARGEST_RATIO = 10;

  @Override
  public double value(double margin, double label) {
    return margin + curvature(margin, label);
  }

  @Override
  public double slope(double margin, double label) {
    return 1 - curvature(margin, label);
  }

  @Override
  public double curvature(double margin, double label) {
    return label * Math.exp(-margin);
  }

  @Override
  public double information(double margin) {
    return 1;
  }

  @Override
  public double variancePower() {
    return 2;
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return LARGEST_RATIO;
  }
}
