package io.proxfit.algebra;

import java.util.Arrays;

/**
 * Solves with a positive semi-definite matrix, adding the least ridge that rounding requires. Spark
 * seldom has a native LAPACK, and these loops are several times as fast as its Java one.
 */
public final class Cholesky {
  /** Relative to the diagonal. It keeps collinear columns from drifting on rounding noise. */
  private static final double RIDGE = 1e-12;

  private final int size;
  private final double[] scales;

  /** The columns of the factor, from the diagonal down. */
  private final double[][] columns;

  /** Factors {@code matrix + diag(extra)}. A variable whose diagonal is 0 always solves to 0. */
  public Cholesky(double[][] matrix, double[] extra) {
    size = matrix.length;
    columns = new double[size][size];
    scales = new double[size];
    Arrays.setAll(
        scales, j -> matrix[j][j] + extra[j] > 0 ? 1 / Math.sqrt(matrix[j][j] + extra[j]) : 0);
    for (double ridge = RIDGE; !factorise(matrix, ridge); ridge *= 100) {
      if (ridge > 1e4 * size) {
        throw new ArithmeticException("The curvature of the loss is not finite.");
      }
    }
  }

  private boolean factorise(double[][] matrix, double ridge) {
    for (int j = 0; j < size; j++) {
      double[] column = columns[j];
      for (int i = j + 1; i < size; i++) {
        column[i] = matrix[j][i] * scales[j] * scales[i];
      }
      column[j] = 1 + ridge;
      subtractEarlier(columns, j, j, column);
      if (!(column[j] > 0)) {
        return false;
      }
      double inverse = 1 / Math.sqrt(column[j]);
      for (int i = j; i < size; i++) {
        column[i] *= inverse;
      }
    }
    return true;
  }

  /** Takes from column j, from entry {@code from} on, each earlier column times its entry j. */
  static void subtractEarlier(double[][] columns, int j, int from, double[] column) {
    int r = 0;
    // Four columns at once, since the loop is bound by its reads and writes of this one.
    for (; r + 4 <= j; r += 4) {
      double[] a = columns[r];
      double[] b = columns[r + 1];
      double[] c = columns[r + 2];
      double[] d = columns[r + 3];
      double fa = a[j];
      double fb = b[j];
      double fc = c[j];
      double fd = d[j];
      for (int i = from; i < column.length; i++) {
        column[i] -= (fa * a[i] + fb * b[i]) + (fc * c[i] + fd * d[i]);
      }
    }
    for (; r < j; r++) {
      for (int i = from; i < column.length; i++) {
        column[i] -= columns[r][j] * columns[r][i];
      }
    }
  }

  /** Solves in place for each of the first {@code count} stretches of {@code v}. */
  public void solve(double[] v, int count) {
    double[] x = new double[size];
    for (int first = 0; first < count * size; first += size) {
      for (int j = 0; j < size; j++) {
        x[j] = v[first + j] * scales[j];
      }
      for (int j = 0; j < size; j++) {
        double[] column = columns[j];
        double entry = x[j] / column[j];
        x[j] = entry;
        for (int i = j + 1; i < size; i++) {
          x[i] -= entry * column[i];
        }
      }
      for (int j = size - 1; j >= 0; j--) {
        x[j] = (x[j] - Dense.dot(columns[j], x, j + 1)) / columns[j][j];
        v[first + j] = x[j] * scales[j];
      }
    }
  }
}
