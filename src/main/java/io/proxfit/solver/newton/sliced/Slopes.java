package io.proxfit.solver.newton.sliced;

import io.proxfit.local.Statistics;
import io.proxfit.local.Sum;
import java.util.Arrays;

/**
 * A slice's part of the loss's derivatives, as {@link Statistics} names them.
 *
 * @param layers g, and in a curved round M and D
 * @param totals the loss, Σ r and H
 * @param centred whether there is an intercept to eliminate
 */
record Slopes(double[][] layers, double[] totals, boolean centred) {
  static final int TOTALS = 3;
  static final int SQUARES = 2;

  static double[] totals(Sum statistics, boolean intercept) {
    double[] scalars = statistics.scalars();
    return new double[] {
      scalars[Statistics.LOSS],
      intercept ? scalars[Statistics.PER_OUTPUT] : 0,
      scalars[Statistics.PER_OUTPUT + 1]
    };
  }

  /** Those of the slice of the intercept, which has this size. */
  static Slopes ofIntercept(double[] totals, int size) {
    return new Slopes(new double[][] {Arrays.copyOfRange(totals, 1, 1 + size)}, totals, false);
  }

  boolean isCurved() {
    return layers.length > SQUARES;
  }

  double interceptSlope() {
    return totals[1];
  }

  double curvature() {
    return totals[2];
  }

  /** M/H, in a curved round. */
  double centre(int j) {
    return centred && curvature() > 0 ? layers[1][j] / curvature() : 0;
  }

  /** D − M²/H, in a curved round. */
  double centredCurvature(int j) {
    return Math.max(0, layers[SQUARES][j] - layers[1][j] * centre(j));
  }
}
