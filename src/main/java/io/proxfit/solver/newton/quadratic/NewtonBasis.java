package io.proxfit.solver.newton.quadratic;

import io.proxfit.algebra.Dense;
import io.proxfit.algebra.PivotedCholesky;
import io.proxfit.local.ColumnCombinations.Effect;
import io.proxfit.objective.IdleDirections;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A basis for some variables in which their Hessian is well conditioned, and its factor there.
 *
 * <p>A Gram matrix squares the condition number, so it loses a column that the others explain to
 * five digits. Each such column is replaced by what they leave of it, and one job measures the
 * replacements on the rows themselves. Done until none is left, this is a QR factorisation that
 * touches only the columns that need it. Well-conditioned data needs no job at all.
 */
final class NewtonBasis {
  /** The least part of a column's square that the others may leave: it keeps five digits. */
  static final double LEAST_PIVOT = 1e-10;

  /** The relative error of a short sum of doubles. */
  private static final double EPSILON = 1e-15;

  /** Each level reaches five digits further into a column, so four reach past its last. */
  private static final int MAX_LEVELS = 4;

  /** An entry of a combination that is below this part of the largest is an error of the solve. */
  private static final double STRAY = 1e-11;

  /**
   * A combination of the variables that stands in for one of them.
   *
   * @param error the relative error of its product with a shorter combination
   * @param isFlat whether neither the rows nor the penalty curve it
   */
  record Replacement(double[] vector, Effect effect, double error, boolean isFlat) {}

  private final double[][] hessian;
  private final double[] extra;
  private final int[] free;
  private final double[] sizes;
  private final double leastPivot;
  private final Map<Integer, Replacement> replacements = new TreeMap<>();
  private PivotedCholesky factor;

  /** For the matrix {@code hessian + diag(extra)} in the variables {@code free}. */
  NewtonBasis(
      NewtonColumns columns, double[][] hessian, double[] extra, int[] free, double leastPivot) {
    this.leastPivot = leastPivot;
    this.hessian = hessian;
    this.extra = extra;
    this.free = free;
    sizes = columns.cellSizes();
    factor = factorise();
    for (int level = 0; level < MAX_LEVELS && !isComplete(); level++) {
      int[] lost = lost();
      replace(columns, lost);
      // The solves that made the replacements lost digits too, which only the rows could show.
      replace(columns, Arrays.stream(lost).filter(a -> !isSilent(a)).toArray());
      factor = isComplete() ? factor : factorise();
    }
  }

  /** The variables that are neither in the factor nor known to be flat. */
  int[] lost() {
    return Arrays.stream(factor.leftOut())
        .filter(a -> !(replacements.containsKey(a) && replacements.get(a).isFlat))
        .toArray();
  }

  /** Whether every direction is either in the factor or known to be flat. */
  boolean isComplete() {
    return lost().length == 0;
  }

  boolean isFor(double[] otherExtra, int[] otherFree) {
    return Arrays.equals(extra, otherExtra) && Arrays.equals(free, otherFree);
  }

  Collection<Replacement> replacements() {
    return replacements.values();
  }

  /** What stands in for the a-th free variable, if anything does. */
  @Nullable Replacement replacementOf(int a) {
    return replacements.get(a);
  }

  PivotedCholesky factor() {
    return factor;
  }

  /** About the relative error of a solve. */
  double error() {
    return Math.max(worstProductError(), EPSILON / factor.leastPivot());
  }

  /** A product has the lesser error of its two combinations, so the worst is the second largest. */
  private double worstProductError() {
    double[] errors = replacements().stream().mapToDouble(Replacement::error).sorted().toArray();
    return errors.length < 2 ? 0 : errors[errors.length - 2];
  }

  private boolean isSilent(int a) {
    Replacement replacement = replacements.get(a);
    return replacement != null && !replacement.effect.movesCurved();
  }

  /** Takes from each of these basis vectors what the factor's vectors explain of it. */
  private void replace(NewtonColumns columns, int[] lost) {
    IdleDirections idle = columns.design().idleDirections();
    int[] variables = columns.variables();
    Map<Integer, double[]> unknown = new TreeMap<>();
    Map<Integer, Replacement> found = new TreeMap<>();
    for (int a : lost) {
      double[] weights = Dense.times(-1, factor.solve(row(a)));
      weights[a] = 1;
      double[] vector = combine(weights);
      vector = replacements.containsKey(a) ? vector : withoutStrays(vector);
      double[] known = idle.find(variables, free, Dense.times(sizes, vector));
      if (known == null) {
        unknown.put(a, vector);
      } else {
        Arrays.setAll(known, v -> known[v] / sizes[v]);
        found.put(a, replacement(known, Effect.NONE));
      }
    }
    if (!unknown.isEmpty()) {
      Iterator<Effect> effects =
          List.of(columns.effects(unknown.values().toArray(double[][]::new))).iterator();
      unknown.forEach(
          (a, vector) -> {
            Replacement measured = replacement(vector, effects.next());
            found.put(a, measured);
            if (!measured.effect.movesAny()) {
              idle.add(variables, Dense.times(sizes, measured.vector));
            }
          });
    }
    replacements.putAll(found);
  }

