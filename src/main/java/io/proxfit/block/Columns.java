package io.proxfit.block;

import dev.ludovic.netlib.blas.BLAS;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A matrix stored by column, with the loops that the solvers run over one column.
 *
 * <p>Column c holds the entries {@code starts[c] .. starts[c + 1]}. A dense matrix stores no row
 * numbers, and a column of zeros and ones stores no values. Where each row repeats one value, as in
 * normalised bags of words, that value is kept once as the row's scale and all columns are ones.
 * The loops leave the row scales out: their callers apply them to whole vectors, with {@link
 * #scaled}.
 */
public final class Columns implements Serializable {
  /** The most rows that two-byte row numbers can address. */
  public static final int MAX_ROWS = 1 << 16;

  /** In place of a position among the values: the column stores none. */
  static final int ONES = -1;

  private static final long serialVersionUID = 2L;

  private final int rows;
  private final int[] starts;
  private final boolean dense;
  private final char[] indices;
  private final double[] values;

  /** Where each column's values begin, if only some columns have any. */
  private final int @Nullable [] valueStarts;

  private final double @Nullable [] rowScales;

  Columns(
      int rows,
      int[] starts,
      char @Nullable [] indices,
      double[] values,
      int @Nullable [] valueStarts,
      double @Nullable [] rowScales) {
    this.rows = rows;
    this.starts = starts;
    this.dense = indices == null;
    this.indices = indices == null ? new char[0] : indices;
    this.values = values;
    this.valueStarts = valueStarts;
    this.rowScales = rowScales;
  }

  /** A matrix from all its cells, column after column. */
  static Columns dense(int rows, double[] cells) {
    int[] starts = IntStream.rangeClosed(0, cells.length / rows).map(c -> c * rows).toArray();
    return new Columns(rows, starts, null, cells, null, null);
  }

  public int rows() {
    return rows;
  }

  /** The memory that the arrays take. */
  public long bytes() {
    return (long) Integer.BYTES * (starts.length + (valueStarts == null ? 0 : valueStarts.length))
        + (long) Character.BYTES * indices.length
        + (long) Double.BYTES * (values.length + (rowScales == null ? 0 : rows));
  }

  public boolean isDense() {
    return dense;
  }

  /** Whether every entry equals the scale of its row. */
  public boolean isPattern() {
    return values.length == 0;
  }

  /** Whether every entry is 1. */
  public boolean isOnes() {
    return isPattern() && rowScales == null;
  }

  /** The number of entries in each row. */
  public int[] rowLengths() {
    int[] lengths = new int[rows];
    Arrays.fill(lengths, dense ? starts.length - 1 : 0);
    for (char row : indices) {
      lengths[row]++;
    }
    return lengths;
  }

  /** Adds 1 to {@code counts[i + 1]} for each row i of a sparse column. */
  void countByRow(int column, int[] counts) {
    for (int e = starts[column], end = starts[column + 1]; e < end; e++) {
      counts[indices[e] + 1]++;
    }
  }

  /**
   * Copies a sparse column's entries, from one on and as far as their rows are before {@code end},
   * to the next free places of those rows. Returns the entry that it reached.
   */
  int scatter(int column, int from, int end, int target, double scale, int[] next, Rows into) {
    boolean ones = valueStart(column) == ONES;
    int shift = valueStart(column) - starts[column];
    int[] targets = into.indices();
    double[] cells = into.values();
    int e = from;
    for (int to = starts[column + 1]; e < to && indices[e] < end; e++) {
      int place = next[indices[e]]++;
      targets[place] = target;
      cells[place] = scale * (ones ? rowScale(indices[e]) : values[shift + e]);
    }
    return e;
  }

  /** The first entry of a column; the next column's start is its end. */
  public int start(int column) {
    return starts[column];
  }

  /** The row of an entry of the given column. */
  public int row(int column, int entry) {
    return dense ? entry - starts[column] : indices[entry];
  }

  /** The value of an entry of the given column, with its row's scale. */
  public double value(int column, int entry) {
    int first = valueStart(column);
    return first == ONES ? rowScale(indices[entry]) : values[first + entry - starts[column]];
  }

  /** An entry of a dense matrix. */
  public double cell(int entry) {
    return values[entry];
  }

  public double rowScale(int row) {
    return rowScales == null ? 1 : rowScales[row];
  }

  int valueStart(int column) {
    return valueStarts != null ? valueStarts[column] : isPattern() ? ONES : starts[column];
  }

  /** Each vᵢ times its row's scale; v itself if rows have none. */
  public double[] scaled(double[] v) {
    if (rowScales == null) {
      return v;
    }
    double[] scaled = new double[rows];
    for (int i = 0; i < rows; i++) {
      scaled[i] = v[i] * rowScales[i];
    }
    return scaled;
  }

  /** Σᵢ xᵢvᵢ. */
  public double dot(int column, double[] v) {
    int from = starts[column];
    int to = starts[column + 1];
    int first = valueStart(column);
    double sum = 0;
    if (dense) {
      for (int i = 0; i < rows; i++) {
        sum += values[from + i] * v[i];
      }
    } else if (first == ONES) {
      for (int e = from; e < to; e++) {
        sum += v[indices[e]];
      }
    } else {
      int shift = first - from;
      for (int e = from; e < to; e++) {
        sum += values[shift + e] * v[indices[e]];
      }
    }
    return sum;
  }

  /** vᵢ += factor · xᵢ. */
  public void addTo(int column, double factor, double[] v) {
    int from = starts[column];
    int to = starts[column + 1];
    int first = valueStart(column);
    if (dense) {
      for (int i = 0; i < rows; i++) {
        v[i] += factor * values[from + i];
      }
    } else if (first == ONES) {
      for (int e = from; e < to; e++) {
        v[indices[e]] += factor;
      }
    } else {
      int shift = first - from;
      for (int e = from; e < to; e++) {
        v[indices[e]] += factor * values[shift + e];
      }
    }
  }

  /** Σᵢ aᵢxᵢvᵢ. */
  public double weightedDot(int column, double[] a, double[] v) {
    int from = starts[column];
    int to = starts[column + 1];
    int first = valueStart(column);
    double sum = 0;
    if (dense) {
      for (int i = 0; i < rows; i++) {
        sum += values[from + i] * a[i] * v[i];
      }
    } else if (first == ONES) {
      for (int e = from; e < to; e++) {
        int i = indices[e];
        sum += a[i] * v[i];
      }
    } else {
      int shift = first - from;
      for (int e = from; e < to; e++) {
        int i = indices[e];
        sum += values[shift + e] * a[i] * v[i];
      }
    }
    return sum;
  }

  /**
   * What {@link #moments} reads: each row's rᵢ and aᵢ side by side, so that one fetch brings both.
   */
  public double[] interleave(double[] r, double[] a) {
    double[] terms = new double[(rowScales == null ? 2 : 3) * rows];
    for (int i = 0; i < rows; i++) {
      if (rowScales == null) {
        terms[2 * i] = r[i];
        terms[2 * i + 1] = a[i];
      } else {
        terms[3 * i] = r[i] * rowScales[i];
        terms[3 * i + 1] = a[i] * rowScales[i];
        terms[3 * i + 2] = terms[3 * i + 1] * rowScales[i];
      }
    }
    return terms;
  }

  /**
   * Writes Σ rᵢxᵢ, Σ aᵢxᵢ and Σ aᵢxᵢ², row scales included, to the first three places of {@code
   * out}.
   */
  public void moments(int column, double[] terms, double[] out) {
    int from = starts[column];
    int to = starts[column + 1];
    int shift = valueStart(column) - from;
    double slope = 0;
    double first = 0;
    double second = 0;
    if (rowScales != null) {
      for (int e = from; e < to; e++) {
        int t = 3 * indices[e];
        slope += terms[t];
        first += terms[t + 1];
        second += terms[t + 2];
      }
    } else if (valueStart(column) == ONES) {
      for (int e = from; e < to; e++) {
        int t = 2 * indices[e];
        slope += terms[t];
        first += terms[t + 1];
      }
      second = first;
    } else {
      for (int e = from; e < to; e++) {
        int t = 2 * (dense ? e - from : indices[e]);
        double x = values[shift + e];
        double weighted = terms[t + 1] * x;
        slope += terms[t] * x;
        first += weighted;
        second += weighted * x;
      }
    }
    out[0] = slope;
    out[1] = first;
    out[2] = second;
  }

  /**
   * Writes Σ wᵢ(xᵢ − pivot)ᵏ over a column's entries to {@code out[k]}, for k up to 2. Null weights
   * are 1.
   */
  void powerSums(int column, double pivot, double @Nullable [] weights, double[] out) {
    int from = starts[column];
    int to = starts[column + 1];
    int first = valueStart(column);
    double total = weights == null ? to - from : 0;
    double sum = 0;
    double squares = 0;
    if (weights != null) {
      for (int e = from; e < to; e++) {
        double w = weights[row(column, e)];
        double x = value(column, e) - pivot;
        total += w;
        sum += w * x;
        squares += w * x * x;
      }
    } else if (first != ONES || rowScales != null) {
      for (int e = from; e < to; e++) {
        double x = (rowScales != null ? rowScales[indices[e]] : values[first - from + e]) - pivot;
        sum += x;
        squares += x * x;
      }
    }
    out[0] = total;
    out[1] = sum;
    out[2] = squares;
  }

  /** For each row, Σ key · bits of its cell. Whole numbers make that the same in every layout. */
  long[] rowHashes(long[] keys) {
    long[] hashes = new long[rows];
    for (int c = 0; c < keys.length; c++) {
      int from = starts[c];
      int to = starts[c + 1];
      int first = valueStart(c);
      if (first == ONES) {
        long term = keys[c] * (rowScales == null ? Fingerprint.bits(1) : 1);
        for (int e = from; e < to; e++) {
          hashes[indices[e]] += term;
        }
      } else {
        for (int e = from; e < to; e++) {
          hashes[dense ? e - from : indices[e]] +=
              keys[c] * Fingerprint.bits(values[first - from + e]);
        }
      }
    }
    for (int i = 0; rowScales != null && i < rows; i++) {
      hashes[i] *= Fingerprint.bits(rowScales[i]);
    }
    return hashes;
  }

  /** The same shape with only the entries of rows whose weight is not zero. */
  public Columns keeping(double[] weights) {
    int count = 0;
    int[] newStarts = new int[starts.length];
    for (int c = 0; c + 1 < starts.length; c++) {
      for (int e = starts[c]; e < starts[c + 1]; e++) {
        count += weights[row(c, e)] != 0 ? 1 : 0;
      }
      newStarts[c + 1] = count;
    }
    char[] newIndices = new char[count];
    double[] newValues = new double[isPattern() ? 0 : count];
    int next = 0;
    for (int c = 0; c + 1 < starts.length; c++) {
      for (int e = starts[c]; e < starts[c + 1]; e++) {
        if (weights[row(c, e)] != 0) {
          if (!isPattern()) {
            newValues[next] = value(c, e);
          }
          newIndices[next++] = (char) row(c, e);
        }
      }
    }
    return new Columns(rows, newStarts, newIndices, newValues, null, rowScales);
  }

  /**
   * XV for a dense matrix. The vectors lie end to end, with an entry for each column, and so do the
   * results.
   */
  public double[] times(double[] vectors, int count) {
    int width = starts.length - 1;
    double[] product = new double[rows * count];
    BLAS.getInstance()
        .dgemm("N", "N", rows, count, width, 1, values, rows, vectors, width, 0, product, rows);
    return product;
  }

  /**
   * XᵀV for a dense matrix, or the same with the square of each cell. The results lie end to end.
   */
  public double[] transposedTimes(double[][] vectors, boolean squared) {
    int width = starts.length - 1;
    double[] joined = new double[rows * vectors.length];
    for (int v = 0; v < vectors.length; v++) {
      System.arraycopy(vectors[v], 0, joined, v * rows, rows);
    }
    double[] cells = squared ? new double[values.length] : values;
    for (int e = 0; squared && e < cells.length; e++) {
      cells[e] = values[e] * values[e];
    }
    double[] product = new double[width * vectors.length];
    BLAS.getInstance()
        .dgemm(
            "T", "N", width, vectors.length, rows, 1, cells, rows, joined, rows, 0, product, width);
    return product;
  }
}
