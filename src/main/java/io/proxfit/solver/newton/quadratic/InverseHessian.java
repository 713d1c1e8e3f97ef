package io.proxfit.solver.newton.quadratic;

import io.proxfit.algebra.Dense;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.solver.newton.quadratic.NewtonBasis.Replacement;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The inverse of the whole Hessian of a model with one output, as accurate as a QR factorisation's.
 * Vectors have an entry for each feature, and then the intercept's. Where the Hessian is singular
 * this is a generalised inverse, so only what is level along its null space has a meaning.
 */
public final class InverseHessian {
  /** It keeps eight digits, where a Newton step is content with five. */
  private static final double LEAST_PIVOT = 1e-7;

  private final NewtonBasis basis;
  private final double[] sizes;
  private final SortedMap<Integer, double[]> combinations = new TreeMap<>();

  /**
   * {@code matrix} is the loss's with the intercept last, and {@code extra} adds to its diagonal.
   */
  public InverseHessian(Evaluation at, double[][] matrix, double[] extra) {
    Design design = at.objective().design();
    NewtonColumns columns = new NewtonColumns(at, IntStream.range(0, design.features()).toArray());
    int[] free = IntStream.range(0, design.features() + (design.intercept() ? 1 : 0)).toArray();
    basis = new NewtonBasis(columns, matrix, extra, free, LEAST_PIVOT);
    sizes = columns.cellSizes();
    for (int v : free) {
      Replacement replacement = basis.replacementOf(v);
      if (replacement != null) {
        combinations.put(v, replacement.vector());
      }
    }
  }

  /** The size of an ordinary cell of each variable. */
  public double[] cellSizes() {
    return sizes;
  }

  /** The combinations that stand in for some variables, in the basis in which it is factored. */
  public SortedMap<Integer, double[]> combinations() {
    return combinations;
  }

  /** A basis of the directions that move no row and meet no penalty. */
  public List<double[]> idleDirections() {
    return basis.replacements().stream()
        .filter(each -> each.isFlat() && !each.effect().movesAny())
        .map(Replacement::vector)
        .toList();
  }

  /** Directions that move rows, but whose curvature is nil or cannot be told from rounding. */
  public List<double[]> undeterminedDirections() {
    List<double[]> directions = new ArrayList<>();
    basis.replacements().stream()
        .filter(each -> each.isFlat() && each.effect().movesAny())
        .forEach(each -> directions.add(each.vector()));
    for (int v : basis.lost()) {
      double[] alone = new double[sizes.length];
      alone[v] = 1;
      directions.add(combinations.getOrDefault(v, alone));
    }
    return directions;
  }

  private double[] inBasis(double[] v) {
    double[] products = v.clone();
    combinations.forEach((place, combination) -> products[place] = Dense.dot(combination, v));
    return products;
  }

  /** vᵀH⁻¹v. */
  public double form(double[] v) {
    double[] white = whiten(v);
    return Dense.dot(white, white);
  }

  /** The vector whose products with others of its kind are uᵀH⁻¹v. */
  public double[] whiten(double[] v) {
    return basis.factor().whiten(inBasis(v));
  }

  /** H⁻¹v, as weights of the basis. */
  public double[] solve(double[] v) {
    return basis.factor().solve(inBasis(v));
  }
}
