package io.proxfit.data.table;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.effect.Extent;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.RowFault;
import java.io.Serializable;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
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
  final @Nullable Extent[] extents;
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
    extents = new Extent[columns];
    plan.rules().splined().stream().forEach(c -> extents[c] = new Extent());
  }

  /** Tallies a partition. Rows of sums are looked for only in a {@code sheet}. */
  static ColumnTally of(CellCursor cells, ColumnPlan plan, Depth depth, boolean sheet) {
    ColumnTally tally = new ColumnTally(plan);
    RowCheck check = new RowCheck(plan);
    @Nullable RepeatedCells[] repeated =
        plan.uses().stream()
            .map(use -> use == ColumnRole.CATEGORY ? new RepeatedCells() : null)
            .toArray(RepeatedCells[]::new);
    ColumnRole[] uses = plan.uses().toArray(ColumnRole[]::new);
    boolean[] derived = new boolean[uses.length];
    plan.rules().sources().derived().keySet().forEach(c -> derived[c] = true);
    while (tally.surprises.isEmpty() && cells.next()) {
      tally.notes.rows++;
      try {
        @Nullable Object[] row = cells.row();
        boolean seen = check.mayCount(row);
        for (int c = 0; seen && c < row.length; c++) {
          RepeatedCells own = repeated[c];
          if (own == null) {
            tally.forms.add(c, row[c], 1, plan);
          } else if (!derived[c]) {
            if (own.isFull()) {
              tally.addCategories(c, own, plan, depth);
            }
            own.see(row[c]);
          }
        }
        if (check.read(row)) {
          tally.rows++;
          if (depth != Depth.NOTHING) {
            tally.addValues(row, check, uses, repeated, derived);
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
    for (int c = 0; c < repeated.length; c++) {
      RepeatedCells own = repeated[c];
      if (own != null) {
        tally.addCategories(c, own, plan, depth);
      }
    }
    return tally;
  }

  private void addValues(
      @Nullable Object[] row,
      RowCheck check,
      ColumnRole[] uses,
      @Nullable RepeatedCells[] repeated,
      boolean[] derived) {
    double weight = check.weight() * check.exposure();
    for (int c = 0; c < row.length; c++) {
      RepeatedCells own = repeated[c];
      if (uses[c] == ColumnRole.NUMBER && !Double.isNaN(check.numbers[c])) {
        addMean(c, check.numbers[c], weight);
        Extent extent = extents[c];
        if (extent != null) {
          extent.add(check.numbers[c]);
        }
      } else if (uses[c] == ColumnRole.TEXT_LABEL && classes.size() <= Summary.MAX_CLASSES) {
        classes.add(LabelReader.composed(CellText.text(row[c])));
      } else if (own != null) {
        // A bin is known only once the row has been read.
        if (derived[c]) {
          own.see(row[c]);
        }
        own.accept(weight);
      }
    }
  }

  private void addCategories(int c, RepeatedCells cells, ColumnPlan plan, Depth depth) {
    Census census = censuses.get(c);
    cells.drain(
        (cell, count) -> {
          forms.add(c, cell, count.seen, plan);
          if (count.rows > 0 && plan.rules().markers().mark(cell, plan.coded().get(c))) {
            census.addEmpty(count.rows, count.weight);
          } else if (count.rows > 0) {
            categories -= census.categories().size();
            census.add(
                cell,
                count.weight,
                plan.isDerived(c)
                    || (depth == Depth.CATEGORIES
                        && categories + census.categories().size() <= MAX_CATEGORIES));
            categories += census.categories().size();
          }
        });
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
      throw notes.rows == 0
          ? reading.noRows()
          : new InvalidInputException(
              "%s has no rows to train on: each is bad, or has a weight or exposure of 0. Give data"
                  + " with at least one row.",
              reading.name());
    }
  }

  void requireFewCategories(Reading reading, ColumnPlan plan) {
    if (hasTooManyCategories()) {
      int richest =
          IntStream.range(0, means.length)
              .boxed()
              .max(Comparator.comparingInt(c -> censuses.get(c).categories().size()))
              .orElseThrow();
      throw new InvalidInputException(
          "%s has more than the limit of %,d categories, most of them in column %s. Pass"
              + " {hash-bits} 24, or {ignore} the column if it is an id. The groups of a random"
              + " effect cannot be hashed.",
          reading.name(), MAX_CATEGORIES, RowFault.quoted(plan.columns().get(richest)));
    }
  }

  /** By the encoding's names. Those that stopped at the limit are empty. */
  public Map<String, Census> censuses(Sources sources) {
    Map<String, Census> named = new HashMap<>();
    sources
        .cells()
        .forEach(
            (name, c) ->
                named.put(
                    name,
                    hasTooManyCategories() && !sources.derived().containsKey(c)
                        ? new Census()
                        : censuses.get(c)));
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
      Extent extent = extents[c];
      if (extent != null) {
        extent.plus(requireNonNull(other.extents[c]));
      }
      Census census = censuses.get(c);
      census.add(other.censuses.get(c), !full || census.categories().size() < FEW);
      categories += census.categories().size();
    }
    return this;
  }
}
