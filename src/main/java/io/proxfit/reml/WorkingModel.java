package io.proxfit.reml;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.algebra.PivotedCholesky;
import io.proxfit.engine.Task;
import io.proxfit.inference.Goodness;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Gram;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/** The mean loss to second order around a model, by the positions of the variables. */
final class WorkingModel implements AutoCloseable {
  /** Less of a column than this is unexplained if it is a combination of others. */
  private static final double ALIASED = 1e-12;

  /** A baseline is expected to be one. */
  private static final double ALIASED_BASELINE = 1e-6;

  final Design design;
  final Variables variables;
  final Positions positions;
  final double[] origin;
  final double[] gradient;

  /** The Hessian's core, and its diagonal if there are wide variables. */
  final double[][] gram;

  double[] diagonal = new double[0];
  final Goodness goodness;

  /** The variables that stay where they are: the aliased ones, and those that a bound holds. */
  final BitSet held = new BitSet();

  private final Shipment<Positions> shipped;
  private final Shipment<double[]> model;
  private final Runnable counter;

  /** The unpenalised variables, and the factor of their block. */
  private final int[] fixed;

  private final PivotedCholesky factor;

  /** {@code counter} is told of each pass over the rows. */
  WorkingModel(
      Design design,
      Variables variables,
      Shipment<Positions> shipped,
      double[] at,
      IntPredicate baselines,
      Runnable counter) {
    this.design = design;
    this.variables = variables;
    this.shipped = shipped;
    this.counter = counter;
    positions = variables.positions;
    origin = positions.place(at);
    model = design.ship(at);
    gradient = new double[positions.size()];
    gram = new double[positions.core()][positions.core()];
    measure();
    counter.run();
    goodness = Goodness.of(design, requireNonNull(design.loss().family()), at);
    int intercept = positions.core() - 1;
    held.set(intercept, !design.intercept());
    int[] free =
        IntStream.range(0, intercept)
            .filter(
                v ->
                    variables.owners[v] == Variables.NONE
                        && variables.given[v] == 0
                        && !isAtBound(v))
            .toArray();
    IntPredicate late = v -> baselines.test(variables.features[v]);
    int[] early =
        IntStream.concat(
                IntStream.of(intercept).filter(v -> design.intercept()),
                Arrays.stream(free).filter(late.negate()))
            .toArray();
    fixed = ArrayUtils.addAll(early, Arrays.stream(free).filter(late).toArray());
    factor =
        new PivotedCholesky(
            Arrays.stream(fixed).mapToObj(this::amongFixed).toArray(double[][]::new),
            IntStream.range(0, fixed.length)
                .mapToDouble(a -> a < early.length ? ALIASED : ALIASED_BASELINE)
                .toArray(),
            early.length);
    aliased().forEach(held::set);
    IntStream.range(0, intercept).filter(this::isAtBound).forEach(held::set);
  }

  private double[] amongFixed(int variable) {
    return Arrays.stream(fixed).mapToDouble(v -> gram[variable][v]).toArray();
  }

  private boolean isAtBound(int variable) {
    int feature = variables.features[variable];
    return origin[variable] <= variables.lower(feature)
        || origin[variable] >= variables.upper(feature);
  }

  /** One job. */
  private void measure() {
    RowLoss loss = design.loss();
    Shipment<double[]> at = model;
    int p = design.features();
    int width = positions.core() - 1;
    design.<Sum>later(
        shard -> shard.products(shard.derivatives(at, loss, loss.shape()).slopes()),
        Sum::plus,
        p,
        sum ->
            Dense.add(
                1, positions.place(ArrayUtils.addAll(sum.values(), sum.scalars())), gradient));
    if (positions.hasWide()) {
      design.<Sum>later(
          shard -> shard.squares(shard.derivatives(at, loss, loss.shape()).curvatures()[0]),
          Sum::plus,
          p,
          sum -> diagonal = positions.place(sum.values()));
    }
    int[] targets = Arrays.stream(positions.of(), 0, p).map(v -> v < width ? v : -1).toArray();
    try (Shipment<int[]> sent = design.ship(targets, (long) Integer.BYTES * p)) {
      Gram task = new Gram(loss, loss.shape(), model, sent, width, CurvatureSample.ALL);
      add(1, sum("curvature", task::on, Gram.triangle(width)).scalars(), gram);
    }
  }

  /** Adds a multiple of a symmetric matrix, given by its lower triangle. */
  static void add(double factor, double[] triangle, double[][] matrix) {
    for (int a = 0, e = 0; a < matrix.length; a++) {
      for (int b = 0; b <= a; b++) {
        matrix[a][b] += factor * triangle[e++];
        matrix[b][a] = matrix[a][b];
      }
    }
  }

  /** One pass over the rows. */
  Sum sum(String step, Task<Shard, Sum> task, long numbers) {
    counter.run();
    return design.sum(step, task, numbers);
  }

  /** {@code strengths} are those of the levels' slots. */
  Elimination elimination(double[] strengths) {
    return new Elimination(design.loss(), model, shipped, strengths);
  }

  /** From now on, only the aliased variables are held. */
  void releaseBounds() {
    IntStream.range(0, positions.core() - 1).filter(this::isAtBound).forEach(held::clear);
  }

  /** That of other coefficients. One job. */
  double deviance(double[] coefficients) {
    counter.run();
    return Goodness.of(
            design, requireNonNull(design.loss().family()), positions.model(coefficients))
        .deviance();
  }

  /** The unpenalised variables that others explain. */
  IntStream aliased() {
    return Arrays.stream(factor.leftOut()).map(a -> fixed[a]).sorted();
  }

  /** The coefficients in which those are 0, and which give each row the same margin. */
  double[] withoutAliases(double[] coefficients) {
    double[] right = new double[fixed.length];
    double[] moved = coefficients.clone();
    aliased()
        .forEach(
            v -> {
              Dense.add(moved[v], amongFixed(v), right);
              moved[v] = 0;
            });
    double[] shares = factor.solve(right);
    IntStream.range(0, fixed.length).forEach(a -> moved[fixed[a]] += shares[a]);
    return moved;
  }

  @Override
  public void close() {
    model.close();
  }
}
