package io.proxfit.reml;

/**
 * How far the logarithm of one quantity may move in a step. As in Kesten's rule, each sharp
 * reversal lowers it for good. So a search also ends at a jump of its score, as where a bound
 * begins to hold.
 */
final class Reach {
  /** A quantity has settled within this part of itself. */
  static final double TOLERANCE = 1e-3;

  private static final double LONGEST = 3;

  private double ceiling = LONGEST;
  private double radius = LONGEST;
  private double asked;
  private double taken;

  /** Takes note of the step that is asked for next. Returns whether that is too small to matter. */
  boolean settles(double step) {
    if (step * asked < 0 && Math.abs(step) > Math.abs(taken) / 2) {
      ceiling /= 2;
      radius = Math.min(ceiling, Math.max(Math.abs(taken), radius / 8) / 2);
    } else {
      radius = Math.min(ceiling, 1.5 * radius);
    }
    asked = step;
    return Math.min(radius, Math.abs(step)) < TOLERANCE;
  }

  double radius() {
    return radius;
  }

  /** As much of a step as is allowed. */
  double take(double step) {
    taken = Math.max(-radius, Math.min(radius, step));
    return taken;
  }
}
