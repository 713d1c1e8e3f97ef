package io.proxfit.data.table;

import io.proxfit.block.Summary;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * What a pass over a table finds in each column: forms in all rows, and values in the good ones.
 */
public final class ColumnTally implements Serializable {
  /** The most categories, over all columns, that get a feature each. */
  static final int MAX_CATEGORIES = 2_000_000;

  private static final long serialVersionUID = 1L;

  public final RowNotes notes = new RowNotes();
  final double[] means;
  final long[] numbers;
  final int[] sizes;

  /** For each column, the first cell whose decimal mark is in doubt. */
  final @Nullable String[] doubtful;

  final List<Set<String>> values;

  /** The text columns that have an empty cell. */
  final BitSet gaps = new BitSet();

  long rows;
  boolean sawLineBreak;
  private final long[][] forms;

  /**
   * For each column, the cells that are text of digits alone, and those of them that are padded.
   */
  private final long[] digits;

  private final long[] padded;
  private long categories;

  ColumnTally(int columns) {
    means = new double[columns];
    numbers = new long[columns];
    sizes = new int[columns];
    digits = new long[columns];
    padded = new long[columns];
    doubtful = new String[columns];
    forms = new long[columns][CellText.Form.values().length];
    values = Stream.<Set<String>>generate(HashSet::new).limit(columns).toList();
  }

  /** Tallies a partition. Categories are collected only if {@code collect} is set. */
  static ColumnTally of(CellCursor cells, ColumnPlan plan, boolean collect) {
    ColumnTally tally = new ColumnTally(plan.columns().size());
    double[] numbers = new double[plan.columns().size()];
    while (!tally.sawLineBreak && cells.next()) {
      tally.notes.rows++;
      try {
        @Nullable Object[] row = cells.row();
        tally.countForms(row, plan);
        plan.read(row, numbers);
        tally.countValues(row, numbers, plan, collect);
      } catch (RowFault fault) {
        tally.notes.fault(cells.place(), fault);
        tally.sawLineBreak = CellCursor.BROKEN_ROW.equals(fault.getMessage());
      }
    }
    return tally;
  }

  void countForms(@Nullable Object[] row, ColumnPlan plan) {
    for (int c = 0; c < row.length; c++) {
      if (row[c] instanceof Vector vector) {
        sizes[c] = sizes[c] > 0 ? sizes[c] : vector.size();
      } else if (plan.uses().get(c) != ColumnRole.IGNORED) {
        CellText.Form form = CellText.form(row[c]);
        if (form == CellText.Form.NEUTRAL
            && row[c] instanceof String text
            && StringUtils.isNumeric(text)) {
          digits[c]++;
          padded[c] += text.length() > 1 && text.charAt(0) == '0' ? 1 : 0;
        }
        if (forms[c][slot(form)]++ == 0
            && (form == CellText.Form.EITHER_POINT || form == CellText.Form.EITHER_COMMA)) {
          doubtful[c] = CellText.text(row[c]);
        }
      }
    }
  }

  @SuppressWarnings("EnumOrdinal") // The counts never outlive the run.
  private static int slot(CellText.Form form) {
    return form.ordinal();
  }

  private void countValues(
      @Nullable Object[] row, double[] read, ColumnPlan plan, boolean collect) {
    rows++;
    for (int c = 0; c < row.length; c++) {
      ColumnRole use = plan.uses().get(c);
      if (use == ColumnRole.NUMBER && !Double.isNaN(read[c])) {
        // A running mean stays exactly on a constant, so that filling gaps adds no spread to it.
        means[c] += (read[c] - means[c]) / ++numbers[c];
      } else if (use == ColumnRole.TEXT_LABEL && values.get(c).size() <= Summary.MAX_CLASSES) {
        values.get(c).add(CellText.text(row[c]));
      } else if (use == ColumnRole.CATEGORY && collect && categories <= MAX_CATEGORIES) {
        String category = CellText.category(row[c]);
        if (category.isEmpty()) {
          gaps.set(c);
        }
        categories += !category.isEmpty() && values.get(c).add(category) ? 1 : 0;
      }
    }
  }

  long count(int column, CellText.Form form) {
    return forms[column][slot(form)];
  }

  /** Whether most of the cells that are not gaps are words. */
  boolean isText(int column) {
    return 2 * count(column, CellText.Form.TEXT)
        > Arrays.stream(forms[column]).sum() - count(column, CellText.Form.MISSING);
  }

  /** Whether some cells have leading zeros, and no number has a sign or a fraction. */
  boolean isCode(int column) {
    long others = count(column, CellText.Form.MISSING) + count(column, CellText.Form.TEXT);
    return padded[column] > 0 && digits[column] + others == Arrays.stream(forms[column]).sum();
  }

  /** About its size as a message. */
  long bytes() {
    return 150L * means.length
        + values.stream().flatMap(Set::stream).mapToLong(value -> 4 + 2L * value.length()).sum();
  }

  boolean hasTooManyCategories() {
    return categories > MAX_CATEGORIES;
  }

  ColumnTally plus(ColumnTally other) {
    notes.plus(other.notes);
    rows += other.rows;
    sawLineBreak |= other.sawLineBreak;
    gaps.or(other.gaps);
    boolean full = hasTooManyCategories() || other.hasTooManyCategories();
    categories = full ? MAX_CATEGORIES + 1 : 0;
    for (int c = 0; c < means.length; c++) {
      numbers[c] += other.numbers[c];
      digits[c] += other.digits[c];
      padded[c] += other.padded[c];
      means[c] +=
          (other.means[c] - means[c]) * (other.numbers[c] / Math.max(1.0, (double) numbers[c]));
      sizes[c] = sizes[c] > 0 ? sizes[c] : other.sizes[c];
      doubtful[c] = doubtful[c] != null ? doubtful[c] : other.doubtful[c];
      for (int f = 0; f < forms[c].length; f++) {
        forms[c][f] += other.forms[c][f];
      }
      if (!full || values.get(c).isEmpty()) {
        values.get(c).addAll(other.values.get(c));
      }
      categories += values.get(c).size();
    }
    return this;
  }
}
