package io.proxfit.solver.newton.quadratic;

import io.proxfit.algebra.Compensated;
import io.proxfit.local.ColumnCombinations;
import io.proxfit.local.PreciseGradient;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The features of a Newton round at one model, and the jobs that look at them. Vectors have entry
 * {@code k * width + column}, and then the intercepts.
 */
public record NewtonColumns(Evaluation at, int[] features) {
  public Design design() {
    return at.objective().design();
  }

  /** Where each entry of a vector is in the model. */
  public int[] places() {
    Design design = design();
    int width = features.length;
    int size = width * design.outputs();
    return IntStream.range(0, size + design.outputs())
        .map(
            v ->
                v < size
                    ? v / width * design.features() + features[v % width]
                    : design.size() + v - size)
        .toArray();
  }

  /** For each of the model's features, its column or −1. */
  public int[] targets() {
    return design().placesAmong(features);
  }

  /** The outputs that share a matrix. */
  int coupled() {
    return (int) Hessian.order(design(), 1);
  }

  /** The size of an ordinary cell for each variable of the matrix; 1 for an intercept. */
  double[] cellSizes() {
    int width = features.length;
    return IntStream.range(0, coupled() * (width + 1))
        .mapToDouble(
            v -> v < coupled() * width ? design().coordinates().cellSize(features[v % width]) : 1)
        .toArray();
  }

  /** For each variable of the matrix, a number that is the same in any set of features. */
  int[] variables() {
    int width = features.length;
    int all = design().features();
    return IntStream.range(0, coupled() * (width + 1))
        .map(
            v ->
                v < coupled() * width
                    ? v / width * all + features[v % width]
                    : v + coupled() * (all - width))
        .toArray();
  }

  /** One job. The coefficients of all other features must be 0. */
  Compensated preciseGradient() {
    try (Shipment<int[]> targets = ship(targets())) {
      PreciseGradient task =
          new PreciseGradient(at.objective().loss(), at.shipment(), targets, features.length);
      return design().reduce("exact gradient", task::on, Compensated::plus, 2L * places().length);
    }
  }

  /** One job: what the rows tell of combinations of the matrix's variables. */
  ColumnCombinations.Effect[] effects(double[][] vectors) {
    long numbers = (long) vectors.length * vectors[0].length;
    try (Shipment<int[]> targets = ship(targets());
        Shipment<double[][]> shipped = design().ship(vectors, Double.BYTES * numbers)) {
      ColumnCombinations task =
          new ColumnCombinations(
              at.objective().loss(),
              design().loss().shape(),
              at.shipment(),
              targets,
              Arrays.copyOf(cellSizes(), features.length),
              shipped);
      return design().reduce("exact Hessian", task::on, ColumnCombinations::merge, numbers);
    }
  }

  private Shipment<int[]> ship(int[] targets) {
    return design().ship(targets, (long) Integer.BYTES * targets.length);
  }
}
