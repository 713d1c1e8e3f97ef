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

  @Override
  public Link link() {
    return Link.IDENTITY;
  }

  @Override
  public LossShape shape() {
    return LossShape.QUADRATIC;
  }

  @Override
  public LossScale scale(double label, double spread) {
    return new LossScale(spread, spread * spread);
  }

  @Override
  public DualLoss dual() {
    return new Dual();
  }

  /** Any multiplier is allowed. */
  private record Dual() implements DualLoss {
    @Override
    public void step(double[] free, double stiffness, double label, double weight, double[] a) {
      a[0] = (label - free[0]) / (stiffness + 1 / weight);
    }

    @Override
    public double settle(double[] a, double label, double weight) {
      return a[0] * (label - a[0] / weight / 2);
    }

    @Override
    public double curvature(double a, double weight) {
      return 1 / weight;
    }
  }
}
