package io.proxfit.data.table;

import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * How many cells of each form the columns have, from which their kinds and the decimal mark follow.
 */
final class CellForms implements Serializable {
  private static final long serialVersionUID = 1L;

  /** For each column, the size of its first vector. */
  final int[] sizes;

  /** For each column, the first cell whose decimal mark is in doubt. */
  final @Nullable String[] doubtful;

  private final long[][] forms;

  /**
   * For each column, the cells that are text of digits alone, and those of them that are padded.
   */
  private final long[] digits;

  private final long[] padded;

  CellForms(int columns) {
    sizes = new int[columns];
    digits = new long[columns];
    padded = new long[columns];
    doubtful = new String[columns];
    forms = new long[columns][CellText.Form.values().length];
  }

  void add(@Nullable Object[] row, ColumnPlan plan) {
    for (int c = 0; c < row.length; c++) {
      add(c, row[c], 1, plan);
    }
  }

  /** A cell that occurs so many times in a column. */
  void add(int c, @Nullable Object cell, long times, ColumnPlan plan) {
    if (!(cell instanceof String || cell instanceof Number) && cell instanceof Vector vector) {
      sizes[c] = sizes[c] > 0 ? sizes[c] : vector.size();
    } else if (plan.uses().get(c) != ColumnRole.IGNORED || plan.rules().keys().containsKey(c)) {
      CellText.Form form = CellText.form(cell, plan.rules().markers());
      if (form == CellText.Form.NEUTRAL
          && cell instanceof String text
          && StringUtils.isNumeric(text)) {
        digits[c] += times;
        padded[c] += text.length() > 1 && text.charAt(0) == '0' ? times : 0;
      }
      if (forms[c][slot(form)] == 0
          && (form == CellText.Form.EITHER_POINT || form == CellText.Form.EITHER_COMMA)) {
        doubtful[c] = CellText.text(cell);
      }
      forms[c][slot(form)] += times;
    }
  }

  @SuppressWarnings("EnumOrdinal") // The counts never outlive the run.
  private static int slot(CellText.Form form) {
    return form.ordinal();
  }

  long count(int column, CellText.Form form) {
    return forms[column][slot(form)];
  }

  /** The cells that are not missing. */
  long filled(int column) {
    return Arrays.stream(forms[column]).sum() - count(column, CellText.Form.MISSING);
  }

  /** Whether most of those are words. */
  boolean isText(int column) {
    return 2 * count(column, CellText.Form.TEXT) > filled(column);
  }

  /** Whether some cells have leading zeros, and no number has a sign or a fraction. */
  boolean isCode(int column) {
    return padded[column] > 0
        && digits[column] + count(column, CellText.Form.TEXT) == filled(column);
  }

  void add(CellForms other) {
    for (int c = 0; c < sizes.length; c++) {
      digits[c] += other.digits[c];
      padded[c] += other.padded[c];
      sizes[c] = sizes[c] > 0 ? sizes[c] : other.sizes[c];
      doubtful[c] = doubtful[c] != null ? doubtful[c] : other.doubtful[c];
      for (int f = 0; f < forms[c].length; f++) {
        forms[c][f] += other.forms[c][f];
      }
    }
  }
}
