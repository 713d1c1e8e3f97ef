package io.proxfit.loss;

/**
 * A loss that is straight almost everywhere, so that Newton's method has to approach it through its
 * Moreau envelopes min over m′ of ℓ(m′) + (m′ − m)²/2μ, for shrinking μ. Not public API.
 */
public interface KinkedLoss extends BuiltInLoss {
  /**
   * The part of a curved stretch over which the reported curvature fades to zero at its ends. The
   * fade keeps tilted tangents below the loss; see {@link Loss#dualRadius}.
   */
  double FADE = 0.01;

  /** The envelope for μ = {@code width}. */
  Loss envelope(double width);

  /** A width at which most rows have curvature, for labels with this standard deviation. */
  double firstWidth(double labelDeviation);

  /** The width below which the envelope is no easier than the loss; 0 if the loss has a corner. */
  double ownWidth();

  @Override
  default LossShape shape() {
    return LossShape.PIECEWISE;
  }
}
