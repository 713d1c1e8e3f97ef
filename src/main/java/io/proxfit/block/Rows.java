package io.proxfit.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A sparse matrix stored by row: row i holds the entries {@code starts[i] .. starts[i + 1]}. */
public record Rows(int[] starts, int[] indices, double[] values) implements Serializable {
  private static final int CACHED_ENTRIES = 1 << 14;

  /**
   * Transposes some columns, leaving out a dense matrix's zeros. Column {@code columns[q]}, times
   * {@code scales[q]}, is added to column {@code targets[q]} of the result; the targets must not
   * decrease.
   */
  public static Rows of(Columns matrix, int[] columns, int[] targets, double[] scales) {
    if (IntStream.range(1, targets.length).allMatch(q -> targets[q - 1] < targets[q])) {
      return matrix.isDense()
          ? ofDense(matrix, columns, targets, scales)
          : ofDistinct(matrix, columns, targets, scales);
    }
    int rows = matrix.rows();
    int[] starts = new int[rows + 1];
    int[] latest = new int[rows];
    Arrays.fill(latest, -1);
    for (int q = 0; q < columns.length; q++) {
      int c = columns[q];
      for (int e = matrix.start(c); e < matrix.start(c + 1); e++) {
        int i = matrix.row(c, e);
        if (latest[i] != targets[q] && matrix.value(c, e) != 0) {
          latest[i] = targets[q];
          starts[i + 1]++;
        }
      }
    }
    accumulate(starts);
    int[] indices = new int[starts[rows]];
    double[] values = new double[starts[rows]];
    int[] next = starts.clone();
    Arrays.fill(latest, -1);
    for (int q = 0; q < columns.length; q++) {
      int c = columns[q];
      for (int e = matrix.start(c); e < matrix.start(c + 1); e++) {
        int i = matrix.row(c, e);
        if (matrix.value(c, e) != 0) {
          if (latest[i] != targets[q]) {
            latest[i] = targets[q];
            indices[next[i]++] = targets[q];
          }
          values[next[i] - 1] += scales[q] * matrix.value(c, e);
        }
      }
    }
    return new Rows(starts, indices, values);
  }

  /**
   * Scattering is what takes the time. So it goes through the rows in stretches whose entries stay
   * in the cache, as far as each column has some entries in each.
   */
  private static Rows ofDistinct(Columns matrix, int[] columns, int[] targets, double[] scales) {
    int[] starts = new int[matrix.rows() + 1];
    for (int c : columns) {
      matrix.countByRow(c, starts);
    }
    accumulate(starts);
    int entries = starts[matrix.rows()];
    Rows rows = new Rows(starts, new int[entries], new double[entries]);
    int[] next = starts.clone();
    int[] reached = Arrays.stream(columns).map(matrix::start).toArray();
    int stretches = (int) Math.max(1, entries / Math.max(CACHED_ENTRIES, 8L * columns.length));
    for (long s = 1; s <= stretches; s++) {
      int end = (int) (matrix.rows() * s / stretches);
      for (int q = 0; q < columns.length; q++) {
        reached[q] = matrix.scatter(columns[q], reached[q], end, targets[q], scales[q], next, rows);
      }
    }
    return rows;
  }

  private static Rows ofDense(Columns matrix, int[] columns, int[] targets, double[] scales) {
    int[] firsts = Arrays.stream(columns).map(matrix::start).toArray();
    int entries = 0;
    for (int first : firsts) {
      for (int i = 0; i < matrix.rows(); i++) {
        entries += matrix.cell(first + i) != 0 ? 1 : 0;
      }
    }
    Rows rows = new Rows(new int[matrix.rows() + 1], new int[entries], new double[entries]);
    for (int i = 0, next = 0; i < matrix.rows(); i++) {
      for (int q = 0; q < firsts.length; q++) {
        double cell = matrix.cell(firsts[q] + i);
        if (cell != 0) {
          rows.indices[next] = targets[q];
          rows.values[next++] = scales[q] * cell;
        }
      }
      rows.starts[i + 1] = next;
    }
    return rows;
  }

