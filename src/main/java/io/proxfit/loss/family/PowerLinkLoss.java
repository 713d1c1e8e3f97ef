package io.proxfit.loss.family;

import io.proxfit.loss.Family;
import io.proxfit.loss.Link;
import io.proxfit.loss.LossScale;
import io.proxfit.loss.LossShape;

/**
 * The loss of a family with the variance μᵖ under the link m = μ^q, such as Gamma's inverse link.
 * It is μ^(2 − p)/(2 − p) − y·μ^(1 − p)/(1 − p), with a logarithm where an exponent is 0.
 *
 * <p>Only a positive margin has a mean. Below an edge just above 0 the loss goes on as a steep
 * parabola, so that it is convex and finite wherever a solver may look.
 */
public final class PowerLinkLoss implements Family {
  private static final long serialVersionUID = 1L;

  /** At the edge, the mean is at least this factor from the usual label, or the margin from its. */
  private static final double EDGE = 1e-9;

  private final double p;
  private final double q;
  private final double unit;
  private final double edge;

  /** For a pair that {@link #isConvex}, and labels of about this size. */
  public PowerLinkLoss(double variancePower, double linkPower, double usualLabel) {
    p = variancePower;
    q = linkPower;
    unit = Math.pow(usualLabel, q);
    edge = unit * Math.pow(EDGE, Math.min(1, Math.abs(q)));
  }

  /** Whether the loss is convex in the margin for every label; the power 0 is the logarithm. */
  public static boolean isConvex(double variancePower, double linkPower) {
    // 1 − 1.1 is not −0.1 in doubles.
    double rounding = 1e-12;
    return variancePower == 0
        ? linkPower == 1
        : linkPower >= 1 - variancePower - rounding && linkPower <= 2 - variancePower + rounding;
  }

  /** The margin of a usual label. */
  public double unit() {
    return unit;
  }

  /** Whether a margin is where the family has no mean, or next to that. */
  public boolean isAtEdge(double margin) {
    return margin <= 2 * edge;
  }

  /** μᵏ/k, or log μ for k = 0. */
  private double term(double margin, double k) {
    return k == 0 ? Math.log(margin) / q : Math.pow(margin, k / q) / k;
  }

  @Override
  public double value(double margin, double label) {
    if (margin < edge) {
      double beyond = margin - edge;
      return value(edge, label) + beyond * (slope(edge, label) + beyond * wall(label) / 2);
    }
    return term(margin, 2 - p) - label * term(margin, 1 - p);
  }

  @Override
  public double slope(double margin, double label) {
    if (margin < edge) {
      return slope(edge, label) + (margin - edge) * wall(label);
    }
    return (mean(margin) - label) * Math.pow(margin, (1 - p) / q - 1) / q;
  }

  @Override
  public double curvature(double margin, double label) {
    if (margin < edge) {
      return wall(label);
    }
    double bend = (2 - p - q) * mean(margin) + (q - 1 + p) * label;
    return Math.max(0, bend) * Math.pow(margin, (1 - p) / q - 2) / (q * q);
  }

  /** It stops a row that a usual row's slope pulls on within about the edge's distance from 0. */
  private double wall(double label) {
    return Math.max(curvature(edge, label), information(unit) * unit / edge);
  }

  @Override
  public double mean(double margin) {
    return Math.pow(Math.max(margin, edge), 1 / q);
  }

  @Override
  public double information(double margin) {
    return Math.pow(Math.max(margin, edge), (2 - p) / q - 2) / (q * q);
  }

  @Override
  public double variancePower() {
    return p;
  }

  @Override
  public String name() {
    return p == 1 ? "poisson" : p == 2 ? "gamma" : "tweedie";
  }

  @Override
  public double constantMargin(double meanLabel) {
    return Math.pow(meanLabel, q);
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return GammaLoss.LARGEST_RATIO * information(unit);
  }

  @Override
  public double infimum(double label) {
    double best = Math.pow(label, q);
    if (best < edge) {
      return value(edge - slope(edge, label) / wall(label), label);
    }
    return label > 0 ? value(best, label) : 0;
  }

  @Override
  public Link link() {
    return Link.POWER;
  }

  @Override
  public LossShape shape() {
    return LossShape.OTHER;
  }

  @Override
  public LossScale scale(double label, double spread) {
    return new LossScale(unit, Double.isFinite(label) ? Math.pow(label, 2 - p) : label);
  }
}
