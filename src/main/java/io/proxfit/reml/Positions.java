package io.proxfit.reml;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The order of the variables in the Hessian. First comes the core, whose block is held as a dense
 * matrix and ends with the intercept. Then come the wide variables, whose block is never formed.
 * Last come the levels of one factor. They share no row, so each is eliminated where its rows are.
 *
 * @param of the position of each of the solver's features, and last that of the intercept
 * @param rest the end of the wide variables
 * @param slots the positions that each level has, one for each of the factor's components
 */
record Positions(int[] of, int core, int rest, int size, int slots) implements Serializable {
  boolean hasWide() {
    return rest > core;
  }

  /** Whether the driver has all of the Hessian. */
  boolean isDense() {
    return size == core;
  }

  /** The entries of one of the solver's vectors at their positions. */
  double[] place(double[] model) {
    double[] placed = new double[size];
    for (int j = 0; j < model.length; j++) {
      placed[of[j]] = model[j];
    }
    return placed;
  }

  /** The reverse. */
  double[] model(double[] placed) {
    return Arrays.stream(of).mapToDouble(position -> placed[position]).toArray();
  }
}
