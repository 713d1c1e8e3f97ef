package io.proxfit.penalty;

import java.util.Arrays;

/** The convex conjugate R*(v) = sup v·u − R(u) of a regularizer, and the set where it is finite. */
public record Conjugate(Regularizer regularizer) {
  /** Whether R* can be evaluated well enough for a duality gap. */
  public boolean isAvailable() {
    Structure structure = regularizer.structure();
    if (structure == null) {
      return !regularizer.isAbsent();
    }
    return regularizer.net().l2() > 0 || isHomogeneous();
  }

  /** Whether R less its L2 term and its bounds grows linearly along rays. */
  public boolean isHomogeneous() {
    Structure structure = regularizer.structure();
    return structure == null || structure.isHomogeneous();
  }

  /**
   * R*(v). Without L2, v must have a {@link #gauge} of at most 1. In any case it must be orthogonal
   * to the directions in which R is flat.
   */
  public double value(double[] v) {
    ElasticNet net = regularizer.net();
    int size = regularizer.size();
    double sum = 0;
    if (regularizer.isSmooth() && net.factors() == null && net.l2() > 0) {
      for (int i = 0; i < size; i++) {
        sum += v[i] * v[i];
      }
      sum /= 2 * net.l2();
    } else if (regularizer.structure() == null) {
      for (int i = 0; i < size; i++) {
        sum += net.conjugate(i, v[i]);
      }
    } else if (net.l2() > 0) {
      double[] best = new double[size];
      Arrays.setAll(best, i -> v[i] / net.l2());
      regularizer.withoutL2().prox(best, 1 / net.l2());
      for (int i = 0; i < size; i++) {
        sum += v[i] * best[i];
      }
      sum -= regularizer.value(best);
    }
    return sum;
  }

  /**
   * The least t such that v/t is a subgradient at zero of the homogeneous part of R: the dual norm
   * of v. It leaves out coefficients that a bound stops in the direction of v, and errs upward.
   */
  public double gauge(double[] v) {
    ElasticNet net = regularizer.net();
    if (regularizer.structure() != null) {
      return structuredGauge(v);
    }
    double largest = 0;
    for (int i = 0; i < regularizer.size(); i++) {
      // Where L1 has factors of its own, L2 holds some coefficients and not others.
      if (net.l1(i) > 0
          && (net.l1Factors() == null || net.l2(i) == 0)
          && Double.isInfinite(v[i] > 0 ? net.upper(i) : net.lower(i))) {
        largest = Math.max(largest, Math.abs(v[i]) / net.l1(i));
      }
    }
    return largest * (1 + 1e-15);
  }

  // For a norm N, the gauge is at most t exactly when prox(v, t) = 0. Otherwise u = prox(v, t)
  // shows
  // that it is at least v·u / N(u), and iterating that is Newton's method from below.
  private double structuredGauge(double[] v) {
    Regularizer norm = regularizer.withoutL2();
    int size = regularizer.size();
    double[] u = Arrays.copyOf(v, size);
    double scale = Arrays.stream(u).map(Math::abs).max().orElse(0);
    double gauge = 0;
    double slack = 1e-14;
    for (int iteration = 0; iteration < 100; iteration++) {
      double product = 0;
      double largest = 0;
      for (int i = 0; i < size; i++) {
        product += v[i] * u[i];
        largest = Math.max(largest, Math.abs(u[i]));
      }
      double value = norm.value(u);
      if (largest <= 1e-14 * scale || value == 0) {
        return gauge;
      }
      gauge = Math.max(gauge, product / value) * (1 + slack);
      slack *= 2;
      System.arraycopy(v, 0, u, 0, size);
      norm.prox(u, gauge);
    }
    return Double.POSITIVE_INFINITY;
  }
}
