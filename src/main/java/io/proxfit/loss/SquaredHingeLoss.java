package io.proxfit.loss;

/** The squared hinge loss max(0, 1 − ym)² for y = ±1. */
public record SquaredHingeLoss() implements BuiltInLoss {
  @Override
  public double value(double margin, double label) {
    double slack = Math.max(0, 1 - margin * label);
    return slack * slack;
  }

  @Override
  public double slope(double margin, double label) {
    return -2 * label * Math.max(0, 1 - margin * label);
  }

  /**
   * 2 where the loss is positive, fading to 0 over the last {@link #dualRadius} before that ends.
   */
  @Override
  public double curvature(double margin, double label) {
    return 2 * Math.min(1, Math.max(0, 1 - margin * label) / dualRadius());
  }

  @Override
  public double constantMargin(double meanLabel) {
    return meanLabel;
  }

  @Override
  public double infimum(double label) {
    return 0;
  }

  @Override
  public double dualRadius() {
    return 1e-4;
  }

  @Override
  public Link link() {
    return Link.SIGN;
  }

  @Override
  public LossShape shape() {
    return LossShape.PIECEWISE;
  }
}
