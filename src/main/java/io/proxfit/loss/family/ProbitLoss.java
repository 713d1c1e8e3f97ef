package io.proxfit.loss.family;

import io.proxfit.loss.Link;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.InverseErf;

/** The probit loss −log Φ(ym) for y = ±1, stable for margins of any size. */
public record ProbitLoss() implements SteepLoss {
  private static final double ROOT_2 = Math.sqrt(2);
  private static final double ROOT_2_OVER_PI = Math.sqrt(2 / Math.PI);

  /** Below this, the terms of the curvature cancel to fewer digits than its limit has. */
  private static final double FAR_WRONG = -1e3;

  @Override
  public double value(double margin, double label) {
    double z = margin * label;
    return z < 0
        ? z * z / 2 - Math.log(Erfcx.value(-z / ROOT_2) / 2)
        : -Math.log1p(-Erfc.value(z / ROOT_2) / 2);
  }

  /** φ(z)/Φ(z). */
  private static double ratio(double z) {
    return ROOT_2_OVER_PI / Erfcx.value(-z / ROOT_2);
  }

  @Override
  public double slope(double margin, double label) {
    return -label * ratio(margin * label);
  }

  @Override
  public double curvature(double margin, double label) {
    double z = margin * label;
    double ratio = ratio(z);
    return z < FAR_WRONG ? 1 - 1 / (z * z) : ratio == 0 ? 0 : ratio * (ratio + z);
  }

  @Override
  public double mean(double margin) {
    return Erfc.value(-margin / ROOT_2) / 2;
  }

  @Override
  public double stretched(double margin, double label) {
    double z = margin * label;
    return z > 1 ? label * (z * z + 1) / 2 : margin;
  }

  @Override
  public double constantMargin(double meanLabel) {
    return ROOT_2 * InverseErf.value(meanLabel);
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return 1;
  }

  @Override
  public double infimum(double label) {
    return 0;
  }

  // In the tail a tilt δ takes the part zδ from the slope, which underflows before z is 40.
  @Override
  public double dualRadius() {
    return 1.0 / 40;
  }

  @Override
  public Link link() {
    return Link.PROBIT;
  }
}
