package io.proxfit.objective;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Combinations of features that were found to move no row, such as a one-hot field less the
 * intercept. That holds at every model, so the rows need to be asked only once.
 *
 * <p>Entry v of a vector belongs to the variable {@code variables[v]}, and those ascend. Entries
 * are to be in like units.
 */
public final class IdleDirections {
  /** A solve finds a combination again to better than this part of its largest term. */
  private static final double SAME = 1e-7;

  /** Each lookup goes through all, and a table of ids can have thousands. */
  private static final int MOST = 40;

  private final List<Direction> known = new ArrayList<>();

  private record Direction(int[] variables, double[] entries) {
    /** Null if it has an entry outside those places of these variables that are free. */
    double @Nullable [] over(int[] others, int[] free) {
      double[] vector = new double[others.length];
      for (int e = 0; e < entries.length; e++) {
        int v = Arrays.binarySearch(others, variables[e]);
        if (Arrays.binarySearch(free, v) < 0) {
          return null;
        }
        vector[v] = entries[e];
      }
      return vector;
    }
  }

  public void add(int[] variables, double[] vector) {
    int[] used = IntStream.range(0, vector.length).filter(v -> vector[v] != 0).toArray();
    if (known.size() < MOST) {
      known.add(
          new Direction(
              Arrays.stream(used).map(v -> variables[v]).toArray(),
              Arrays.stream(used).mapToDouble(v -> vector[v]).toArray()));
    }
  }

  /** What a vector is but for rounding, if that combines known directions in the free places. */
  public double @Nullable [] find(int[] variables, int[] free, double[] vector) {
    double[][] usable =
        known.stream()
            .map(direction -> direction.over(variables, free))
            .filter(Objects::nonNull)
            .toArray(double[][]::new);
    double[][] products = new double[usable.length][usable.length];
    for (int a = 0; a < usable.length; a++) {
      double[] own = usable[a];
      Arrays.setAll(products[a], b -> Dense.dot(own, usable[b]));
    }
    Cholesky factor = new Cholesky(products, new double[usable.length]);
    double[] nearest = new double[vector.length];
    // The second solve makes up for the factor's ridge.
    for (int solve = 0; solve < 2; solve++) {
      double[] rest = Dense.minus(vector, nearest);
      double[] parts = Arrays.stream(usable).mapToDouble(each -> Dense.dot(each, rest)).toArray();
      factor.solve(parts, 1);
      IntStream.range(0, parts.length).forEach(a -> Dense.add(parts[a], usable[a], nearest));
    }
    double allowed = SAME * Arrays.stream(vector).map(Math::abs).max().orElse(0);
    return Arrays.stream(Dense.minus(nearest, vector)).allMatch(rest -> Math.abs(rest) <= allowed)
        ? nearest
        : null;
  }
}