  private Replacement replacement(double[] vector, Effect effect) {
    if (effect.movesCurved()) {
      double terms = largest(vector, v -> Math.sqrt(hessian[v][v]));
      double error = EPSILON * terms / Math.sqrt(curvature(vector, effect));
      return new Replacement(vector, effect, error, false);
    }
    double[] clean = withoutStrays(vector);
    boolean flat = IntStream.range(0, clean.length).allMatch(v -> extra[v] * clean[v] == 0);
    return new Replacement(clean, effect, 0, flat);
  }

  private double[] withoutStrays(double[] vector) {
    double forRows = STRAY * largest(vector, v -> sizes[v]);
    double forMatrix = STRAY * largest(vector, v -> Math.sqrt(hessian[v][v]));
    double[] clean = vector.clone();
    for (int v = 0; v < clean.length; v++) {
      double size = Math.abs(clean[v]);
      boolean stray = size * sizes[v] <= forRows && size * Math.sqrt(hessian[v][v]) <= forMatrix;
      clean[v] = stray ? 0 : clean[v];
    }
    return clean;
  }

  private static double largest(double[] vector, IntToDoubleFunction unit) {
    return IntStream.range(0, vector.length)
        .mapToDouble(v -> Math.abs(vector[v]) * unit.applyAsDouble(v))
        .reduce(0, Math::max);
  }

  private double curvature(double[] vector, Effect effect) {
    return (effect.movesCurved() ? effect.curvature() : 0)
        + Dense.dot(vector, Dense.times(extra, vector));
  }

  /** The matrix's row for a basis vector, in the basis. */
  private double[] row(int a) {
    Replacement own = replacements.get(a);
    double[] push = own == null ? hessian[free[a]].clone() : push(own);
    if (own == null) {
      push[free[a]] += extra[free[a]];
    }
    double[] row = new double[free.length];
    Arrays.setAll(row, b -> push[free[b]]);
    replacements.forEach(
        (b, other) -> {
          // The product of the shorter combination has the smaller error.
          if (own == null || isShorter(other, own)) {
            row[b] = own == null ? push(other, free[a]) : Dense.dot(own.vector, push(other));
          } else {
            row[b] = Dense.dot(other.vector, push);
          }
        });
    if (own != null) {
      row[a] = curvature(own.vector, own.effect);
    }
    return row;
  }

  private static boolean isShorter(Replacement first, Replacement second) {
    return second.effect.movesCurved()
        && (!first.effect.movesCurved() || first.error > second.error);
  }

  private double[] push(Replacement replacement) {
    double[] push = new double[extra.length];
    Arrays.setAll(push, v -> push(replacement, v));
    return push;
  }

  private double push(Replacement replacement, int v) {
    return (replacement.effect.movesCurved() ? replacement.effect.product()[v] : 0)
        + extra[v] * replacement.vector[v];
  }

  private PivotedCholesky factorise() {
    double[][] matrix = new double[free.length][];
    Arrays.setAll(matrix, this::row);
    double[] least = new double[free.length];
    Arrays.fill(least, leastPivot);
    double worst = worstProductError();
    // A replacement must stand two digits clear of its own error.
    replacements.forEach(
        (a, other) -> least[a] = Math.max(leastPivot, 100 * Math.min(worst, other.error)));
    return new PivotedCholesky(matrix, least);
  }

  /** The sum of the basis vectors with these weights. */
  private double[] combine(double[] weights) {
    double[] sum = new double[extra.length];
    for (int a = 0; a < free.length; a++) {
      Replacement replacement = replacements.get(a);
      if (replacement == null) {
        sum[free[a]] += weights[a];
      } else if (weights[a] != 0) {
        Dense.add(weights[a], replacement.vector, sum);
      }
    }
    return sum;
  }

  /** Newton's step, from the slopes of the plain variables and of the replacements. */
  double[] step(double[] slopes, ToDoubleFunction<Replacement> slopeOf) {
    double[] right = new double[free.length];
    Arrays.setAll(right, a -> -slopes[free[a]]);
    replacements.forEach((a, replacement) -> right[a] = -slopeOf.applyAsDouble(replacement));
    return combine(factor.solve(right));
  }
}
