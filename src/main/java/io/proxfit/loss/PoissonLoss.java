package io.proxfit.loss;

/** The Poisson loss exp(m) − ym: the negative log-likelihood of a count, less its constant. */
public record PoissonLoss() implements Family {
  @Override
  public double value(double margin, double label) {
    return Math.exp(margin) - label * margin;
  }

  @Override
  public double slope(double margin, double label) {
    return Math.exp(margin) - label;
  }

  @Override
  public double curvature(double margin, double label) {
    return Math.exp(margin);
  }

  @Override
  public double mean(double margin) {
    return Math.exp(margin);
  }

  @Override
  public double variancePower() {
    return 1;
  }

  @Override
  public double constantMargin(double meanLabel) {
    return Math.log(meanLabel);
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return Math.max(1, largestLabel);
  }

  @Override
  public double infimum(double label) {
    return label > 0 ? label - label * Math.log(label) : 0;
  }

  // A tilt moves the rate from μ to μ(1 − δ), and relative entropy is at most χ².
  @Override
  public double dualRadius() {
    return 1;
  }

  @Override
  public Link link() {
    return Link.LOG;
  }

  @Override
  public LossScale scale(double label, double spread) {
    return new LossScale(1, label, label);
  }
}
