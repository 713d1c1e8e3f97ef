package io.proxfit.solver.newton.secant;

import io.proxfit.algebra.Dense;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.solver.newton.quadratic.Subproblem;
import io.proxfit.solver.newton.search.Target;
import java.util.Arrays;
import java.util.stream.IntStream;
import scala.Product;

/**
 * Minimises the quadratic model of a {@link BfgsMatrix} under a penalty with corners, on the
 * driver.
 */
final class ProximalBfgs {
  /** The matrix is a guess, so steps end once they predict this part of what they first did. */
  private static final double ENOUGH = 1e-2;

  /** The work may be that of so many products with the matrix, which is near the cost of a job. */
  private static final int MAX_PASSES = 100;

  /** A coordinate takes its step if that gains this many times the mean for its cost. */
  private static final double CHOOSY = 2;

  private final Evaluation at;
  private final BfgsMatrix matrix;
  private final int size;

  /** The smooth gradient on centred features. */
  private final double[] slope;

  private final double[] target;

  ProximalBfgs(Evaluation at, BfgsMatrix matrix) {
    this.at = at;
    this.matrix = matrix;
    size = at.objective().design().size();
    slope = at.centreSlope(at.smoothGradient());
    target = at.model().clone();
  }

  /**
   * For L1 and bounds. Rare features that go together need many steps, and greedy sweeps give them
   * those cheaply.
   */
  Target byCoordinates() {
    ElasticNet net = at.objective().regularizer().net();
    ElasticNet corners = net.withStrengths(0, net.l1());
    int[] places = matrix.places;
    double[] steps =
        IntStream.range(0, places.length)
            .mapToDouble(v -> 1 / (matrix.diagonal(v) * matrix.roots[v] * matrix.roots[v]))
            .toArray();
    int[] lengths = IntStream.range(0, places.length).map(matrix::length).toArray();
    double pass = Arrays.stream(lengths).asLongStream().sum();
    BfgsMatrix.Product product = matrix.new Product();
    double first = 0;
    double left = Double.POSITIVE_INFINITY;

    for (double work = 0; left > ENOUGH * first && work < MAX_PASSES * pass; ) {
      double price = CHOOSY * left / pass;
      left = 0;
      for (int v = 0; v < places.length; v++) {
        int i = places[v];
        double free = target[i] - steps[v] * (slope[i] + matrix.roots[v] * product.read(v));
        double next =
            !(steps[v] > 0) ? target[i] : i < size ? corners.prox(i, free, steps[v]) : free;
        double gain = next == target[i] ? 0 : (next - target[i]) * (next - target[i]) / steps[v];
        left += gain;
        // A step onto a corner is always taken, so that zeros are exact.
        if (gain > 0 && (gain >= price * lengths[v] || (i < size && corners.isCorner(i, next)))) {
          product.add(v, (next - target[i]) * matrix.roots[v]);
          target[i] = next;
          work += lengths[v];
        }
      }
      work += (double) places.length * matrix.length(places.length - 1);
      first = first == 0 ? left : first;
    }
    return new Target(at.uncentre(target), Target.Source.SECANT);
  }

  /**
   * For a structure, by accelerated proximal gradient steps. The matrix must have all of the
   * model's entries.
   */
  Target byGradients() {
    Regularizer regularizer = at.objective().regularizer();
    double[] metric = Dense.times(matrix.roots, matrix.roots);
    regularizer.level(metric);
    new Subproblem(regularizer.withoutL2(), at.model(), slope)
        .descend(
            (x, out) -> {
              matrix.times(Dense.times(matrix.roots, x), out);
              Arrays.setAll(out, v -> out[v] * matrix.roots[v]);
            },
            metric,
            Math.sqrt(ENOUGH) / 2,
            MAX_PASSES,
            target);
    return new Target(at.uncentre(target), Target.Source.SECANT);
  }
}
