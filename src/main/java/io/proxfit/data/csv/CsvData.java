package io.proxfit.data.csv;

import static io.proxfit.option.DataOptions.ESCAPE;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.Jobs;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.table.CellCursor;
import io.proxfit.data.table.Surprise;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableWishes;
import io.proxfit.local.Shipment;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** CSV files. */
public final class CsvData implements TableData {
  /** A quote that never closes leaves fewer rows, and nothing else to show. */
  private static final Comparator<@Nullable CsvLayout> BETTER =
      Comparator.nullsLast(
          Comparator.comparing(CsvLayout::misfit, Misfit.ORDER)
              .thenComparingInt(layout -> -layout.rows().size()));

  private final Reading reading;
  private final Partitioning spread;
  private final CsvLayout layout;
  private final TableWishes wishes;

  /** The files' own columns. The partition keys that are not among them follow. */
  private final List<String> columns;

  private final String[] allKeys;
  private final int[] keys;
  private boolean unbroken;

  /** Null while no row has depended on it. */
  private @Nullable Character escape;

  /** Guesses the layout, and says what it guessed. */
  public CsvData(Reading reading, Partitioning spread, TableWishes wishes) {
    this.reading = reading;
    this.spread = spread;
    this.wishes = wishes;
    List<List<String>> unnamed = wishes.unnamed();
    Reading.Head head = reading.head();
    escape = reading.options().get(ESCAPE);
    boolean inDoubt = escape == null && head.lines().stream().anyMatch(Dialect::dependsOnEscape);
    CsvLayout found =
        CsvLayout.of(
            head.lines(), reading.options(), wishes, requireNonNullElse(escape, Dialect.DOUBLED));
    if (inDoubt) {
      CsvLayout other = CsvLayout.of(head.lines(), reading.options(), wishes, Dialect.BACKSLASH);
      found = BETTER.compare(other, found) < 0 ? other : found;
    }
    if (found == null) {
      throw new InvalidInputException(
          "%s has no rows: its lines are empty, or a quote never closes. Give data with at least"
              + " one row.",
          reading.name());
    }
    layout = found;
    unbroken = layout.spansLines();
    int width = layout.names().size();
    allKeys = reading.listing().keys().fieldNames();
    keys =
        IntStream.range(0, allKeys.length)
            .filter(k -> layout.names().stream().noneMatch(allKeys[k]::equalsIgnoreCase))
            .toArray();
    if (layout.header() || unnamed.isEmpty()) {
      columns = layout.names();
    } else {
      columns =
          unnamed.stream()
              .map(
                  names -> names.stream().filter(name -> !List.of(allKeys).contains(name)).toList())
              .filter(names -> names.size() == width)
              .findFirst()
              .orElseThrow(
                  () ->
                      new InvalidInputException(
                          "%s has no header and %d columns, but the model was trained on %d. Give"
                              + " it the same columns, or a header that names them.",
                          reading.name(), width, unnamed.get(0).size()));
    }
    reading
        .voice()
        .say(
            "Reading %s as CSV ({format}) in %s ({encoding}), %s.",
            reading.name(), head.encoding().name(), layout.describe());
    if (inDoubt) {
      adaptTo(Surprise.Kind.BACKSLASH);
    }
  }

  @Override
  public List<String> columns() {
    return Stream.concat(columns.stream(), Arrays.stream(keys).mapToObj(k -> allKeys[k])).toList();
  }

  @Override
  public Hint hint(int column) {
    return column == 0 && layout.unnamedFirst() ? Hint.INDEX : Hint.NONE;
  }

  @Override
  public List<@Nullable Object[]> head() {
    List<String> spellings = reading.files().get(0).keys();
    return layout.rows().stream()
        .filter(row -> row.length >= columns.size())
        .<@Nullable Object[]>map(
            row ->
                Stream.concat(
                        Arrays.stream(row, 0, columns.size()),
                        Arrays.stream(keys).mapToObj(spellings::get))
                    .toArray())
        .toList();
  }

  @Override
  public JavaRDD<CellCursor> cells() {
    return cursors(unbroken, escape).map(cursor -> cursor);
  }

  private JavaRDD<CsvCursor> cursors(boolean spanning, @Nullable Character escaping) {
    Shipment<CsvCursor.Shape> shape =
        reading.ship(
            new CsvCursor.Shape(
                columns, layout.header(), wishes, spanning, escaping, keys, reading.options()));
    return reading.pieces(spread).map(pieces -> new CsvCursor(pieces, shape.value()));
  }

  @Override
  public boolean mayGroupWithPoints() {
    return layout.dialect().delimiter() == ';';
  }

  @Override
  public boolean isSheet() {
    return true;
  }

  @Override
  public void adaptTo(Surprise.Kind surprise) {
    if (surprise == Surprise.Kind.LINE_BREAK) {
      unbroken = true;
      return;
    }
    Misfit doubled = misfit(Dialect.DOUBLED);
    Misfit backslash = misfit(Dialect.BACKSLASH);
    int order = Misfit.ORDER.compare(doubled, backslash);
    if (order == 0 && !doubled.equals(backslash)) {
      throw new InvalidInputException(
          "%s has backslashes inside quotes, and its rows fit whether or not those are escapes."
              + " Pass {escape} backslash if Spark wrote it, and otherwise {escape} quote.",
          reading.name());
    }
    escape = order <= 0 ? Dialect.DOUBLED : Dialect.BACKSLASH;
    reading
        .voice()
        .say(
            order <= 0
                ? "Backslashes are plain text ({escape})."
                : "A backslash escapes a quote, as in Spark's files ({escape}).");
  }

  /** One pass. Under the wrong escape, the files may not even seem to have the same columns. */
  private Misfit misfit(char escaping) {
    try {
      return Jobs.collect("trying an escape", cursors(true, escaping), one -> one.next().misfit())
          .stream()
          .reduce(Misfit.NONE, Misfit::plus);
    } catch (Exception e) {
      RuntimeException cause = Jobs.explain(e);
      if (escaping == layout.dialect().escape() || !(cause instanceof InvalidInputException)) {
        throw cause;
      }
      return new Misfit(Long.MAX_VALUE, 0, 0);
    }
  }
}
