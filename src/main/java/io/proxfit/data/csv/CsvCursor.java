package io.proxfit.data.csv;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.data.files.FilePiece;
import io.proxfit.data.files.Lines;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.table.CellCursor;
import io.proxfit.data.table.Surprise;
import io.proxfit.data.table.TableWishes;
import io.proxfit.option.Settings;
import io.proxfit.storage.InputFile;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A task's rows of CSV files, with each file's columns put in the order of the first file's. */
final class CsvCursor implements CellCursor {
  /**
   * What all files share.
   *
   * @param unbroken whether rows may span lines
   * @param escape null while no row has depended on it
   * @param keys which of its file's partition keys follow a row's own cells
   */
  record Shape(
      List<String> columns,
      boolean header,
      TableWishes wishes,
      boolean unbroken,
      @Nullable Character escape,
      int[] keys,
      Settings options)
      implements Serializable {}

  private record Text(String text, RowLocation place) {}

  private final Reading.Pieces pieces;
  private final Shape shape;

  /** The present row, and those that were read ahead to see that it is no padding. */
  private final Deque<Text> waiting = new ArrayDeque<>();

  private @Nullable Lines lines;
  private Dialect dialect = new Dialect(',', Dialect.DOUBLED);
  private CsvSplitter splitter = new CsvSplitter(dialect);
  private int[] order = new int[0];
  private long dataFrom;

  CsvCursor(Reading.Pieces pieces, Shape shape) {
    this.pieces = pieces;
    this.shape = shape;
  }

  @Override
  public boolean next() {
    waiting.poll();
    while (waiting.isEmpty() && (lines != null || pieces.remaining().hasNext())) {
      if (lines == null) {
        lines = begin(pieces.remaining().next());
      } else if (!advance(lines)) {
        lines.close();
        lines = null;
      }
    }
    return !waiting.isEmpty();
  }

  /**
   * Reads up to a row that is not empty, and returns false at the end of the piece. Spreadsheets
   * pad a file with empty rows, so those after its last row do not count, unless Spark or Hive
   * wrote it.
   */
  private boolean advance(Lines from) {
    RowLocation place = null;
    while (from.next()) {
      place = from.place();
      String text = from.position() <= dataFrom ? null : joined(from);
      boolean empty = text == null || dialect.isEmpty(text);
      if (text != null && (!empty || isRowOfNulls(text)) && from.claim()) {
        waiting.add(new Text(text, place));
      }
      if (!empty && !waiting.isEmpty()) {
        return true;
      }
    }
    boolean padding =
        place != null
            && !waiting.isEmpty()
            && !place.file().path().getName().matches("part-.*|\\d{6}_\\d.*");
    while (padding && from.more()) {
      padding = dialect.isEmpty(from.text());
    }
    if (padding) {
      waiting.clear();
    }
    return false;
  }

  private boolean isRowOfNulls(String empty) {
    return shape.wishes.emptyRows()
        && StringUtils.countMatches(empty, dialect.delimiter()) >= order.length - 1;
  }

  /** The present line, with those over which its quotes go on if rows may span lines. */
  private String joined(Lines from) {
    String text = from.text();
    boolean open = shape.unbroken && dialect.quoting(text, false) == Dialect.Quoting.OPEN;
    if (!open) {
      return text;
    }
    StringBuilder row = new StringBuilder(text);
    while (open && row.length() <= Lines.MAX_BYTES && from.more()) {
      open = dialect.quoting(from.text(), true) == Dialect.Quoting.OPEN;
      row.append('\n').append(from.text());
    }
    return row.toString();
  }

  private @Nullable Lines begin(FilePiece piece) {
    InputFile file = piece.file();
    Reading.Head head = Reading.Head.of(file, pieces.storage(), shape.options);
    CsvLayout layout =
        CsvLayout.of(
            head.lines(),
            shape.options,
            shape.wishes,
            requireNonNullElse(shape.escape, Dialect.DOUBLED));
    if (layout == null) {
      return null;
    }
    order = order(layout, file);
    dialect = layout.dialect();
    splitter = new CsvSplitter(dialect);
    try (Lines top = new Lines(FilePiece.whole(file), pieces.storage(), head.encoding(), false)) {
      for (int line = 0; line < layout.dataFrom(); line++) {
        top.next();
      }
      dataFrom = top.position();
    }
    return new Lines(piece, pieces.storage(), head.encoding(), shape.unbroken);
  }

  private int[] order(CsvLayout layout, InputFile file) {
    List<String> columns = shape.columns;
    boolean sameCount = layout.names().size() == columns.size();
    if (sameCount && (!layout.header() || layout.names().equals(columns))) {
      return IntStream.range(0, columns.size()).toArray();
    }
    ColumnNames names = new ColumnNames(layout.names(), file.name());
    int[] found = columns.stream().mapToInt(names::find).toArray();
    if (!sameCount
        || !shape.header
        || Arrays.stream(found).filter(c -> c >= 0).distinct().count() < found.length) {
      throw new InvalidInputException(
          "%s has other columns than the first file: %s against %s. Give files with the same"
              + " columns; a glob such as '*.csv' leaves others out.",
          file.name(), ColumnNames.some(layout.names()), ColumnNames.some(columns));
    }
    return found;
  }

  /** That of all the rows that remain. */
  Misfit misfit() {
    Misfit total = Misfit.NONE;
    while (next()) {
      String text = waiting.element().text;
      try {
        total =
            total.plus(Misfit.of(dialect.quoting(text, false), splitter.split(text), order.length));
      } catch (RowFault tooWide) {
        total = total.plus(new Misfit(1, 0, 0));
      }
    }
    return total;
  }

  @Override
  public @Nullable Object[] row() throws RowFault {
    String text = waiting.element().text;
    if (shape.escape == null && Dialect.dependsOnEscape(text)) {
      throw new Surprise(Surprise.Kind.BACKSLASH);
    }
    Dialect.Quoting quoting = dialect.quoting(text, false);
    if (quoting == Dialect.Quoting.OPEN && !shape.unbroken) {
      throw new Surprise(Surprise.Kind.LINE_BREAK);
    }
    // Such a quote has swallowed the rows up to the next one.
    if (quoting == Dialect.Quoting.OPEN
        || (quoting == Dialect.Quoting.STRAY && text.indexOf('\n') >= 0)) {
      throw new RowFault(
          "a quote opens here and never closes its cell. Close it, double a quote that is part of"
              + " the text, or check {escape}.");
    }
    String[] cells =
        dialect.isEmpty(text)
            ? Collections.nCopies(order.length, "").toArray(String[]::new)
            : splitter.split(text);
    int count = CsvLayout.count(cells, order.length);
    if (count != order.length) {
      throw new RowFault(
          "the row %s has %s, but the table has %d columns. Fix the row, check {delimiter}, or pass"
              + " {skip-bad-rows}.",
          RowFault.quoted(text), MessageSink.count(count, "cell"), order.length);
    }
    List<String> keys = place().file().keys();
    @Nullable Object[] row = new Object[order.length + shape.keys.length];
    Arrays.setAll(
        row, c -> c < order.length ? cells[order[c]] : keys.get(shape.keys[c - order.length]));
    return row;
  }

  @Override
  public RowLocation place() {
    return waiting.element().place;
  }
}