  /** The number of rows. */
  public int count() {
    return starts.length - 1;
  }

  /** The product of a row with the vector that begins at {@code v[from]}. */
  public double dot(int row, double[] v, int from) {
    double sum = 0;
    for (int e = starts[row]; e < starts[row + 1]; e++) {
      sum += values[e] * v[from + indices[e]];
    }
    return sum;
  }

  /** Adds a multiple of a row to the vector that begins at {@code v[from]}. */
  public void addTo(int row, double factor, double[] v, int from) {
    for (int e = starts[row]; e < starts[row + 1]; e++) {
      v[from + indices[e]] += factor * values[e];
    }
  }

  /** {@link #dot} for each of {@code out.length} vectors, whose entries lie side by side in v. */
  public void dotEach(int row, double[] v, double[] out) {
    if (out.length == 1) {
      out[0] = dot(row, v, 0);
      return;
    }
    Arrays.fill(out, 0);
    for (int e = starts[row]; e < starts[row + 1]; e++) {
      double x = values[e];
      int first = indices[e] * out.length;
      for (int k = 0; k < out.length; k++) {
        out[k] += x * v[first + k];
      }
    }
  }

  /** {@link #addTo} for each of such vectors, with a factor for each. */
  public void addToEach(int row, double[] factors, double[] v) {
    if (factors.length == 1) {
      addTo(row, factors[0], v, 0);
      return;
    }
    for (int e = starts[row]; e < starts[row + 1]; e++) {
      double x = values[e];
      int first = indices[e] * factors.length;
      for (int k = 0; k < factors.length; k++) {
        v[first + k] += x * factors[k];
      }
    }
  }

  /** The columns in which some rows have entries, ascending. */
  public int[] columnsOf(int[] rows) {
    int entries = 0;
    for (int row : rows) {
      entries = Math.addExact(entries, starts[row + 1] - starts[row]);
    }
    int[] columns = new int[entries];
    for (int row : rows) {
      entries -= starts[row + 1] - starts[row];
      System.arraycopy(indices, starts[row], columns, entries, starts[row + 1] - starts[row]);
    }
    return rows.length == 1 ? columns : Renumbering.apply(columns, columns.length).distinct();
  }

  /** Some of the rows. */
  public Rows only(int[] rows) {
    int[] own = new int[rows.length + 1];
    for (int r = 0; r < rows.length; r++) {
      own[r + 1] = own[r] + starts[rows[r] + 1] - starts[rows[r]];
    }
    Rows some = new Rows(own, new int[own[rows.length]], new double[own[rows.length]]);
    for (int r = 0; r < rows.length; r++) {
      System.arraycopy(indices, starts[rows[r]], some.indices, own[r], own[r + 1] - own[r]);
      System.arraycopy(values, starts[rows[r]], some.values, own[r], own[r + 1] - own[r]);
    }
    return some;
  }

  /** The squared length of a row. */
  public double squaredNorm(int row) {
    double sum = 0;
    for (int e = starts[row]; e < starts[row + 1]; e++) {
      sum += values[e] * values[e];
    }
    return sum;
  }

  /** The transpose, of a matrix with {@code width} columns and then a column of ones. */
  public Rows transposedWithOnes(int width) {
    int[] newStarts = new int[width + 2];
    for (int index : indices) {
      newStarts[index + 1]++;
    }
    newStarts[width + 1] = count();
    accumulate(newStarts);
    Rows transpose =
        new Rows(newStarts, new int[newStarts[width + 1]], new double[newStarts[width + 1]]);
    int[] next = newStarts.clone();
    for (int i = 0; i < count(); i++) {
      for (int e = starts[i]; e < starts[i + 1]; e++) {
        transpose.indices[next[indices[e]]] = i;
        transpose.values[next[indices[e]]++] = values[e];
      }
      transpose.indices[next[width]] = i;
      transpose.values[next[width]++] = 1;
    }
    return transpose;
  }

  /** Turns counts into their running totals. */
  static void accumulate(int[] counts) {
    for (int i = 1; i < counts.length; i++) {
      counts[i] += counts[i - 1];
    }
  }
}
