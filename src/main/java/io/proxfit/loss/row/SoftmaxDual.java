package io.proxfit.loss.row;

import io.proxfit.loss.DualLoss;
import java.util.Arrays;

/** A row's multipliers are ω(e − p), with e its class's unit vector and p some probabilities. */
record SoftmaxDual() implements DualLoss {
  /** Newton's method gains at least a factor of e a step, and then doubles the digits. */
  private static final int MAX_STEPS = 30;

  /** What a step of this relative length leaves is about its square. */
  private static final double SHORT = 1e-4;

  /** Each sweep shrinks the classes' imbalance by a steady factor. */
  private static final int SWEEPS = 500;

  /**
   * With c = stiffness · ω, each qₖ = c·pₖ solves q + log q = uₖ − ν, where uₖ is the margin at p =
   * 0. Their sum is convex in ν, so Newton's method finds from below where it is c.
   */
  @Override
  public void step(double[] free, double stiffness, double label, double weight, double[] a) {
    int own = (int) label;
    double reach = stiffness * weight;
    double top = free[own] + reach;
    for (double margin : free) {
      top = margin > top ? margin : top;
    }
    double level = top - reach - Math.log(reach);
    double change = 0;
    for (int steps = 0; steps < MAX_STEPS; steps++) {
      double sum = 0;
      double slope = 0;
      for (int k = 0; k < a.length; k++) {
        a[k] = wrightOmega(free[k] + (k == own ? reach : 0) - level);
        sum += a[k];
        slope += a[k] / (1 + a[k]);
      }
      change = (sum - reach) / slope;
      level += change;
      if (Math.abs(change) < SHORT) {
        break;
      }
    }
    double others = 0;
    for (int k = 0; k < a.length; k++) {
      a[k] = k == own ? 0 : -a[k] * (1 - change / (1 + a[k])) / stiffness;
      others -= a[k];
    }
    a[own] = others;
  }

  /** The q with q + log q = r. */
  private static double wrightOmega(double r) {
    double e = r < 1 ? Math.exp(r) : 0;
    if (r < -5) {
      return e * (1 - e * (1 - e * (1.5 - e * 8 / 3)));
    }
    double q = r < 1 ? e / (1 + e) : r - Math.log(r);
    for (int steps = 0; steps < MAX_STEPS; steps++) {
      double part = (r - q - Math.log(q)) / (1 + q);
      q += q * part;
      if (Math.abs(part) < SHORT) {
        break;
      }
    }
    return q;
  }

  @Override
  public double settle(double[] a, double label, double weight) {
    int own = (int) label;
    double others = 0;
    for (int k = 0; k < a.length; k++) {
      a[k] = k != own && a[k] < 0 ? a[k] : 0;
      others -= a[k];
    }
    double shrink = others > weight ? weight / others : 1;
    double entropy = DualLoss.entropy(1 - shrink * others / weight);
    for (int k = 0; k < a.length; k++) {
      a[k] *= shrink;
      entropy += DualLoss.entropy(-a[k] / weight);
    }
    a[own] = shrink * others;
    return weight * entropy;
  }

  @Override
  public double curvature(double a, double weight) {
    return 1 / Math.max(a > 0 ? weight - a : -a, FAINT * weight);
  }

  /** Each class's rows shrink by one factor, until it lends the others what they lend it. */
  @Override
  public void balance(double[] all, int outputs) {
    int[] classes = new int[all.length / outputs];
    double[][] lent = new double[outputs][outputs];
    double[] totals = new double[outputs];
    for (int i = 0; i < classes.length; i++) {
      for (int k = 0; k < outputs; k++) {
        classes[i] = all[i * outputs + k] > 0 ? k : classes[i];
      }
      for (int k = 0; k < outputs; k++) {
        double amount = k == classes[i] ? 0 : -all[i * outputs + k];
        lent[k][classes[i]] += amount;
        totals[classes[i]] += amount;
      }
    }
    double[] factors = new double[outputs];
    Arrays.fill(factors, 1);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int k = 0; k < outputs; k++) {
        double received = 0;
        for (int l = 0; l < outputs; l++) {
          received += lent[k][l] * factors[l];
        }
        factors[k] = totals[k] > 0 ? received / totals[k] : 0;
      }
    }
    double largest = Arrays.stream(factors).reduce(Double.MIN_NORMAL, Math::max);
    for (int e = 0; e < all.length; e++) {
      all[e] *= factors[classes[e / outputs]] / largest;
    }
  }
}
