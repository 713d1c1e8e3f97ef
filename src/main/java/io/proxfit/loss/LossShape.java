package io.proxfit.loss;

/**
 * How a loss's curvature changes with the margin, which is how far Newton's model holds. Not public
 * API.
 */
public enum LossShape {
  /** Never. */
  QUADRATIC,
  /** It is one constant or zero, and changes at kinks. */
  PIECEWISE,
  /** By a factor of at most e for each unit, stretched for a steep loss. It dies away in a tail. */
  TAILED,
  /** In any way, as under a power link or a user's loss. */
  OTHER
}
