package io.proxfit.loss.family;

/**
 * The Tweedie loss exp((2 − p)m)/(2 − p) − y·exp((1 − p)m)/(1 − p) for 1 < p < 2: that of a Poisson
 * number of Gamma amounts, such as the cost of a policy's claims.
 */
public record TweedieLoss(double variancePower) implements LogLinkLoss {
  private double rising(double margin) {
    return Math.exp((2 - variancePower) * margin);
  }

  private double falling(double margin, double label) {
    return label == 0 ? 0 : label * Math.exp((1 - variancePower) * margin);
  }

  @Override
  public double value(double margin, double label) {
    return rising(margin) / (2 - variancePower) + falling(margin, label) / (variancePower - 1);
  }

  @Override
  public double slope(double margin, double label) {
    return rising(margin) - falling(margin, label);
  }

  @Override
  public double curvature(double margin, double label) {
    return (2 - variancePower) * rising(margin) + (variancePower - 1) * falling(margin, label);
  }

  @Override
  public double differentiate(
      int rows,
      double[] margins,
      double[] labels,
      double[] weights,
      double[] slopes,
      double[] curvatures) {
    double up = 2 - variancePower;
    double down = variancePower - 1;
    double sum = 0;
    for (int i = 0; i < rows; i++) {
      double rising = weights[i] > 0 ? weights[i] * rising(margins[i]) : 0;
      double falling = weights[i] > 0 ? weights[i] * falling(margins[i], labels[i]) : 0;
      sum += rising / up + falling / down;
      slopes[i] = rising - falling;
      curvatures[i] = up * rising + down * falling;
    }
    return sum;
  }

  @Override
  public double information(double margin) {
    return rising(margin);
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return GammaLoss.LARGEST_RATIO * Math.pow(Math.max(1, largestLabel), 2 - variancePower);
  }

  @Override
  public Parameter parameter() {
    return new Parameter("power", variancePower, false);
  }
}
