package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.solver.newton.method.TwoLoop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Anderson's acceleration of x ← T(x): the next x is the affine combination of the latest results
 * whose residuals cancel best.
 */
final class Anderson {

  /** Successive residuals are nearly parallel, and this keeps their matrix regular. */
  private static final double RIDGE = 1e-8;

  private final List<Entry> entries = new ArrayList<>();

  /** {@code products} are those of the residual with each earlier one, and last with itself. */
  private record Entry(double[] result, double[] residual, double[] products) {}

  /** From T(x), and T(x) − x in a metric that weighs its entries alike. */
  double[] next(double[] result, double[] residual) {
    if (entries.size() >= Math.max(10, TwoLoop.memory(result.length))) {
      entries.remove(0);
    }
    double[] products =
        Dense.dots(
            residual,
            Stream.concat(entries.stream().map(Entry::residual), Stream.of(residual)).toList());
    entries.add(new Entry(result, residual, products));
    if (products[products.length - 1] == 0) {
      forget();
      return result;
    }
    return Dense.combination(weights(), entries.stream().map(Entry::result).toList());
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
