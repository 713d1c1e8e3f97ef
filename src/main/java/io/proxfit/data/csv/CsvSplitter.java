package io.proxfit.data.csv;

import static java.util.Objects.requireNonNullElse;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.RowFault;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts rows of CSV into trimmed cells. */
final class CsvSplitter {
  static final int MAX_COLUMNS = 100_000;

  private final CsvParserSettings settings = new CsvParserSettings();
  private @Nullable CsvParser parser;

  CsvSplitter(Dialect dialect) {
    settings.getFormat().setDelimiter(dialect.delimiter());
    settings.getFormat().setQuoteEscape(dialect.escape());
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setMaxCharsPerColumn(-1);
    settings.setInputBufferSize(1 << 13);
    settings.setNullValue("");
    settings.setEmptyValue("");
  }

  String[] split(String row) throws RowFault {
    // A parser allocates its most columns at once, so it has only as many as the rows may need.
    if (parser == null || Math.min(MAX_COLUMNS, row.length() + 1) > settings.getMaxColumns()) {
      settings.setMaxColumns((int) Math.min(MAX_COLUMNS, 2L * row.length() + 2));
      parser = new CsvParser(settings);
    }
    try {
      String[] cells = parser.parseLine(row);
      if (cells == null) {
        return new String[0];
      }
      Arrays.setAll(cells, c -> CellText.trimmed(requireNonNullElse(cells[c], "")));
      return cells;
    } catch (com.univocity.parsers.common.TextParsingException e) {
      throw new RowFault(
          "the row has more than the limit of %,d columns. Use LIBSVM or a Parquet vector column.",
          MAX_COLUMNS);
    }
  }
}
