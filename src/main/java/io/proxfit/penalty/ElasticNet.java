package io.proxfit.penalty;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The part of the penalty that treats each coefficient alone: fⱼ(λ₂u²/2 + λ₁|u|) within bounds.
 * Coefficient {@code k * features + j} belongs to feature j and output k.
 *
 * @param factors fⱼ for each feature, or null for all 1
 * @param lower a bound for each coefficient, or null for none; likewise {@code upper}
 * @param l1Factors if given, L1's own for each coefficient; there are then factors too
 */
public record ElasticNet(
    double l2,
    double l1,
    double @Nullable [] factors,
    double @Nullable [] lower,
    double @Nullable [] upper,
    double @Nullable [] l1Factors)
    implements Serializable {
  public ElasticNet(
      double l2,
      double l1,
      double @Nullable [] factors,
      double @Nullable [] lower,
      double @Nullable [] upper) {
    this(l2, l1, factors, lower, upper, null);
  }

  /** The strength of L2 on one coefficient. */
  public double l2(int index) {
    return factors == null ? l2 : l2 * factor(factors, index);
  }

  /** The strength of L1 on one coefficient. */
  public double l1(int index) {
    return factors == null
        ? l1
        : l1 * (l1Factors != null ? l1Factors[index] : factor(factors, index));
  }

  /** Spares the first output a division. */
  private static double factor(double[] factors, int index) {
    return factors[index < factors.length ? index : index % factors.length];
  }

  /** One coefficient's lower bound, or −∞. */
  public double lower(int index) {
    return lower == null ? Double.NEGATIVE_INFINITY : lower[index];
  }

  /** One coefficient's upper bound, or ∞. */
  public double upper(int index) {
    return upper == null ? Double.POSITIVE_INFINITY : upper[index];
  }

  /** Whether there is neither L1 nor a bound. */
  public boolean isSmooth() {
    return l1 == 0 && lower == null && upper == null;
  }

  /** Whether it is the same L1 and L2 on every coefficient, with no bounds. */
  public boolean isUniform() {
    return factors == null && lower == null && upper == null;
  }

  /** One coefficient's penalty. Callers keep it within bounds. */
  public double value(int index, double u) {
    return l2(index) * u * u / 2 + l1(index) * Math.abs(u);
  }

  /** The penalty of the first {@code count} coefficients. */
  double value(double[] u, int count) {
    double squares = 0;
    double sizes = 0;
    for (int i = 0; i < count; i++) {
      double size = factors == null ? Math.abs(u[i]) : factor(factors, i) * Math.abs(u[i]);
      squares += size * Math.abs(u[i]);
      sizes += l1Factors == null ? size : l1Factors[i] * Math.abs(u[i]);
    }
    return (l2 > 0 ? l2 * squares / 2 : 0) + l1 * sizes;
  }

  /** The product of two vectors' first {@code count} entries, weighted by the strength of L2. */
  public double l2Product(double[] u, double[] v, int count) {
    // Four sums, since each addition would wait for the one before.
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = 0;
    for (; factors == null && i + 3 < count; i += 4) {
      a += u[i] * v[i];
      b += u[i + 1] * v[i + 1];
      c += u[i + 2] * v[i + 2];
      d += u[i + 3] * v[i + 3];
    }
    double sum = l2 * (a + b + c + d);
    for (; i < count; i++) {
      sum += l2(i) * u[i] * v[i];
    }
    return sum;
  }

  /** The u that minimises step · penalty(u) + (u − v)²/2. */
  public double prox(int index, double v, double step) {
    return clamp(index, threshold(v, step * l1(index)) / (1 + step * l2(index)));
  }

  /** The nearest value within the coefficient's bounds. */
  public double clamp(int index, double u) {
    if (lower != null && u < lower[index]) {
      return lower[index];
    }
    return upper != null && u > upper[index] ? upper[index] : u;
  }

  /** Whether the penalty has a corner at this value of the coefficient. */
  public boolean isCorner(int index, double u) {
    return (u == 0 && l1(index) > 0) || u <= lower(index) || u >= upper(index);
  }

  /**
   * The least slope of F in a coefficient whose smooth part has this one; 0 where a corner holds
   * it.
   */
  public double steepest(int index, double u, double slope) {
    double least = u == 0 ? threshold(slope, l1(index)) : slope + Math.copySign(l1(index), u);
    return (least > 0 ? u <= lower(index) : u >= upper(index)) ? 0 : least;
  }

  /** The same terms at other strengths. */
  public ElasticNet withStrengths(double newL2, double newL1) {
    return new ElasticNet(newL2, newL1, factors, lower, upper, l1Factors);
  }

  /** The conjugate: the supremum of vu − penalty(u) within the bounds. */
  public double conjugate(int index, double v) {
    double excess = threshold(v, l1(index));
    double best = clamp(index, excess == 0 ? 0 : excess / l2(index));
    return Double.isInfinite(best) ? Double.POSITIVE_INFINITY : v * best - value(index, best);
  }

  /** Soft thresholding: v moved towards zero by {@code amount}, and no further. */
  public static double threshold(double v, double amount) {
    return Math.abs(v) <= amount ? 0 : v - Math.copySign(amount, v);
  }

  /** The same terms for some of the features. */
  public ElasticNet restrictedTo(int[] kept, int features) {
    return new ElasticNet(
        l2,
        l1,
        pick(factors, kept, features),
        pick(lower, kept, features),
        pick(upper, kept, features),
        pick(l1Factors, kept, features));
  }

  private static double @Nullable [] pick(double @Nullable [] values, int[] kept, int features) {
    if (values == null || features == 0) {
      return values;
    }
    double[] picked = new double[values.length / features * kept.length];
    Arrays.setAll(picked, i -> values[i / kept.length * features + kept[i % kept.length]]);
    return picked;
  }
}
