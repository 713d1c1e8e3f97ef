package io.proxfit.solver.newton.dual;

import io.proxfit.loss.HingeLoss;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.Loss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.objective.Design;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A loss as its multipliers see it. A row of weight ω has one multiplier a for each margin, and at
 * the optimum that is −ω times the loss's slope. Each method takes one row's, of a positive weight.
 */
interface DualLoss extends Serializable {
  /** Residuals weigh a row far down a tail as if its probability of error were this. */
  double FAINT = 1e-3;

  /** Null if the dual of this loss is not known. */
  static @Nullable DualLoss of(Design design) {
    Loss loss = design.loss().pointwise();
    if (loss == null) {
      return new SoftmaxDual();
    }
    if (loss instanceof SquaredLoss) {
      return design.outputs() == 1 ? new Squared() : null;
    }
    return loss instanceof LogisticLoss
        ? new Logistic()
        : loss instanceof HingeLoss ? new Hinge() : null;
  }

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
  private static double bounded(double a, double label, double weight) {
    double size = label * a;
    return label * (size > weight ? weight : size > 0 ? size : 0);
  }

  /** −p log p. */
  static double entropy(double p) {
    return p > 0 ? -p * Math.log(p) : 0;
  }

  /** Any multiplier is allowed. */
  record Squared() implements DualLoss {
    @Override
    public void step(double[] free, double stiffness, double label, double weight, double[] a) {
      a[0] = (label - free[0]) / (stiffness + 1 / weight);
    }

    @Override
    public double settle(double[] a, double label, double weight) {
      return a[0] * (label - a[0] / weight / 2);
    }

    @Override
    public double curvature(double a, double weight) {
      return 1 / weight;
    }
  }

  /** The least value is linear. */
  record Hinge() implements DualLoss {
    @Override
    public void step(double[] free, double stiffness, double label, double weight, double[] a) {
      a[0] = bounded((label - free[0]) / stiffness, label, weight);
    }

    @Override
    public double settle(double[] a, double label, double weight) {
      a[0] = bounded(a[0], label, weight);
      return a[0] * label;
    }

    @Override
    public double curvature(double a, double weight) {
      return 0;
    }
  }

  /** A multiplier's size is the weight times the probability of error. */
  record Logistic() implements DualLoss {
    /** In a tail, Newton's method gains a margin a step; the last few double the digits. */
    private static final int MAX_STEPS = 60;

    /** What a step of this length leaves is about its square. */
    private static final double SHORT = 1e-4;

    @Override
    public void step(double[] free, double stiffness, double label, double weight, double[] a) {
      double lead = label * free[0];
      double reach = stiffness * weight;
      // From here the equation curves one way only, so Newton's method cannot overshoot.
      double margin = lead > 0 ? lead : lead + reach < 0 ? lead + reach : 0;
      double error = 0;
      for (int steps = 0; steps < MAX_STEPS; steps++) {
        error = 1 / (1 + Math.exp(margin));
        double bend = error * (1 - error);
        double change = (lead + reach * error - margin) / (1 + reach * bend);
        margin += change;
        if (Math.abs(change) < SHORT) {
          error -= bend * change;
          break;
        }
      }
      a[0] = label * weight * error;
    }

    @Override
    public double settle(double[] a, double label, double weight) {
      a[0] = bounded(a[0], label, weight);
      double error = label * a[0] / weight;
      return weight * (entropy(error) + entropy(1 - error));
    }

    @Override
    public double curvature(double a, double weight) {
      double error = Math.abs(a) / weight;
      return 1 / (weight * Math.max(error * (1 - error), FAINT));
    }
  }
}
