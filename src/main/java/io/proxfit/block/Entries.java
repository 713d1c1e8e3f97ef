package io.proxfit.block;

import java.util.Arrays;

/**
 * The nonzeros of some rows as they arrive, and their transposition into the smallest {@link
 * Columns}.
 */
final class Entries {
  /** From here on, eight bytes a cell are no more than ten bytes a nonzero. */
  private static final double DENSE = 0.8;

  private int[] ends = new int[256];

  /** Doubling this leaves room for the row that fills a block. */
  private int[] ids = new int[1024 + 32];

  /** Each row's first value. It stands for the others until a row has two that differ. */
  private double[] firsts = new double[256];

  private double[] values = new double[0];
  private boolean varied;
  private int rows;
  private int rowStart;
  private int count;

  /** A matrix, and the feature of each of its columns, ascending. */
  record Transposed(int[] features, Columns columns) {}

  int count() {
    return count;
  }

  void add(int feature, double value) {
    if (count == ids.length) {
      ids = Arrays.copyOf(ids, 2 * count);
      values = varied ? Arrays.copyOf(values, 2 * count) : values;
    }
    if (varied) {
      values[count] = value;
    } else if (count == rowStart) {
      firsts[rows] = value;
    } else if (value != firsts[rows]) {
      spellOutValues();
      values[count] = value;
    }
    ids[count++] = feature;
  }

  private void spellOutValues() {
    varied = true;
    values = values.length < ids.length ? new double[ids.length] : values;
    ends[rows] = count;
    for (int i = 0; i <= rows; i++) {
      Arrays.fill(values, i == 0 ? 0 : ends[i - 1], ends[i], firsts[i]);
    }
  }

  void endRow() {
    firsts[rows] = count == rowStart ? 1 : firsts[rows];
    ends[rows++] = count;
    rowStart = count;
    if (rows == ends.length) {
      ends = Arrays.copyOf(ends, 2 * rows);
      firsts = Arrays.copyOf(firsts, 2 * rows);
    }
  }

  void dropRow() {
    count = rowStart;
  }

  /** Transposes the rows so far, and starts afresh. */
  Transposed transpose() {
    Renumbering numbers = Renumbering.apply(ids, count);
    int[] starts = numbers.starts();
    int columns = numbers.distinct().length;
    Columns matrix;
    if (!varied) {
      boolean ones = Arrays.stream(firsts, 0, rows).allMatch(first -> first == 1);
      matrix =
          new Columns(
              rows,
              starts,
              rowNumbers(starts),
              new double[0],
              null,
              ones ? null : Arrays.copyOf(firsts, rows));
    } else {
      matrix = count >= DENSE * rows * columns ? dense(columns) : sparse(starts);
    }
    rows = 0;
    rowStart = 0;
    count = 0;
    varied = false;
    return new Transposed(numbers.distinct(), matrix);
  }

  private Columns dense(int columns) {
    double[] cells = new double[rows * columns];
    for (int i = 0; i < rows; i++) {
      for (int e = i == 0 ? 0 : ends[i - 1]; e < ends[i]; e++) {
        cells[ids[e] * rows + i] = values[e];
      }
    }
    return Columns.dense(rows, cells);
  }

  private char[] rowNumbers(int[] starts) {
    int[] next = starts.clone();
    char[] indices = new char[count];
    for (int i = 0; i < rows; i++) {
      int end = ends[i];
      for (int e = i == 0 ? 0 : ends[i - 1]; e < end; e++) {
        indices[next[ids[e]]++] = (char) i;
      }
    }
    return indices;
  }

  private Columns sparse(int[] starts) {
    int columns = starts.length - 1;
    int[] valueStarts = new int[columns];
    Arrays.fill(valueStarts, Columns.ONES);
    for (int e = 0; e < count; e++) {
      if (values[e] != 1) {
        valueStarts[ids[e]] = 0;
      }
    }
    int stored = 0;
    for (int c = 0; c < columns; c++) {
      if (valueStarts[c] != Columns.ONES) {
        valueStarts[c] = stored;
        stored += starts[c + 1] - starts[c];
      }
    }
    int[] next = valueStarts.clone();
    double[] byColumn = new double[stored];
    for (int e = 0; e < count; e++) {
      if (next[ids[e]] != Columns.ONES) {
        byColumn[next[ids[e]]++] = values[e];
      }
    }
    return new Columns(
        rows, starts, rowNumbers(starts), byColumn, stored == count ? null : valueStarts, null);
  }
}
