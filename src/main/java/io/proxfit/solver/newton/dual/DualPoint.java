package io.proxfit.solver.newton.dual;

import java.util.Arrays;

/**
 * The multipliers a, the model that they give, and the Lagrange multiplier of Σ a = 0. They are one
 * array, since any affine combination of such points is one again.
 */
record DualPoint(double[] values, int rows) {
  static DualPoint of(double[] multipliers, double[] model, double level) {
    double[] values = Arrays.copyOf(multipliers, multipliers.length + model.length + 1);
    System.arraycopy(model, 0, values, multipliers.length, model.length);
    values[values.length - 1] = level;
    return new DualPoint(values, multipliers.length);
  }

  double[] multipliers() {
    return Arrays.copyOf(values, rows);
  }

  double[] model() {
    return Arrays.copyOfRange(values, rows, values.length - 1);
  }

  /** At the optimum, this is the intercept of the centred features. */
  double level() {
    return values[values.length - 1];
  }
}
