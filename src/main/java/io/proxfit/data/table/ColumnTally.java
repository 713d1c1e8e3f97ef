package io.proxfit.data.table;

import java.util.Comparator;
import java.util.HashMap;
import java.util.stream.IntStream;
import io.proxfit.InvalidInputException;
import java.util.Map;
import io.proxfit.data.files.Reading;
import io.proxfit.block.Summary;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.RowFault;
import java.io.Serializable;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a pass over a table finds in each column, in the rows that count. */
public final class ColumnTally implements Serializable {
  /** The most categories, over all columns, that get a feature each. */
  static final int MAX_CATEGORIES = 2_000_000;

  /** A column of so few categories, such as one of bins, is counted beyond that limit too. */
private static final int FEW = 10_000;

private static final long serialVersionUID = 1L;

  /** What a pass gathers beside the forms and the faults. */
  public enum Depth {
    NOTHING,
    /** Means and classes, and the accents of the categories. */
    MEANS,
    CATEGORIES
  }

  public final RowNotes notes = new RowNotes();
  final CellForms forms;
  final SumRows sumRows;

  /** Weighted by the rows' weights times their exposures, which add up to {@link #weights}. */
  final double[] means;

  final double[] weights;
  final List<Census> censuses;
  final Set<String> classes = new HashSet<>();

  /** What stopped a task, because the table has to be read in another way. */
  final Set<Surprise.Kind> surprises = EnumSet.noneOf(Surprise.Kind.class);

  long rows;
  private long categories;

  ColumnTally(ColumnPlan plan) {
    int columns = plan.columns().size();
    forms = new CellForms(columns);
    sumRows = new SumRows(plan);
    means = new double[columns];
    weights = new double[columns];
    censuses = Stream.generate(Census::new).limit(columns).toList();
  }

  /** Tallies a partition. Rows of sums are looked for only in a {@code sheet}. */
  static ColumnTally of(CellCursor cells, ColumnPlan plan, Depth depth, boolean sheet) {
    ColumnTally tally = new ColumnTally(plan);
    RowCheck check = new RowCheck(plan);
    while (tally.surprises.isEmpty() && cells.next()) {
      tally.notes.rows++;
      try {
        @Nullable Object[] row = cells.row();
        if (check.mayCount(row)) {
          tally.forms.add(row, plan);
        }
        if (check.read(row)) {
          tally.rows++;
          if (depth != Depth.NOTHING) {
            tally.addValues(row, check, plan, depth == Depth.CATEGORIES);
          }
          if (sheet && plan.rules().range() != null) {
            tally.sumRows.add(row, check.numbers, cells.place());
          }
        }
      } catch (Surprise surprise) {
        tally.surprises.add(surprise.kind());
      } catch (RowFault fault) {
        tally.notes.fault(cells.place(), fault);
      }
    }
    return tally;
  }

  private void addValues(@Nullable Object[] row, RowCheck check, ColumnPlan plan, boolean collect) {
    double weight = check.weight() * check.exposure();
    for (int c = 0; c < row.length; c++) {
      ColumnRole use = plan.uses().get(c);
      if (use == ColumnRole.NUMBER && !Double.isNaN(check.numbers[c])) {
        addMean(c, check.numbers[c], weight);
      } else if (use == ColumnRole.TEXT_LABEL && classes.size() <= Summary.MAX_CLASSES) {
        classes.add(LabelReader.composed(CellText.text(row[c])));
      } else if (use == ColumnRole.CATEGORY && plan.isMissing(row, c)) {
        censuses.get(c).addEmpty(weight);
      } else if (use == ColumnRole.CATEGORY) {
        Census census = censuses.get(c);
        categories -= census.categories().size();
        census.add(row[c], weight, plan.isDerived(c) || (collect && categories + census.categories().size() <= MAX_CATEGORIES));
        categories += census.categories().size();
      }
    }
  }

  /** A running mean stays exactly on a constant, so that filling gaps adds no spread to it. */
  private void addMean(int c, double mean, double weight) {
    weights[c] += weight;
    means[c] += weight > 0 ? (mean - means[c]) * (weight / weights[c]) : 0;
  }

  /** About its size as a message. */
  long bytes() {
    return 300L * means.length
        + Stream.concat(
                classes.stream(), censuses.stream().flatMap(census -> census.categories().stream()))
            .mapToLong(value -> 24 + 2L * value.length())
            .sum();
  }

  /** Refuses a table in which no row counts. */
public void requireRows(Reading reading) {
  if (rows == 0) {
    notes.report(reading);
    throw notes.rows == 0 ? reading.noRows() : new InvalidInputException("%s has no rows to train on: each is bad, or has a weight or exposure of 0. Give data with at least one row.", reading.name());
  }
}

void requireFewCategories(Reading reading, ColumnPlan plan) {
  if (hasTooManyCategories()) {
    int richest = IntStream.range(0, means.length).boxed().max(Comparator.comparingInt(c -> censuses.get(c).categories().size())).orElseThrow();
    throw new InvalidInputException("%s has more than the limit of %,d categories, most of them in column %s. Pass {hash-bits} 24, or {ignore} the column if it is an id.",
        reading.name(), MAX_CATEGORIES, RowFault.quoted(plan.columns().get(richest)));
  }
}

/** By the encoding's names. Those that stopped at the limit are empty. */
public Map<String, Census> censuses(Sources sources) {
  Map<String, Census> named = new HashMap<>();
  sources.cells().forEach((name, c) -> named.put(name, hasTooManyCategories() && !sources.derived().containsKey(c) ? new Census() : censuses.get(c)));
  return named;
}

private boolean hasTooManyCategories() {
    return categories > MAX_CATEGORIES;
  }

  ColumnTally plus(ColumnTally other) {
    notes.plus(other.notes);
    forms.add(other.forms);
    sumRows.add(other.sumRows);
    rows += other.rows;
    surprises.addAll(other.surprises);
    classes.addAll(other.classes);
    boolean full = hasTooManyCategories() || other.hasTooManyCategories();
    categories = full ? MAX_CATEGORIES + 1 : 0;
    for (int c = 0; c < means.length; c++) {
      addMean(c, other.means[c], other.weights[c]);
      Census census = censuses.get(c);
      census.add(other.censuses.get(c), !full || census.categories().size() < FEW);
      categories += census.categories().size();
    }
    return this;
  }
}
