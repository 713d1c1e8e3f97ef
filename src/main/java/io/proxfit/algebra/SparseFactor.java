package io.proxfit.algebra;

import io.proxfit.block.Rows;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * LDLᵀ for sparse symmetric matrices of one pattern, computed a row at a time. The matrix may be
 * singular: a pivot that rounding has eaten is raised, and the factor then says that it is rough.
 */
public final class SparseFactor {
  /** A pivot below this part of its diagonal entry has no digit left to trust. */
  private static final double LEAST_PIVOT = 1e-14;

  private final int[] order;
  private final int[] rank;

  /** The elimination tree: the first row below the diagonal that each column of L reaches. */
  private final int[] parents;

  /** Column c of L has room from {@code starts[c]} on, and is filled up to {@code ends[c]}. */
  private final int[] starts;

  private final int[] ends;
  private final int[] rows;
  private final double[] values;
  private final double[] inversePivots;
  private double leastPivot;

  private SparseFactor(int[] order, int[] rank, int[] parents, int[] counts) {
    this.order = order;
    this.rank = rank;
    this.parents = parents;
    starts = new int[order.length + 1];
    for (int c = 0; c < order.length; c++) {
      starts[c + 1] = starts[c] + counts[c];
    }
    ends = new int[order.length];
    rows = new int[starts[order.length]];
    values = new double[rows.length];
    inversePivots = new double[order.length];
  }

  /** Room for the factors of a pattern, or null if they exceed these entries or this work. */
  public static @Nullable SparseFactor suiting(Rows matrix, long maxEntries, double maxWork) {
    // Merging lists of neighbours costs several multiply-adds an entry.
    int[] order = MinimumDegree.order(matrix, maxEntries, maxWork / 5);
    if (order == null) {
      return null;
    }
    int n = order.length;
    int[] rank = new int[n];
    for (int r = 0; r < n; r++) {
      rank[order[r]] = r;
    }
    int[] parents = new int[n];
    int[] counts = new int[n];
    int[] seenBy = new int[n];
    Arrays.fill(parents, -1);
    long entries = 0;
    double work = 0;
    for (int r = 0; r < n; r++) {
      seenBy[r] = r;
      for (int e = matrix.starts()[order[r]]; e < matrix.starts()[order[r] + 1]; e++) {
        for (int c = rank[matrix.indices()[e]]; c < r && seenBy[c] != r; c = parents[c]) {
          seenBy[c] = r;
          parents[c] = parents[c] < 0 ? r : parents[c];
          work += ++counts[c];
          entries++;
        }
      }
      if (entries > maxEntries || work > maxWork) {
        return null;
      }
    }
    return new SparseFactor(order, rank, parents, counts);
  }

  /** The multiply-adds of {@link #factorise}. */
  public double work() {
    double work = 0;
    for (int c = 0; c < order.length; c++) {
      double count = starts[c + 1] - starts[c];
      work += count * (count + 1) / 2;
    }
    return work;
  }

  /**
   * Factorises {@code matrix + diag(extra)} in the variables that are not held. No pivot is less
   * than its floor, which must be positive.
   */
  public void factorise(Rows matrix, double[] extra, double[] floors, boolean[] held) {
    int n = order.length;
    System.arraycopy(starts, 0, ends, 0, n);
    double[] row = new double[n];
    int[] seenBy = new int[n];
    int[] reached = new int[n];
    Arrays.fill(seenBy, -1);
    leastPivot = 1;
    for (int r = 0; r < n; r++) {
      int v = order[r];
      double diagonal = extra[v];
      // The columns that this row reaches fill the end of the array, each before its parent.
      int first = n;
      for (int e = matrix.starts()[v]; !held[v] && e < matrix.starts()[v + 1]; e++) {
        int other = matrix.indices()[e];
        diagonal += other == v ? matrix.values()[e] : 0;
        if (rank[other] < r && !held[other]) {
          row[rank[other]] = matrix.values()[e];
          int length = 0;
          for (int c = rank[other]; c < r && seenBy[c] != r; c = parents[c]) {
            seenBy[c] = r;
            reached[length++] = c;
          }
          first -= length;
          System.arraycopy(reached, 0, reached, first, length);
        }
      }
      double pivot = diagonal;
      for (int place = first; place < n; place++) {
        pivot -= eliminate(reached[place], r, row);
      }
      double least = Math.max(LEAST_PIVOT * diagonal, floors[v]);
      if (!held[v]) {
        leastPivot = pivot >= least ? Math.min(leastPivot, pivot / diagonal) : 0;
      }
      inversePivots[r] = held[v] ? 0 : 1 / Math.max(Math.abs(pivot), least);
    }
  }

  /** Takes column c out of row r, and returns what that takes from the row's pivot. */
  private double eliminate(int c, int r, double[] row) {
    double entry = row[c];
    row[c] = 0;
    if (entry == 0) {
      return 0;
    }
    for (int e = starts[c]; e < ends[c]; e++) {
      row[rows[e]] -= values[e] * entry;
    }
    double multiplier = entry * inversePivots[c];
    rows[ends[c]] = r;
    values[ends[c]++] = multiplier;
    return multiplier * entry;
  }

  /** About the relative error of a solve; ∞ if a pivot was raised. */
  public double error() {
    return Math.ulp(4.0) / leastPivot;
  }

  /** The solution for a right side. It is 0 in the held variables. */
  public double[] solve(double[] right) {
    int n = order.length;
    double[] x = new double[n];
    Arrays.setAll(x, r -> right[order[r]]);
    for (int c = 0; c < n; c++) {
      for (int e = starts[c]; e < ends[c]; e++) {
        x[rows[e]] -= values[e] * x[c];
      }
    }
    double[] solution = new double[n];
    for (int c = n - 1; c >= 0; c--) {
      x[c] *= inversePivots[c];
      for (int e = starts[c]; e < ends[c]; e++) {
        x[c] -= values[e] * x[rows[e]];
      }
      solution[order[c]] = x[c];
    }
    return solution;
  }
}
