package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.algebra.Floats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Anderson's acceleration of x ← T(x): the next x is the affine combination of the latest results
 * whose residuals cancel best. Its memory only steers, so single precision does.
 */
final class Anderson {
  /** Successive residuals are nearly parallel, and this keeps their matrix regular. */
  private static final double RIDGE = 1e-8;

  /** The results to keep. More save few rounds. */
  private static final int MEMORY = 20;

  private final List<Entry> entries = new ArrayList<>();
  private double[] latest = new double[0];

  /**
   * {@code change} is from the result before. {@code products} are those of the residual with each
   * earlier one, and last with itself.
   */
  private record Entry(float[] change, float[] residual, double[] products) {}

  /** From T(x), and T(x) − x in a metric that weighs its entries alike. */
  double[] next(double[] result, float[] residual) {
    if (entries.size() >= MEMORY) {
      entries.remove(0);
    }
    double[] products =
        Floats.dots(
            residual,
            Stream.concat(entries.stream().map(Entry::residual), Stream.of(residual)).toList());
    entries.add(
        new Entry(Floats.minus(result, entries.isEmpty() ? result : latest), residual, products));
    latest = result;
    if (products[products.length - 1] == 0) {
      forget();
      return result;
    }
    double[] undone = weights();
    Arrays.parallelPrefix(undone, Double::sum);
    double[] next = result.clone();
    Floats.add(Dense.times(-1, undone), entries.stream().skip(1).map(Entry::change).toList(), next);
    return next;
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
