package io.proxfit.loss;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A loss as its multipliers see it. A row of weight ω has one multiplier a for each margin, and at
 * the optimum that is −ω times the loss's slope. Each method takes one row's, of a positive weight.
 * Not public API.
 */
public interface DualLoss extends Serializable {
  /** Residuals weigh a row far down a tail as if its probability of error were this. */
  double FAINT = 1e-3;

  /** Writes the multipliers that suit the margins {@code free + stiffness · a}. */
  void step(double[] free, double stiffness, double label, double weight, double[] a);

  /**
   * Brings multipliers within their bounds, in place. Returns the least of ωℓ(m) + a·m over all m.
   */
  double settle(double[] a, double label, double weight);

  /** About how sharply that least value is curved in one multiplier. */
  double curvature(double a, double weight);

  /**
   * Shrinks the multipliers of all rows until each output's sum to 0, in place. Their bounds hold.
   */
  default void balance(double[] all, int outputs) {
    double positive = Arrays.stream(all).filter(a -> a > 0).sum();
    double negative = -Arrays.stream(all).filter(a -> a < 0).sum();
    double lighter = Math.min(positive, negative);
    for (int i = 0; i < all.length; i++) {
      all[i] *= all[i] == 0 ? 1 : lighter / (all[i] > 0 ? positive : negative);
    }
  }

  /** With two classes, a multiplier has its label's sign, and at most its row's weight. */
  static double bounded(double a, double label, double weight) {
    return label * Math.min(weight, Math.max(0, label * a));
  }

  /** −p log p. */
  static double entropy(double p) {
    return p > 0 ? -p * Math.log(p) : 0;
  }

  /** Whether a row's margin holds its one multiplier at a bound, so that a sweep can pass it by. */
  default boolean isHeld(double a, double margin, double label, double weight) {
    return false;
  }
}
