package io.proxfit.data.table;

import io.proxfit.Message;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.NumberSyntax;
import io.proxfit.data.schema.RowFault;
import io.proxfit.loss.row.LabelRange;
import java.util.Arrays;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Reads a row's numbers, and decides whether it counts, is left out or is bad. The survey and the
 * encoder both ask this, so a row that is left out of one is left out of the other.
 */
final class RowCheck {
  /** The present row's numbers, by column. NaN stands for a missing feature. */
  final double[] numbers;

  private final ColumnPlan plan;
  private final ColumnRole[] uses;
  private final Markers markers;
  private final NumberSyntax syntax;
  private final double[] codes;
  private final int[] labels;
  private final int[] keys;
  private final @Nullable Derivation[] derivations;
  private final int[] labelCells;
  private final int weight;
  private final int exposure;

  RowCheck(ColumnPlan plan) {
    this.plan = plan;
    uses = plan.uses().toArray(ColumnRole[]::new);
    numbers = new double[plan.columns().size()];
    markers = plan.rules().markers();
    syntax = NumberSyntax.of(plan.decimalComma());
    codes = markers.codes();
    labels = plan.columnsOf(ColumnRole.NUMBER_LABEL, ColumnRole.TEXT_LABEL);
    keys = plan.rules().keys().keySet().stream().mapToInt(Integer::intValue).toArray();
    labelCells = Arrays.stream(labels).filter(c -> !plan.isDerived(c)).toArray();
    derivations = new Derivation[numbers.length];
    Sources sources = plan.rules().sources();
    sources
        .derived()
        .forEach((c, input) -> derivations[c] = new Derivation(input, sources, numbers));
    weight = plan.uses().indexOf(ColumnRole.WEIGHT);
    exposure = plan.uses().indexOf(ColumnRole.EXPOSURE);
  }

  double weight() {
    return weight < 0 ? 1 : numbers[weight];
  }

  double exposure() {
    return exposure < 0 ? 1 : numbers[exposure];
  }

  /** Whether a row may count under some plan, so that its cells tell what the columns hold. */
  boolean mayCount(@Nullable Object[] row) {
    return plan.rules().range() == null
        || !(isZero(row, weight)
            || isZero(row, exposure)
            || lacks(row, labelCells)
            || lacks(row, keys));
  }

  private static boolean isZero(@Nullable Object[] row, int column) {
    double value = column < 0 ? 1 : NumberSyntax.POINT.read(row[column]);
    return (Double.isNaN(value) ? NumberSyntax.COMMA.read(row[column]) : value) == 0;
  }

  private boolean lacks(@Nullable Object[] row, int[] columns) {
    for (int c : columns) {
      if (!(row[c] instanceof Number value && !Double.isNaN(value.doubleValue()))
          && markers.mark(row[c], false)) {
        return true;
      }
    }
    return false;
  }

  /** Returns false for a row of no weight or exposure, whose other cells may hold anything. */
  boolean read(@Nullable Object[] row) throws RowFault {
    LabelRange range = plan.rules().range();
    if (isZero(row, weight)) {
      numbers[weight] = 0;
      return false;
    }
    if (range != null && isZero(row, exposure)) {
      if (weight >= 0) {
        numbers[weight] = number(row[weight], weight);
      }
      if (range.kind() != LabelRange.Kind.ANY && syntax.read(row[labels[0]]) > 0) {
        throw new RowFault(
            "%s holds 0, and %s holds %s, but nothing can happen in a row of zero exposure. Fix the"
                + " row, or pass {skip-bad-rows}.",
            plan.what(exposure),
            plan.what(labels[0]),
            Decimals.format(syntax.read(row[labels[0]])));
      }
      return false;
    }
    for (int c = 0; c < row.length; c++) {
      ColumnRole use = uses[c];
      Derivation derivation = derivations[c];
      if (derivation != null) {
        numbers[c] = derivation.compute();
        row[c] = derivation.category(numbers[c]);
      } else if (use.isNumeric()) {
        numbers[c] = number(row[c], c);
      } else if (use == ColumnRole.VECTOR) {
        checkVector(row[c], c);
      } else if (use == ColumnRole.TEXT_LABEL && plan.isMissing(row, c)) {
        throw missing(row, c, Message.of("every row needs a label"));
      }
      if (use == ColumnRole.NUMBER_LABEL && range != null && !range.admits(numbers[c])) {
        throw LabelReader.outside(range, numbers[c], plan.what(c));
      }
    }
    for (int c : keys) {
      if (plan.isMissing(row, c)) {
        throw missing(
            row, c, Message.of("%s needs a value in every row", plan.rules().keys().get(c)));
      }
    }
    return true;
  }

