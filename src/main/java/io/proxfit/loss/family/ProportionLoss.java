package io.proxfit.loss.family;

import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Link;

/**
 * The loss of a share y of positive trials: y times that of a positive one, and the rest negative.
 */
public record ProportionLoss(Family binary) implements SteepLoss {
  private static double mix(double share, double positive, double negative) {
    return share == 1
        ? positive
        : share == 0 ? negative : share * positive + (1 - share) * negative;
  }

  @Override
  public double value(double margin, double label) {
    return mix(label, binary.value(margin, 1), binary.value(margin, -1));
  }

  @Override
  public double slope(double margin, double label) {
    return mix(label, binary.slope(margin, 1), binary.slope(margin, -1));
  }

  @Override
  public double curvature(double margin, double label) {
    return mix(label, binary.curvature(margin, 1), binary.curvature(margin, -1));
  }

  @Override
  public double mean(double margin) {
    return binary.mean(margin);
  }

  @Override
  public double information(double margin) {
    return binary.information(margin);
  }

  @Override
  public double stretched(double margin, double label) {
    return binary instanceof SteepLoss steep && (label == 0 || label == 1)
        ? steep.stretched(margin, 2 * label - 1)
        : margin;
  }

  @Override
  public String name() {
    return "binomial";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.NON_NEGATIVE;
  }

  @Override
  public double constantMargin(double meanLabel) {
    return binary.constantMargin(2 * meanLabel - 1);
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return binary.maxCurvature(1);
  }

  @Override
  public double infimum(double label) {
    return label == 0 || label == 1
        ? 0
        : -label * Math.log(label) - (1 - label) * Math.log1p(-label);
  }

  @Override
  public double dualRadius() {
    return binary.dualRadius();
  }

  @Override
  public Link link() {
    return binary.link();
  }
}
