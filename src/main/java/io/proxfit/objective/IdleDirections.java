package io.proxfit.objective;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Combinations of features that were found to move no row, such as a one-hot field less the
 * intercept. That holds at every model, so the rows need to be asked only once.
 *
 * <p>Entry v of a vector belongs to the variable {@code variables[v]}, and those ascend.
 */
public final class IdleDirections {
  /** A solve finds a combination again to far better than this part of each entry. */
  private static final double SAME = 1e-6;

  /** Each lookup goes through all, and a table of ids can have thousands. */
  private static final int MOST = 200;

  private final List<Direction> known = new ArrayList<>();

  private record Direction(int[] variables, double[] entries) {
    static Direction of(int[] variables, double[] vector) {
      int[] used = IntStream.range(0, vector.length).filter(v -> vector[v] != 0).toArray();
      return new Direction(
          Arrays.stream(used).map(v -> variables[v]).toArray(),
          Arrays.stream(used).mapToDouble(v -> vector[v]).toArray());
    }
  }

  public void add(int[] variables, double[] vector) {
    if (known.size() < MOST) {
      known.add(Direction.of(variables, vector));
    }
  }

  /** The multiple of a known direction that a vector is but for rounding, if there is one. */
  public double @Nullable [] find(int[] variables, double[] vector) {
    Direction sought = Direction.of(variables, vector);
    for (Direction other : known) {
      if (!Arrays.equals(other.variables, sought.variables)) {
        continue;
      }
      double factor = sought.entries[0] / other.entries[0];
      if (IntStream.range(0, other.entries.length)
          .allMatch(e -> Math.abs(factor * other.entries[e] / sought.entries[e] - 1) <= SAME)) {
        double[] exact = new double[vector.length];
        for (int v = 0, e = 0; v < exact.length; v++) {
          exact[v] = vector[v] == 0 ? 0 : factor * other.entries[e++];
        }
        return exact;
      }
    }
    return null;
  }
}
