package io.proxfit.loss.family;

import de.bwaldvogel.liblinear.Parameter;
import io.proxfit.loss.LogisticLoss;

/**
 * The negative binomial loss (y + 1/α)·log(1 + α·exp(m)) − ym, for counts of the variance μ + αμ².
 * It is y·log α plus two logistic losses of m + log α, which are stable for margins of any size.
 */
public final class NegativeBinomialLoss implements LogLinkLoss {
  private static final long serialVersionUID = 1L;
  private static final LogisticLoss LOGISTIC = new LogisticLoss();

  private final double dispersion;
  private final double shift;
  private final boolean estimated;

  /** {@code estimated} tells that α is to follow the data, and this value is only the latest. */
  public NegativeBinomialLoss(double dispersion, boolean estimated) {
    this.dispersion = dispersion;
    this.estimated = estimated;
    shift = Math.log(dispersion);
  }

  /** α. */
  public double dispersion() {
    return dispersion;
  }

  public boolean isEstimated() {
    return estimated;
  }

  @Override
  public double value(double margin, double label) {
    double t = margin + shift;
    return LOGISTIC.value(t, -1) / dispersion
        + (label == 0 ? 0 : label * (LOGISTIC.value(t, 1) + shift));
  }

  @Override
  public double slope(double margin, double label) {
    double t = margin + shift;
    return LOGISTIC.slope(t, -1) / dispersion + label * LOGISTIC.slope(t, 1);
  }

  @Override
  public double curvature(double margin, double label) {
    return (label + 1 / dispersion) * LOGISTIC.curvature(margin + shift, 1);
  }

  /** The derivative in α of the curvature's logarithm. */
  public double curvatureGrowth(double margin, double label) {
    return label / (1 + dispersion * label) - 2 * information(margin);
  }

  @Override
  public double information(double margin) {
    return 1 / (Math.exp(-margin) + dispersion);
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return Math.min(Math.max(1, largestLabel), (largestLabel + 1 / dispersion) / 4);
  }

  @Override
  public Parameter parameter() {
    return new Parameter("dispersion", dispersion, estimated);
  }
}
