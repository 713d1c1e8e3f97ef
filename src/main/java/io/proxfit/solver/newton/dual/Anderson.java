package io.proxfit.solver.newton.dual;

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
  /**
   * Each result is three arrays of up to the model's size. A full memory starts afresh, since old
   * results belong to other active bounds, and a sliding window can stall on them.
   */
  private static final int MEMORY = 10;

  /** Successive residuals are nearly parallel, and this keeps their matrix regular. */
  private static final double RIDGE = 1e-8;

  private final List<double[]> results = new ArrayList<>();
  private final List<double[]> residuals = new ArrayList<>();

  /** From T(x), and T(x) − x in a metric that weighs its entries alike. */
  double[] next(double[] result, double[] residual) {
    if (results.size() == MEMORY) {
      results.subList(0, MEMORY - 1).clear();
      residuals.subList(0, MEMORY - 1).clear();
    }
    results.add(result);
    residuals.add(residual);
    double[] weights = weights();
    double[] mixed = new double[result.length];
    for (int k = 0; k < weights.length; k++) {
      Dense.add(weights[k], results.get(k), mixed);
    }
    return mixed;
  }

  private double[] weights() {
    int count = residuals.size();
    double[][] products = new double[count][count];
    double[] ridge = new double[count];
    for (int k = 0; k < count; k++) {
      for (int l = 0; l <= k; l++) {
        products[k][l] = Dense.dot(residuals.get(k), residuals.get(l));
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
