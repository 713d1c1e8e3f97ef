package io.proxfit.reml;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.algebra.PivotedCholesky;
import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * H + S at some strengths. With the levels eliminated, what remains is its Schur complement. The
 * core of that is inverted outright, and conjugate gradients take care of any wide variables.
 */
final class PenalisedHessian {
  /** Relative, in the norm of the preconditioner. */
  private static final double TOLERANCE = 1e-5;

  /** That of solves of which only quadratic forms matter, whose error is its square. */
  private static final double FOR_FORMS = 1e-3;

  private static final int MAX_ITERATIONS = 1000;

  /**
   * The probes have about this many entries. The relative error of a trace t from m of them is at
   * most √(2/mt), and far less where the levels are well connected.
   */
  private static final int PROBED = 50_000;

  private static final int LEAST_PROBES = 4;
  private static final int MOST_PROBES = 32;

  /** The diagonal of S. */
  final double[] penalties;

  private final WorkingModel working;
  private final Positions positions;
  private final Elimination elimination;
  private final double[][] coreInverse;

  /** The Schur complement's, for the wide variables. */
  private final double[] diagonal;

  /**
   * What the derivatives of the log determinant need.
   *
   * @param diagonal that of the inverse
   * @param skew its gradient in the coefficients, through the rows' curvatures
   * @param inDispersion its slope in the negative binomial's α
   */
  record Spread(double[] diagonal, double[] skew, double inDispersion) {}

  PenalisedHessian(WorkingModel working, double[] strengths) {
    this.working = working;
    positions = working.positions;
    penalties = working.variables.penalties(strengths);
    elimination = working.elimination(working.variables.ofSlots(strengths));
    int core = positions.core();
    double[][] matrix = Arrays.stream(working.gram).map(double[]::clone).toArray(double[][]::new);
    diagonal = Arrays.copyOf(working.diagonal, positions.rest());
    if (positions.slots() > 0) {
      Sum explained =
          working.sum(
              "eliminating levels",
              elimination::explained,
              (long) Gram.triangle(core) + positions.rest());
      WorkingModel.add(-1, explained.scalars(), matrix);
      Dense.add(-1, explained.values(), diagonal);
    }
    Arrays.setAll(diagonal, v -> Math.max(0, diagonal[v]) + penalties[v]);
    IntStream.range(0, core)
        .forEach(v -> matrix[v][v] = working.held.get(v) ? 0 : matrix[v][v] + penalties[v]);
    double[] least = new double[core];
    Arrays.fill(least, 1e-14);
    coreInverse = new PivotedCholesky(matrix, least).inverse();
  }

  /** See {@link Elimination#sweep}. */
  private double[][] sweep(double[][] vectors, int length) {
    Elimination task = elimination;
    try (Shipment<double[][]> sent =
        working.design.ship(vectors, (long) Double.BYTES * vectors.length * vectors[0].length)) {
      double[] layers =
          working
              .sum(
                  "solving",
                  shard -> task.sweep(shard, sent.value(), length),
                  (long) length * vectors.length)
              .values();
      return IntStream.range(0, vectors.length)
          .mapToObj(k -> Arrays.copyOfRange(layers, k * length, (k + 1) * length))
          .toArray(double[][]::new);
    }
  }

  /** The inverse times each vector. The held variables stay at 0. */
  double[][] solve(double[]... rights) {
    return solve(rights, TOLERANCE);
  }

  /** The same with fewer digits. */
  double[][] solveRoughly(double[][] rights) {
    return solve(rights, FOR_FORMS);
  }

  private double[][] solve(double[][] rights, double tolerance) {
    int rest = positions.rest();
    double[][] reduced =
        Arrays.stream(rights).map(right -> Arrays.copyOf(right, rest)).toArray(double[][]::new);
    if (positions.slots() == 0) {
      return solveRest(reduced, tolerance);
    }
    double[][] both = Arrays.stream(rights).map(double[]::clone).toArray(double[][]::new);
    Arrays.stream(both).forEach(vector -> Arrays.fill(vector, 0, rest, 0));
    double[][] carried = sweep(both, rest);
    Arrays.setAll(reduced, k -> Dense.minus(reduced[k], carried[k]));
    double[][] solved = solveRest(reduced, tolerance);
    // What was shipped must not change.
    double[][] joined = Arrays.stream(rights).map(double[]::clone).toArray(double[][]::new);
    IntStream.range(0, rights.length)
        .forEach(k -> System.arraycopy(solved[k], 0, joined[k], 0, rest));
    double[][] whole = sweep(joined, positions.size());
    IntStream.range(0, rights.length)
        .forEach(k -> System.arraycopy(solved[k], 0, whole[k], 0, rest));
    return whole;
  }

