package io.proxfit.solver.newton.method;

import io.proxfit.objective.Design;
import io.proxfit.objective.Hessian;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The Hessian of a model's most frequent features, from a sample of the rows. Those features go
 * together most, which is what slows a diagonal. They are chosen by frequency alone, so their
 * places among the others do not matter.
 *
 * @param features ascending
 * @param rows about how many are drawn
 */
public record DenseBlock(int[] features, double rows) {
  /**
   * A block of only some features helps less than one of all, and gets this part of the allowance.
   */
  public static final double PARTIAL = 1.0 / 6;

  /** A matrix from so many rows for each feature leaves a condition number of about 7. */
  private static final double LEAST_ROWS_EACH = 5;

  /** A feature in a smaller part of the rows meets any one other too seldom to matter. */
  private static final double RARE = 1e-3;

  /** Those of some features that are not rare, the most frequent first. */
  public static int[] ranked(IntStream features, IntToDoubleFunction frequency) {
    return features
        .filter(j -> frequency.applyAsDouble(j) >= RARE)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -frequency.applyAsDouble(j)))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** The largest that an allowance pays for, of features that are ranked by these frequencies. */
  public static DenseBlock within(
      double allowance, Design design, Costs costs, int[] ranked, IntToDoubleFunction frequency) {
    int width = 0;
    double nonzeros = 0;
    double rows = 0;
    for (; width < Math.min(ranked.length, Hessian.MAX_ORDER); width++) {
      double own = frequency.applyAsDouble(ranked[width]);
      double needed =
          Math.min((double) design.rows(), LEAST_ROWS_EACH * Math.max(width + 1, 10 / own));
      double fixed =
          costs.ofGram(width + 1, 0, 0) + Costs.ofFactor(width + 1) + costs.ofSolves(width + 1);
      double each = costs.ofGram(width + 1, nonzeros + own, 1) - costs.ofGram(width + 1, 0, 0);
      if (fixed + needed * each > allowance) {
        break;
      }
      nonzeros += own;
      rows = (allowance - fixed) / each;
    }
    return new DenseBlock(Arrays.stream(ranked, 0, width).sorted().toArray(), rows);
  }

  /**
   * The matrix with any intercept eliminated, from the shards' triangles. The sample can miss a
   * feature's rows, or its extreme cell; {@code diagonal} is what all rows give, and makes up for
   * that.
   */
  public double[][] matrix(double[] packed, boolean intercept, IntToDoubleFunction diagonal) {
    double[][] matrix = Hessian.ofOneOutput(packed, features.length, intercept).matrix();
    for (int a = 0; a < matrix.length; a++) {
      double whole = diagonal.applyAsDouble(a);
      matrix[a][a] = matrix[a][a] < whole / 2 ? whole : matrix[a][a];
    }
    return matrix;
  }
}
