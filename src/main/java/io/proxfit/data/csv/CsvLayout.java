package io.proxfit.data.csv;

import static io.proxfit.option.DataOptions.DELIMITER;
import static io.proxfit.option.DataOptions.HEADER;
import static io.proxfit.option.DataOptions.NO_HEADER;
import static io.proxfit.option.DataOptions.SKIP_LINES;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.table.TableWishes;
import io.proxfit.option.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How one CSV file is laid out, as its first lines show.
 *
 * @param titleLines the lines above the header or the first row
 * @param dataFrom the lines above the first row
 * @param unnamedFirst whether the header leaves the first column blank, as pandas does its index
 * @param spansLines whether a quoted cell among the first rows holds a line break
 * @param misfit that of the first rows
 */
record CsvLayout(
    Dialect dialect,
    int titleLines,
    int dataFrom,
    boolean header,
    List<String> names,
    boolean unnamedFirst,
    boolean spansLines,
    List<String[]> rows,
    Misfit misfit) {
  /** A tie goes to the first: commas also occur inside numbers and text. */
  private static final String DELIMITERS = "\001\t;|,";

  private static final int MAX_TITLE_ROWS = 30;

  /** A row that takes up the lines [from, to). */
  private record Line(String[] cells, int from, int to, Dialect.Quoting quoting) {
    long filled() {
      return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
    }
  }

  /** Null if there are no rows. */
  static @Nullable CsvLayout of(
      List<String> head, Settings options, TableWishes wishes, char escape) {
    int skipped = options.get(SKIP_LINES, 0);
    String candidates = options.has(DELIMITER) ? options.value(DELIMITER).toString() : DELIMITERS;
    if (!options.has(SKIP_LINES) && !head.isEmpty() && head.get(0).matches("(?i)\"?sep=.\"?")) {
      candidates = options.has(DELIMITER) ? candidates : head.get(0).replace("\"", "").substring(4);
      skipped = 1;
    }
    char delimiter = ',';
    List<Line> rows = List.of();
    long best = -1;
    for (int c = 0; c < candidates.length(); c++) {
      char candidate = candidates.charAt(c);
      List<Line> split = split(head, skipped, new Dialect(candidate, escape));
      int width = usualWidth(split);
      long score = split.stream().filter(row -> width > 1 && row.cells.length == width).count();
      if (score > best || (best == 0 && candidate == ',')) {
        best = score;
        delimiter = candidate;
        rows = split;
      }
    }
    if (rows.isEmpty()) {
      return null;
    }
    int titles = options.has(SKIP_LINES) ? 0 : titleRows(rows, wishes);
    int below = titles == 0 ? skipped : rows.get(titles - 1).to;
    rows = rows.subList(titles, rows.size());
    boolean header = options.has(HEADER) || (!options.has(NO_HEADER) && isHeader(rows, wishes));
    Line first = rows.get(0);
    List<String> names = names(rows, header);
    return new CsvLayout(
        new Dialect(delimiter, escape),
        header ? first.from : below,
        header ? first.to : below,
        header,
        names,
        header && first.cells[0].isEmpty(),
        rows.stream().anyMatch(row -> row.to > row.from + 1),
        rows.stream().skip(header ? 1 : 0).map(Line::cells).toList(),
        rows.stream()
            .map(row -> Misfit.of(row.quoting, row.cells, names.size()))
            .reduce(Misfit.NONE, Misfit::plus));
  }

  /** A row's cells, less empty ones beyond a table's width. */
  static int count(String[] cells, int width) {
    int count = cells.length;
    while (count > width && cells[count - 1].isEmpty()) {
      count--;
    }
    return count;
  }

  private static List<Line> split(List<String> head, int skipped, Dialect dialect) {
    CsvSplitter splitter = new CsvSplitter(dialect);
    List<Line> rows = new ArrayList<>();
    int from = skipped;
    boolean open = false;
    for (int line = skipped; line < head.size(); line++) {
      open = dialect.quoting(head.get(line), open) == Dialect.Quoting.OPEN;
      if (!open) {
        String text = String.join("\n", head.subList(from, line + 1));
        try {
          if (!dialect.isEmpty(text)) {
            rows.add(new Line(splitter.split(text), from, line + 1, dialect.quoting(text, false)));
          }
        } catch (RowFault tooWide) {
          throw new InvalidInputException("Line %d: %s", from + 1, tooWide);
        }
        from = line + 1;
      }
    }
    return rows;
  }

  private static int usualWidth(List<Line> rows) {
    return rows.stream()
        .collect(Collectors.groupingBy(row -> row.cells.length, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /** The rows above the table. A row that could be data is dropped only if a header follows it. */
  private static int titleRows(List<Line> rows, TableWishes wishes) {
    int width = usualWidth(rows);
    int lone = 0;
    for (int r = 0; r < Math.min(MAX_TITLE_ROWS, rows.size()) && width > 1; r++) {
      Line row = rows.get(r);
      if (row.cells.length == width && row.filled() > width / 2 && row.filled() > 1) {
        return r == lone || isHeader(rows.subList(r, rows.size()), wishes) ? r : lone;
      }
      boolean caption =
          (row.filled() == 1 || row.cells[0].startsWith("#"))
              && CellText.form(row.cells[0], wishes.markers()) == CellText.Form.TEXT
              && (row.cells.length != width || isHeader(rows.subList(r + 1, rows.size()), wishes));
      lone += r == lone && caption && r + 1 < rows.size() ? 1 : 0;
    }
    return lone;
  }

  private static boolean isHeader(List<Line> rows, TableWishes wishes) {
    if (rows.isEmpty()) {
      return false;
    }
    String[] first = rows.get(0).cells;
    Markers markers = wishes.markers();
    Set<String> keys = wishes.expected().stream().map(ColumnNames::key).collect(Collectors.toSet());
    boolean allNewWords = true;
    for (int c = 0; c < first.length; c++) {
      int column = c;
      List<String> below =
          rows.stream()
              .skip(1)
              .limit(200)
              .filter(row -> column < row.cells.length)
              .map(row -> row.cells[column])
              .filter(cell -> !markers.mark(cell, true))
              .toList();
      boolean word = CellText.form(first[c], markers) == CellText.Form.TEXT;
      long numbers =
          word
              ? below.stream()
                  .filter(cell -> CellText.form(cell, markers) != CellText.Form.TEXT)
                  .count()
              : 0;
      boolean recurs = below.contains(first[c]);
      if (word
          && (2 * numbers > below.size() || (!recurs && keys.contains(ColumnNames.key(first[c]))))
          && !isCode(first[c], below)) {
        return true;
      }
      allNewWords &= (word && !recurs) || first[c].isEmpty();
    }
    return allNewWords && wishes.expected().stream().noneMatch(name -> name.matches("(?i)c\\d+"));
  }

  /** Hexadecimal codes are words above, and now and then numbers below. */
  private static boolean isCode(String cell, List<String> below) {
    return cell.matches("\\p{XDigit}{6,}")
        && below.stream().allMatch(other -> other.length() == cell.length());
  }

  private static List<String> names(List<Line> rows, boolean header) {
    String[] first = rows.get(0).cells;
    // A delimiter at the end of every line makes no column.
    int width = first.length;
    int last = width - 1;
    if (last > 0
        && rows.stream().allMatch(row -> row.cells.length <= last || row.cells[last].isEmpty())) {
      width--;
    }
    return IntStream.range(0, width)
        .mapToObj(c -> header && !first[c].isEmpty() ? first[c] : "c" + (c + 1))
        .toList();
  }

  /** The guesses in words, each with the flag that overrides it. */
  Message describe() {
    String name =
        switch (dialect.delimiter()) {
          case 1 -> "Hive's \\001";
          case ',' -> "commas";
          case ';' -> "semicolons";
          case '\t' -> "tabs";
          case '|' -> "bars";
          default -> RowFault.quoted(String.valueOf(dialect.delimiter()));
        };
    return Message.of(
        "separated by %s ({delimiter}), %s"
            + (header ? "with a header ({no-header})" : "without a header ({header})"),
        name,
        titleLines > 0
            ? Message.of(
                "%s above the table skipped ({skip-lines}), ",
                MessageSink.count(titleLines, "line"))
            : "");
  }
}
