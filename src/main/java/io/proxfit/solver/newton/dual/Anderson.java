package io.proxfit.solver.newton.dual;

import org.jspecify.annotations.Nullable;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Anderson's acceleration of x ← T(x): the next x is the affine combination of the latest results
 * whose residuals cancel best.
 */
final class Anderson {
  /** Each result is a few arrays of up to the model's size. */
  private static final int MEMORY = 10;

  /** A sliding window does better than fresh starts only if it is this long. */
  private static final int WINDOW = 20;

  /** The longest results of which a window is kept. */
  private static final int SHORT_RESULT = 500_000;

  /** Successive residuals are nearly parallel, and this keeps their matrix regular. */
  private static final double RIDGE = 1e-8;

  private final boolean smooth;
  private final List<Entry> entries = new ArrayList<>();

  /** Where the latest cycle ended, and how far that was from the one before. */
  private double @Nullable [] end;

  private double @Nullable [] stride;

  /** {@code products} are those of the residual with each earlier one, and last with itself. */
  private record Entry(double[] result, double[] residual, double[] products) {}

  /**
   * A full memory starts afresh, unless the map is {@code smooth}. The old results of one with many
   * corners belong to other active bounds, and a sliding window can stall on them.
   */
  Anderson(boolean smooth) {
    this.smooth = smooth;
  }

  /** From T(x), and T(x) − x in a metric that weighs its entries alike. */
  double[] next(double[] result, double[] residual) {
    boolean sliding = smooth && result.length <= SHORT_RESULT;
    if (entries.size() == (sliding ? WINDOW : MEMORY)) {
      entries.subList(0, sliding ? 1 : MEMORY - 1).clear();
    }
    double[] products = new double[entries.size() + 1];
    entries.add(new Entry(result, residual, products));
    Arrays.setAll(products, k -> Dense.dot(residual, entries.get(k).residual));
    if (products[products.length - 1] == 0) {
      forget();
      return result;
    }
    double[] weights = weights();
    double[] mixed = new double[result.length];
    for (int k = 0; k < weights.length; k++) {
      Dense.add(weights[k], entries.get(k).result, mixed);
    }
    return smooth || entries.size() < MEMORY ? mixed : withMomentum(mixed);
  }

  /**
   * Under the hinge, shards trade multipliers along directions that have no curvature. The residual
   * is constant there, so nothing cancels. A cycle carries on as far as it kept the last one's course.
   */
  private double[] withMomentum(double[] mixed) {
    double[] before = stride;
    double[] latest = end == null ? null : Dense.minus(mixed, end);
    stride = latest;
    end = mixed.clone();
    double kept = before == null || latest == null ? 0 : Dense.dot(latest, before) / Dense.dot(before, before);
    if (latest != null && kept > 0) {
      Dense.add(Math.min(1, kept), latest, mixed);
      forget();
    }
    return mixed;
  }

  /** Drops all results, since they came from another map. */
  void forget() {
    entries.clear();
  }

  private double[] weights() {
    int count = entries.size();
    double[][] products = new double[count][count];
    double[] ridge = new double[count];
    for (int k = 0; k < count; k++) {
      double[] own = entries.get(k).products;
      for (int l = 0; l <= k; l++) {
        products[k][l] = own[own.length - 1 - (k - l)];
        products[l][k] = products[k][l];
      }
      ridge[k] = RIDGE * products[k][k];
    }
    double[] weights = new double[count];
    Arrays.fill(weights, 1);
    new Cholesky(products, ridge).solve(weights, 1);
    return Dense.times(1 / Dense.sum(weights), weights);
  }
}