  private double[] precondition(double[] residual) {
    double[] solved = new double[residual.length];
    Arrays.setAll(
        solved,
        v ->
            v < coreInverse.length
                ? Dense.dot(coreInverse[v], residual)
                : residual[v] / diagonal[v]);
    return solved;
  }

  /** Conjugate gradients for each vector, whose products share their jobs. */
  private double[][] solveRest(double[][] rights, double tolerance) {
    double[][] directions = Arrays.stream(rights).map(this::precondition).toArray(double[][]::new);
    if (!positions.hasWide()) {
      return directions;
    }
    double[][] solved = new double[rights.length][positions.rest()];
    double[][] residuals = Arrays.stream(rights).map(double[]::clone).toArray(double[][]::new);
    double[] norms = new double[rights.length];
    Arrays.setAll(norms, k -> Dense.dot(rights[k], directions[k]));
    double[] goals = Dense.times(tolerance * tolerance, norms);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      int[] open = IntStream.range(0, norms.length).filter(k -> norms[k] > goals[k]).toArray();
      if (open.length == 0) {
        return solved;
      }
      double[][] products =
          sweep(
              Arrays.stream(open).mapToObj(k -> directions[k]).toArray(double[][]::new),
              positions.rest());
      for (int o = 0; o < open.length; o++) {
        int k = open[o];
        Dense.add(1, Dense.times(directions[k], penalties), products[o]);
        double step = norms[k] / Dense.dot(directions[k], products[o]);
        Dense.add(step, directions[k], solved[k]);
        Dense.add(-step, products[o], residuals[k]);
        double[] next = precondition(residuals[k]);
        double norm = Dense.dot(residuals[k], next);
        Dense.add(norm / norms[k], directions[k], next);
        directions[k] = next;
        norms[k] = norm;
      }
    }
    throw new InvalidInputException(
        "The crossed random effects of {formula} can hardly be told apart: their equations were not"
            + " solved in %,d passes. Leave out one of the large factors.",
        MAX_ITERATIONS);
  }

  /**
   * Hutchinson's probes z, on the wide variables alone: each p = Σ(0, z), and then each q = (−NBz,
   * z), where N is the core's inverse and B its block with them. Then Σ is N plus the mean of pqᵀ.
   */
  private double[][] probes(long seed) {
    int core = positions.core();
    int count = Math.max(LEAST_PROBES, Math.min(MOST_PROBES, PROBED / (positions.rest() - core)));
    SplittableRandom random = new SplittableRandom(seed);
    double[][] signs = new double[count][positions.rest()];
    for (double[] probe : signs) {
      Arrays.setAll(probe, v -> v < core ? 0 : random.nextBoolean() ? 1 : -1);
    }
    double[][] probes = Arrays.copyOf(solveRest(signs, FOR_FORMS), 2 * count);
    double[][] products = sweep(signs, core);
    for (int k = 0; k < count; k++) {
      probes[count + k] = Dense.minus(signs[k], precondition(products[k]));
    }
    return probes;
  }

  /** The last two of its parts are 0 unless {@code skewed}. */
  Spread spread(boolean skewed, long seed) {
    int size = positions.size();
    double[][] probes = positions.hasWide() ? probes(seed) : new double[0][];
    double[] layers = new double[2 * size];
    double inDispersion = 0;
    if (skewed || positions.slots() > 0) {
      Elimination task = elimination;
      long numbers =
          (long) coreInverse.length * coreInverse.length + (long) probes.length * positions.rest();
      try (Shipment<Leverages.Given> sent =
          working.design.ship(new Leverages.Given(coreInverse, probes), Double.BYTES * numbers)) {
        Sum sum =
            working.sum(
                "leverages", shard -> Leverages.of(shard, task, sent.value(), skewed), 2L * size);
        sum.addTo(layers);
        inDispersion = sum.scalars()[0];
      }
    }
    double[] inverse = Arrays.copyOf(layers, size);
    IntStream.range(0, positions.core()).forEach(v -> inverse[v] = coreInverse[v][v]);
    for (int k = 0, count = probes.length / 2; k < count; k++) {
      Dense.add(1.0 / count, Dense.times(probes[k], probes[count + k]), inverse);
    }
    return new Spread(inverse, Arrays.copyOfRange(layers, size, 2 * size), inDispersion);
  }
}
