package io.proxfit.solver;

/**
 * Watches F, round by round, for the point from which a model keeps about the features that it has.
 */
public final class Steadiness {
  /** The part of F within which three rounds must lie. Two can agree by chance. */
  private static final double SPREAD = 0.01;

  private double last = Double.POSITIVE_INFINITY;
  private double before = Double.POSITIVE_INFINITY;

  /** From F less the least that the loss could be. */
  public boolean isShownBy(double value) {
    boolean steady =
        Math.max(value, Math.max(last, before))
            < (1 + SPREAD) * Math.min(value, Math.min(last, before));
    before = last;
    last = value;
    return steady;
  }
}
