package io.proxfit.inference;

import io.proxfit.algebra.Dense;
import io.proxfit.solver.newton.quadratic.InverseHessian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The variables that earlier ones explain in full. As in R, the intercept counts as the first, and
 * an aliased variable is left out: its coefficient is 0, and the others take over its part.
 *
 * @param directions for each such variable, the way that moves no row, with 1 there and 0 at the
 *     others
 */
record Aliases(SortedMap<Integer, double[]> directions) {
  /** Below this part of a direction's largest term, a term is an error of the solves. */
  private static final double STRAY = 1e-7;

  /** Brings the null space into echelon form: the baselines first, and each from the last back. */
  static Aliases of(InverseHessian inverse, IntPredicate isBaseline) {
    double[] sizes = inverse.cellSizes();
    List<double[]> open =
        new ArrayList<>(
            inverse.idleDirections().stream().map(each -> Dense.times(sizes, each)).toList());
    open.replaceAll(each -> Dense.times(1 / largest(each), each));
    SortedMap<Integer, double[]> directions = new TreeMap<>();

    int[] back = IntStream.iterate(sizes.length - 2, v -> v >= 0, v -> v - 1).toArray();
    for (int v :
        IntStream.concat(
                Arrays.stream(back).filter(isBaseline),
                Arrays.stream(back).filter(isBaseline.negate()))
            .toArray()) {
      if (open.isEmpty()) {
        break;
      }

      double[] best = Collections.max(open, Comparator.comparingDouble(each -> Math.abs(each[v])));
      if (Math.abs(best[v]) > STRAY) {
        open.remove(best);
        double[] pivot = Dense.times(1 / best[v], best);
        Stream.concat(open.stream(), directions.values().stream())
            .forEach(other -> Dense.add(-other[v], pivot, other));
        directions.put(v, pivot);
      }
    }
    directions.forEach(
        (own, each) -> {
          double least = STRAY * STRAY * largest(each);
          Arrays.setAll(
              each,
              a ->
                  a == own
                      ? 1
                      : directions.containsKey(a) || Math.abs(each[a]) <= least
                          ? 0
                          : each[a] * sizes[own] / sizes[a]);
        });
    return new Aliases(directions);
  }

  private static double largest(double[] v) {
    return Arrays.stream(v).map(Math::abs).max().orElse(1);
  }

  /** Whether a direction, which is in the variables' own units, moves one of them. */
  static IntPredicate moves(double[] direction, double[] sizes) {
    double least = STRAY * largest(Dense.times(sizes, direction));
    return v -> Math.abs(direction[v]) * sizes[v] > least;
  }

  /** The model with the same margins whose aliased coefficients are 0. */
  double[] leaveOut(double[] model) {
    double[] moved = model.clone();
    directions.forEach((v, direction) -> Dense.add(-model[v], direction, moved));
    return moved;
  }

  /** What gives, for any model, a linear function's value at {@link #leaveOut} of it. */
  double[] throughLeavingOut(double[] function) {
    double[] through = function.clone();
    directions.forEach((v, direction) -> through[v] -= Dense.dot(function, direction));
    return through;
  }
}
