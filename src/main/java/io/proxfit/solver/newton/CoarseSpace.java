package io.proxfit.solver.newton;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.penalty.ElasticNet;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The correlations of a wide model's features, at a coarse grain. Each frequent feature is a
 * column, and so is each run of rare neighbours. Their covariance corrects a diagonal curvature, as
 * the coarse level of a multigrid method does.
 *
 * <p>What slows a diagonal most are frequent features that go together, and one-hot fields, each of
 * which adds up to the intercept. The columns span both. They come from all partitions alike, so
 * rounds do not grow with those.
 */
final class CoarseSpace {
  /**
   * A run ends at this part of all nonzeros. The matrix is then a small message and a quick solve.
   */
  private static final int COLUMNS = 300;

  /** The rows that are drawn for each column, which gives the matrix to about an eighth. */
  private static final double ROWS_EACH = 60;

  private static final double LARGEST_SAMPLE = 0.2;

  private final Design design;

  /** Each feature's column, and its factor there, by which an ordinary cell counts 1. */
  private final int[] columns;

  private final float[] factors;
  private final int width;

  /** For each column, what the diagonal makes of its variance, and its strength of L2. */
  private final double[] spreads;

  private final double[] strengths;

  private double @Nullable [][] covariance;
  private @Nullable Cholesky factor;
  private double factorCurvature;

  /** It is ready after the next job on the data. */
  CoarseSpace(Design design, ElasticNet net, long seed) {
    this.design = design;
    Coordinates coordinates = design.coordinates();
    columns = runs(coordinates);
    width = columns[columns.length - 1] + 1;
    factors = new float[columns.length];
    spreads = new double[width];
    strengths = new double[width];
    for (int j = 0; j < columns.length; j++) {
      factors[j] = (float) (1 / coordinates.cellSize(j));
      spreads[columns[j]] += coordinates.spread(j) * factors[j] * factors[j];
      strengths[columns[j]] += net.l2(j) * factors[j] * factors[j];
    }
    Shipment<Gram.Pooling> pooling =
        design.ship(new Gram.Pooling(columns, factors, width), 8L * columns.length);
    double rate = ROWS_EACH * width;
    design.later(
        shard -> Gram.pooled(shard, pooling.value(), rate, seed),
        Sum::plus,
        (width + 2L) * width / 2,
        sum -> {
          pooling.close();
          covariance = covariance(sum.scalars());
        });
  }

  /** Whether the sample is so small a part of the rows that it costs less than a round. */
  static boolean suits(Design design) {
    return design.rows() * LARGEST_SAMPLE >= ROWS_EACH * COLUMNS;
  }

  private static int[] runs(Coordinates coordinates) {
    int[] columns = new int[coordinates.features()];
    double limit =
        IntStream.range(0, columns.length).mapToDouble(coordinates::frequency).sum() / COLUMNS;
    double filled = coordinates.frequency(0);
    for (int j = 1; j < columns.length; j++) {
      filled += coordinates.frequency(j);
      columns[j] = columns[j - 1] + (filled > limit ? 1 : 0);
      filled = filled > limit ? coordinates.frequency(j) : filled;
    }
    return columns;
  }

  private double[][] covariance(double[] packed) {
    double[][] matrix = Hessian.ofOneOutput(packed, width, design.intercept()).matrix();
    for (int c = 0; c < width; c++) {
      // The sample can miss a short run's rows, or the extreme cell that makes a feature's spread.
      double square = packed[c * (c + 3) / 2];
      matrix[c][c] += square < spreads[c] / 2 ? spreads[c] - square : 0;
    }
    return matrix;
  }

  /**
   * For one output's slopes on centred features: how much further each column should move than the
   * diagonal has it.
   */
  double[] correction(Evaluation at, int output, double[] slope) {
    int first = output * columns.length;
    double[] sums = new double[width];
    for (int j = 0; j < columns.length; j++) {
      sums[columns[j]] += factors[j] * slope[first + j];
    }
    double[] moves = sums.clone();
    factor(at).solve(moves, 1);
    double curvature = at.typicalCurvature(output);
    Arrays.setAll(moves, c -> moves[c] - sums[c] / (curvature * spreads[c] + strengths[c]));
    return moves;
  }

  /** Adds a multiple of the columns' moves to one output's part of a step. */
  void spread(double scale, double[] moves, int output, double[] step) {
    int first = output * columns.length;
    for (int j = 0; j < columns.length; j++) {
      step[first + j] += scale * factors[j] * moves[columns[j]];
    }
  }

  private Cholesky factor(Evaluation at) {
    double curvature =
        IntStream.range(0, design.outputs()).mapToDouble(at::typicalCurvature).average().orElse(0);
    if (factor == null || curvature != factorCurvature) {
      design.data().jobs().finish("coarse Hessian");
      double[][] matrix =
          Arrays.stream(requireNonNull(covariance))
              .map(row -> Dense.times(curvature, row))
              .toArray(double[][]::new);
      factor = new Cholesky(matrix, strengths);
      factorCurvature = curvature;
    }
    return factor;
  }
}
