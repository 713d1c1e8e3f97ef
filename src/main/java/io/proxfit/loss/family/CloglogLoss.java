package io.proxfit.loss.family;

import io.proxfit.loss.Link;

/**
 * The complementary log-log loss, for y = ±1. With the rate u = exp(m), the positive label is an
 * event that happens at least once, and has the probability 1 − exp(−u).
 */
public record CloglogLoss() implements SteepLoss {
  /** Below this rate, three terms of a series have every digit. */
  private static final double RARE = 1e-3;

  /** Beyond this margin exp(−u) underflows. */
  private static final double CERTAIN = 6.6;

  @Override
  public double value(double margin, double label) {
    double rate = Math.exp(margin);
    if (label < 0) {
      return rate;
    }
    if (rate < RARE) {
      return rate / 2 - rate * rate / 24 - margin;
    }
    return rate < 1 ? -Math.log(-Math.expm1(-rate)) : -Math.log1p(-Math.exp(-rate));
  }

  /** u/(exp(u) − 1). */
  private static double pull(double margin) {
    double rate = Math.exp(margin);
    return margin > CERTAIN ? 0 : rate == 0 ? 1 : rate / Math.expm1(rate);
  }

  @Override
  public double slope(double margin, double label) {
    return label < 0 ? Math.exp(margin) : -pull(margin);
  }

  @Override
  public double curvature(double margin, double label) {
    double rate = Math.exp(margin);
    if (label < 0 || margin > CERTAIN) {
      return label < 0 ? rate : 0;
    }
    double pull = pull(margin);
    return pull * (rate < RARE ? rate / 2 + rate * rate / 12 : pull + rate - 1);
  }

  @Override
  public double mean(double margin) {
    return -Math.expm1(-Math.exp(margin));
  }

  @Override
  public double information(double margin) {
    return margin > CERTAIN ? 0 : Math.exp(margin) * pull(margin);
  }

  @Override
  public double stretched(double margin, double label) {
    if (label < 0 || margin < 0) {
      return margin;
    }
    return Math.exp(Math.min(margin, CERTAIN)) * (1 + Math.max(0, margin - CERTAIN)) - 1;
  }

  @Override
  public double constantMargin(double meanLabel) {
    return Math.log(-Math.log((1 - meanLabel) / 2));
  }

  // That of a negative row whose probability is about a tenth.
  @Override
  public double maxCurvature(double largestLabel) {
    return 2;
  }

  @Override
  public double infimum(double label) {
    return 0;
  }

  // In the steep tail a tilt δ takes the part uδ from the slope, which underflows before u is 1000.
  @Override
  public double dualRadius() {
    return 1e-3;
  }

  @Override
  public Link link() {
    return Link.CLOGLOG;
  }
}
