package io.proxfit.loss;

import io.proxfit.InvalidInputException;

/** The Huber loss of r = y − m: r²/2 where |r| ≤ δ, and δ(|r| − δ/2) beyond. */
public final class HuberLoss implements KinkedLoss {
  private static final long serialVersionUID = 1L;

  private final double delta;

  /** Half the length of the curved stretch: δ for the loss itself, more for its envelopes. */
  private final double reach;

  /** The loss that turns linear at residuals of size {@code delta}. */
  public HuberLoss(double delta) {
    this(delta, delta);
    if (!(delta > 0 && Double.isFinite(delta))) {
      throw new InvalidInputException(
          "{huber-delta} is %s. Give a positive number, in the label's units.", delta);
    }
  }

  private HuberLoss(double delta, double reach) {
    this.delta = delta;
    this.reach = reach;
  }

  @Override
  public double value(double margin, double label) {
    double size = Math.abs(margin - label);
    return delta * (size <= reach ? size * size / (2 * reach) : size - reach / 2);
  }

  @Override
  public double slope(double margin, double label) {
    return delta * Math.max(-1, Math.min(1, (margin - label) / reach));
  }

  @Override
  public double curvature(double margin, double label) {
    double room = reach - Math.abs(margin - label);
    return room <= 0 ? 0 : Math.min(1, room / dualRadius()) * delta / reach;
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
    return FADE * reach;
  }

  @Override
  public Loss envelope(double width) {
    return new HuberLoss(delta, delta * (1 + width));
  }

  @Override
  public double firstWidth(double labelDeviation) {
    return labelDeviation / delta;
  }

  @Override
  public double ownWidth() {
    return 1;
  }

  @Override
  public Link link() {
    return Link.IDENTITY;
  }

  @Override
  public LossScale scale(double label, double spread) {
    return new LossScale(Math.min(spread, delta), value(spread, 0));
  }

  @Override
  public Parameter parameter() {
    return new Parameter("huber-delta", delta, false);
  }
}
