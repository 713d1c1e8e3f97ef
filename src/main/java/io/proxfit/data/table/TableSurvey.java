package io.proxfit.data.table;

import static io.proxfit.option.DataOptions.DECIMAL;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.TreeSum;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Settles how a table is read. It guesses from the first rows, checks the guess in a pass over all
 * of them, and passes again if the guess was wrong.
 *
 * @param open the columns whose use is still to be decided by what they hold
 * @param usualComma the decimal mark to assume if the table leaves it in doubt; null to refuse
 */
public record TableSurvey(
    Reading reading,
    TableData table,
    BitSet open,
    RowRules rules,
    ColumnTally.Depth depth,
    @Nullable Boolean usualComma) {
  /** The plan, and what a pass under it found. */
  public record Result(ColumnPlan plan, ColumnTally tally) {
    /** Refuses more categories than can have a feature each. */
    public void requireFewCategories(Reading reading) {
      tally.requireFewCategories(reading, plan);
    }
  }

  public Result run(List<ColumnRole> uses, List<Integer> sizes) {
    ColumnPlan first = new ColumnPlan(table.columns(), uses, sizes, new BitSet(), false, rules);
    CellForms head = new CellForms(uses.size());
    table.head().stream()
        .filter(new RowCheck(first)::mayCount)
        .forEach(row -> head.add(row, first));
    ColumnPlan plan = revise(first, head);
    while (true) {
      ColumnTally tally = pass(table.cells(), plan, depth, table.isSheet());
      if (!tally.surprises.isEmpty()) {
        table.adaptTo(tally.surprises.iterator().next());
        continue;
      }
      ColumnPlan revised = revise(plan, tally.forms);
      if (revised.equals(plan)) {
        settleMark(plan, tally.forms);
        tally.notes.requireClean(reading);
        refuseSums(tally.sumRows.found());
        return new Result(plan, tally);
      }
      plan = revised;
    }
  }

  private void refuseSums(@Nullable RowLocation place) {
    if (place != null) {
      throw new InvalidInputException(
          "%s: the row holds the totals of other rows, and is no record. Delete it, or leave it out"
              + " with {where}.",
          place.describe(reading.storage()));
    }
  }

  private static ColumnTally pass(
      JavaRDD<CellCursor> cells, ColumnPlan plan, ColumnTally.Depth depth, boolean sheet) {
    ColumnTally tally =
        TreeSum.ofUnknownSize(
            "surveying the data",
            cells,
            one -> ColumnTally.of(one.next(), plan, depth, sheet),
            ColumnTally::plus,
            ColumnTally::bytes);
    return tally != null ? tally : new ColumnTally(plan);
  }

  private ColumnPlan revise(ColumnPlan plan, CellForms forms) {
    List<ColumnRole> uses = new ArrayList<>(plan.uses());
    List<Integer> sizes = new ArrayList<>(plan.sizes());
    open.stream()
        .forEach(
            c -> {
              boolean label =
                  uses.get(c) == ColumnRole.NUMBER_LABEL || uses.get(c) == ColumnRole.TEXT_LABEL;
              sizes.set(c, forms.sizes[c]);
              uses.set(
                  c,
                  label
                      ? (forms.isText(c) ? ColumnRole.TEXT_LABEL : ColumnRole.NUMBER_LABEL)
                      : forms.sizes[c] > 0
                          ? ColumnRole.VECTOR
                          : forms.isText(c)
                                  || forms.isCode(c)
                                  || table.hint(c) == TableData.Hint.CODE
                              ? ColumnRole.CATEGORY
                              : ColumnRole.NUMBER);
            });
    BitSet coded = new BitSet();
    for (int c = 0; c < uses.size(); c++) {
      boolean named =
          uses.get(c) == ColumnRole.CATEGORY
              || uses.get(c) == ColumnRole.TEXT_LABEL
              || rules.keys().containsKey(c);
      coded.set(c, named && forms.filled(c) > 0 && !forms.isText(c));
    }
    long points = count(uses, forms, CellText.Form.POINT);
    long commas = count(uses, forms, CellText.Form.COMMA);
    Character given = reading.options().get(DECIMAL);
    return new ColumnPlan(
        plan.columns(),
        uses,
        sizes,
        coded,
        given != null
            ? given == ','
            : points + commas > 0
                ? commas > points
                : isInDoubt(uses, forms) && Boolean.TRUE.equals(usualComma),
        rules);
  }

  private static long count(List<ColumnRole> uses, CellForms forms, CellText.Form form) {
    return IntStream.range(0, uses.size())
        .filter(c -> uses.get(c).isNumeric())
        .mapToLong(c -> forms.count(c, form))
        .sum();
  }

  private boolean isInDoubt(List<ColumnRole> uses, CellForms forms) {
    return count(uses, forms, CellText.Form.POINT) + count(uses, forms, CellText.Form.COMMA) == 0
        && (count(uses, forms, CellText.Form.EITHER_COMMA) > 0
            || (table.mayGroupWithPoints() && count(uses, forms, CellText.Form.EITHER_POINT) > 0));
  }

  private void settleMark(ColumnPlan plan, CellForms forms) {
    if (reading.options().has(DECIMAL)) {
      return;
    }
    if (usualComma == null && isInDoubt(plan.uses(), forms)) {
      int c =
          IntStream.range(0, plan.uses().size())
              .filter(k -> plan.uses().get(k).isNumeric() && forms.doubtful[k] != null)
              .findFirst()
              .orElseThrow();
      throw new InvalidInputException(
          "%s: %s holds %s, where the mark may be a decimal one or may separate thousands, and no"
              + " other cell tells which. Pass {decimal} point or {decimal} comma.",
          reading.name(), plan.what(c), RowFault.quoted(String.valueOf(forms.doubtful[c])));
    }
    if (plan.decimalComma()) {
      reading.voice().say("Numbers have decimal commas ({decimal}).");
    } else if (count(plan.uses(), forms, CellText.Form.EITHER_COMMA) > 0) {
      reading.voice().say("Commas in numbers separate thousands ({decimal}).");
    }
  }
}
