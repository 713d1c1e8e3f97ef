package io.proxfit.algebra;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Cholesky's factorisation of as much of a positive semi-definite matrix as rounding has left
 * sound. It takes next the variable that the earlier ones explain least, and stops when all that
 * remain are explained nearly in full. LAPACK has this as dpstrf, which Spark's bindings lack.
 */
public final class PivotedCholesky {
  private final int size;
  private final int[] order;
  private final double[] scales;

  /** The factor's columns, with their entries in pivot order. */
  private final double[][] columns;

  private int rank;

  /** A variable is left out if less than {@code least[v]} of its diagonal entry is unexplained. */
  public PivotedCholesky(double[][] matrix, double[] least) {
    this(matrix, least, matrix.length);
  }

  /** The same, in which the variables from {@code late} on come only when no other can. */
  public PivotedCholesky(double[][] matrix, double[] least, int late) {
    size = matrix.length;
    order = IntStream.range(0, size).toArray();
    scales = new double[size];
    Arrays.setAll(scales, v -> matrix[v][v] > 0 ? 1 / Math.sqrt(matrix[v][v]) : 0);
    columns = new double[size][];
    double[] unexplained = Arrays.stream(scales).map(scale -> scale > 0 ? 1 : 0).toArray();
    for (; rank < size; rank++) {
      int best = -1;
      for (int i = rank; i < size; i++) {
        boolean better =
            best < 0
                || ((order[i] < late) == (order[best] < late)
                    ? unexplained[i] > unexplained[best]
                    : order[i] < late);
        best = unexplained[i] > least[order[i]] && better ? i : best;
      }
      if (best < 0) {
        break;
      }
      bringForward(best, unexplained);
      columns[rank] = column(matrix[order[rank]], unexplained);
    }
  }

  private void bringForward(int place, double[] unexplained) {
    int variable = order[place];
    order[place] = order[rank];
    order[rank] = variable;
    swap(unexplained, place);
    for (int r = 0; r < rank; r++) {
      swap(columns[r], place);
    }
  }

  private void swap(double[] v, int place) {
    double entry = v[place];
    v[place] = v[rank];
    v[rank] = entry;
  }

  private double[] column(double[] row, double[] unexplained) {
    double[] column = new double[size];
    for (int i = rank + 1; i < size; i++) {
      column[i] = row[order[i]] * scales[order[i]] * scales[order[rank]];
    }
    Cholesky.subtractEarlier(columns, rank, rank + 1, column);
    column[rank] = Math.sqrt(unexplained[rank]);
    for (int i = rank + 1; i < size; i++) {
      column[i] /= column[rank];
      unexplained[i] -= column[i] * column[i];
    }
    return column;
  }

  /** The variables that were left out. */
  public int[] leftOut() {
    return Arrays.copyOfRange(order, rank, size);
  }

  /** The least unexplained part among the others: about the inverse of their condition number. */
  public double leastPivot() {
    return IntStream.range(0, rank).mapToDouble(r -> columns[r][r] * columns[r][r]).min().orElse(1);
  }

  /**
   * The first half of {@link #solve}. Its squared length is that of the vector under the inverse.
   */
  public double[] whiten(double[] right) {
    double[] v = new double[rank];
    Arrays.setAll(v, r -> right[order[r]] * scales[order[r]]);
    for (int r = 0; r < rank; r++) {
      double[] column = columns[r];
      double entry = v[r] / column[r];
      v[r] = entry;
      for (int i = entry == 0 ? rank : r + 1; i < rank; i++) {
        v[i] -= entry * column[i];
      }
    }
    return v;
  }

  /** Solves the equations of the variables that were kept, with the others at 0. */
  public double[] solve(double[] right) {
    double[] v = whiten(right);
    double[] solution = new double[size];
    for (int r = rank - 1; r >= 0; r--) {
      double[] column = columns[r];
      double sum = v[r];
      for (int i = r + 1; i < rank; i++) {
        sum -= column[i] * v[i];
      }
      v[r] = sum / column[r];
      solution[order[r]] = v[r] * scales[order[r]];
    }
    return solution;
  }

  /** The inverse among the variables that were kept, and 0 for the others. */
  public double[][] inverse() {
    // The rows of the factor's inverse.
    double[][] lines = new double[rank][];
    for (int r = 0; r < rank; r++) {
      lines[r] = new double[r + 1];
      lines[r][r] = 1 / columns[r][r];
      for (int k = 0; k < r; k++) {
        Dense.add(-columns[k][r] / columns[r][r], lines[k], lines[r]);
      }
    }
    double[][] inverse = new double[size][size];
    double[] sum = new double[rank];
    for (int a = 0; a < rank; a++) {
      Arrays.fill(sum, 0);
      for (int r = a; r < rank; r++) {
        double[] line = lines[r];
        double factor = line[a];
        for (int b = 0; b <= a; b++) {
          sum[b] += factor * line[b];
        }
      }
      for (int b = 0; b <= a; b++) {
        inverse[order[a]][order[b]] = sum[b] * scales[order[a]] * scales[order[b]];
        inverse[order[b]][order[a]] = inverse[order[a]][order[b]];
      }
    }
    return inverse;
  }
}
