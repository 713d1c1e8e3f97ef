package io.proxfit.loss;

/** The squared loss (y − m)²/2. */
public record SquaredLoss() implements Family {
  @Override
  public double value(double margin, double label) {
    return (margin - label) * (margin - label) / 2;
  }

  @Override
  public double slope(double margin, double label) {
    return margin - label;
  }

  @Override
  public double curvature(double margin, double label) {
    return 1;
  }

  @Override
  public double mean(double margin) {
    return margin;
  }

  @Override
  public double variancePower() {
    return 0;
  }

  @Override
  public String name() {
    return "squared";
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
    return Double.POSITIVE_INFINITY;
  }
}