  private RowFault missing(@Nullable Object[] row, int c, Message need) {
    String text = CellText.text(row[c]);
    return text.isEmpty()
        ? new RowFault(
            "%s is empty, but %s. Fill it in, or pass {skip-bad-rows}.", plan.what(c), need)
        : new RowFault(
            "%s holds %s, which marks a missing cell, but %s. Fill it in, or pass {skip-bad-rows};"
                + " if it is a value, name it in {not-missing}.",
            plan.what(c), RowFault.quoted(text), need);
  }

  private double number(@Nullable Object cell, int c) throws RowFault {
    double value = syntax.read(cell);
    ColumnRole use = uses[c];
    boolean missing =
        Double.isNaN(value)
            ? markers.mark(cell, true) || cell instanceof Number
            : ArrayUtils.contains(codes, value);
    if (missing && (use == ColumnRole.NUMBER || use == ColumnRole.OPERAND)) {
      return Double.NaN;
    }
    if (missing) {
      throw new RowFault(
          "%s holds %s, which is missing, but every row needs a number there. Fix the cell, or pass"
              + " {skip-bad-rows}.",
          plan.what(c), RowFault.quoted(CellText.text(cell)));
    }
    if (value < 0 && (c == weight || c == exposure)) {
      throw new RowFault(
          "%s holds the negative %s %s. Fix the cell, or pass {skip-bad-rows}.",
          plan.what(c), c == weight ? "weight" : "exposure", Decimals.format(value));
    }
    if (Double.isFinite(value)) {
      return value;
    }
    throw new RowFault(
        "%s holds %s, which is not a %snumber. %s.",
        plan.what(c),
        RowFault.quoted(CellText.text(cell)),
        CellText.text(cell).matches("(?i)[-+]?(nan|inf|infinity)") || Double.isInfinite(value)
            ? "finite "
            : "",
        Double.isFinite(syntax.other().read(cell))
            ? Message.of(
                "Other cells have a decimal %s: use one mark throughout, or check {decimal}",
                plan.decimalComma() ? "comma" : "point")
            : Message.of(
                "Fix the cell, name it in {missing}, or pass "
                    + (use == ColumnRole.NUMBER ? "{categorical %s} or " : "")
                    + "{skip-bad-rows}",
                plan.columns().get(c)));
  }

  private void checkVector(@Nullable Object cell, int c) throws RowFault {
    if (!(cell instanceof Vector vector) || vector.size() != plan.sizes().get(c)) {
      throw new RowFault(
          "%s holds %s, where a vector of size %d belongs. Fix the row, or pass {skip-bad-rows}.",
          plan.what(c),
          cell instanceof Vector other
              ? "a vector of size " + other.size()
              : RowFault.quoted(CellText.text(cell)),
          plan.sizes().get(c));
    }
    for (double value :
        vector instanceof SparseVector sparse ? sparse.values() : vector.toArray()) {
      if (!Double.isFinite(value)) {
        throw new RowFault(
            "%s holds %s, which is not a finite number. Fix the row, or pass {skip-bad-rows}.",
            plan.what(c), value);
      }
    }
  }
}
