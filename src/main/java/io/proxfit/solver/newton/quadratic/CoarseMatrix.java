package io.proxfit.solver.newton.quadratic;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.objective.Hessian;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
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
public final class CoarseMatrix {
  /**
   * A run ends at this part of all nonzeros. The matrix is then a small message and a quick solve.
   */
  public static final int COLUMNS = 300;

  /** The rows that are drawn for each column, which gives the matrix to about an eighth. */
  public static final double ROWS_EACH = 60;

  /**
   * A feature with this part of a run's nonzeros, and so many times its neighbour's, likely begins
   * a field, and so begins a run.
   */
  private static final double HEAD = 0.1;

  private static final double JUMP = 3;

  private final double[][] covariance;
  private final double[] spreads;
  private final double[] strengths;
  private @Nullable Cholesky factor;
  private double factorCurvature;

  /**
   * From the columns' sampled Gram matrix, with what the diagonal makes of each one's variance, and
   * each one's curvature beside the loss's.
   */
  public CoarseMatrix(double[] packed, boolean intercept, double[] spreads, double[] strengths) {
    this.spreads = spreads;
    this.strengths = strengths;
    covariance = Hessian.ofOneOutput(packed, spreads.length, intercept).matrix();
    for (int c = 0; c < spreads.length; c++) {
      // The sample can miss a short run's rows, or the extreme cell that makes a feature's spread.
      double square = packed[c * (c + 3) / 2];
      covariance[c][c] += square < spreads[c] / 2 ? spreads[c] - square : 0;
    }
  }

  /** The first of each run of this many features, by how often each occurs. */
  public static int[] runs(int features, IntToDoubleFunction frequency) {
    double limit = IntStream.range(0, features).mapToDouble(frequency).sum() / COLUMNS;
    IntStream.Builder firsts = IntStream.builder();
    double filled = Double.POSITIVE_INFINITY;
    int extra = 0;
    for (int j = 0; j < features; j++) {
      double own = frequency.applyAsDouble(j);
      boolean heads = j > 0 && own > limit * HEAD && own > JUMP * frequency.applyAsDouble(j - 1);
      if (filled + own > limit || (heads && extra++ < COLUMNS / 2)) {
        firsts.add(j);
        filled = 0;
      }
      filled += own;
    }
    return firsts.build().toArray();
  }

  /** The run of each of some ascending features, from the first of each run. */
  public static int[] columns(int[] firsts, int[] features) {
    int[] columns = new int[features.length];
    for (int j = 0, c = 0; j < columns.length; j++) {
      while (c + 1 < firsts.length && firsts[c + 1] <= features[j]) {
        c++;
      }
      columns[j] = c;
    }
    return columns;
  }

  /**
   * For the columns' slopes: how much further each should move than a diagonal has it whose rows
   * have the curvature {@code own}. The matrix takes theirs to be {@code common}.
   */
  public double[] correction(double[] slopes, double common, double own) {
    if (factor == null || common != factorCurvature) {
      factor =
          new Cholesky(
              Arrays.stream(covariance)
                  .map(row -> Dense.times(common, row))
                  .toArray(double[][]::new),
              strengths);
      factorCurvature = common;
    }
    double[] moves = slopes.clone();
    factor.solve(moves, 1);
    Arrays.setAll(
        moves, c -> spreads[c] == 0 ? 0 : moves[c] - slopes[c] / (own * spreads[c] + strengths[c]));
    return moves;
  }
}
