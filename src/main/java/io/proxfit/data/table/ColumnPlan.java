package io.proxfit.data.table;

import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.RowFault;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * How each column of a table is read, and the check of a row against that.
 *
 * @param sizes the length of each vector column's vectors
 */
record ColumnPlan(
    List<String> columns, List<ColumnRole> uses, List<Integer> sizes, boolean decimalComma)
    implements Serializable {
  /** Checks a row, and writes its numbers to {@code numbers}; NaN stands for a missing feature. */
  void read(@Nullable Object[] row, double[] numbers) throws RowFault {
    for (int c = 0; c < row.length; c++) {
      ColumnRole use = uses.get(c);
      if (use.isNumeric()) {
        numbers[c] = number(row[c], c);
      } else if (use == ColumnRole.VECTOR) {
        checkVector(row[c], c);
      } else if (use == ColumnRole.TEXT_LABEL && CellText.text(row[c]).isEmpty()) {
        throw new RowFault(
            "%s is empty, but every row needs a label. Fill it in, or pass --skip-bad-rows.",
            what(c));
      }
    }
  }

  /** How messages name a column. */
  String what(int column) {
    return "column " + RowFault.quoted(columns.get(column));
  }

  private double number(@Nullable Object cell, int c) throws RowFault {
    double value = CellText.number(cell, decimalComma);
    ColumnRole use = uses.get(c);
    if (Double.isFinite(value)) {
      if (value < 0 && (use == ColumnRole.WEIGHT || use == ColumnRole.EXPOSURE)) {
        throw new RowFault(
            "%s holds the negative %s %s. Fix the cell, or pass --skip-bad-rows.",
            what(c), use == ColumnRole.WEIGHT ? "weight" : "exposure", Decimals.format(value));
      }
      return value;
    }
    if (use == ColumnRole.NUMBER && CellText.isMissing(cell)) {
      return Double.NaN;
    }
    String remedy;
    if (Double.isFinite(CellText.number(cell, !decimalComma))) {
      remedy =
          "Other cells have a decimal "
              + (decimalComma ? "comma" : "point")
              + ": use one mark throughout, or check --decimal";
    } else if (use == ColumnRole.NUMBER
        || (use == ColumnRole.NUMBER_LABEL && !CellText.isMissing(cell))) {
      remedy =
          "Fix the cell, or pass "
              + (use == ColumnRole.NUMBER ? "--categorical " + columns.get(c) + " or " : "")
              + "--skip-bad-rows";
    } else {
      remedy = "Every row needs one there: fix the cell, or pass --skip-bad-rows";
    }
    throw new RowFault(
        "%s holds %s, which is not a %snumber. %s.",
        what(c),
        RowFault.quoted(CellText.text(cell)),
        CellText.text(cell).matches("(?i)[-+]?(nan|inf|infinity)") || Double.isInfinite(value)
            ? "finite "
            : "",
        remedy);
  }

  private void checkVector(@Nullable Object cell, int c) throws RowFault {
    if (!(cell instanceof Vector vector) || vector.size() != sizes.get(c)) {
      throw new RowFault(
          "%s holds %s, where a vector of size %d belongs. Fix the row, or pass --skip-bad-rows.",
          what(c),
          cell instanceof Vector other
              ? "a vector of size " + other.size()
              : RowFault.quoted(CellText.text(cell)),
          sizes.get(c));
    }
    for (double value :
        vector instanceof SparseVector sparse ? sparse.values() : vector.toArray()) {
      if (!Double.isFinite(value)) {
        throw new RowFault(
            "%s holds %s, which is not a finite number. Fix the row, or pass --skip-bad-rows.",
            what(c), value);
      }
    }
  }
}
