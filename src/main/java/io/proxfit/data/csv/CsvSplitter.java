package io.proxfit.data.csv;

import static java.util.Objects.requireNonNullElse;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.RowFault;
import java.util.Arrays;

/** Cuts rows of CSV into trimmed cells. */
final class CsvSplitter {
  static final int MAX_COLUMNS = 100_000;

  private final CsvParser parser;

  CsvSplitter(Dialect dialect) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(dialect.delimiter());
    settings.getFormat().setQuoteEscape(dialect.escape());
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setMaxCharsPerColumn(-1);
    settings.setMaxColumns(MAX_COLUMNS);
    settings.setNullValue("");
    settings.setEmptyValue("");
    parser = new CsvParser(settings);
  }

  String[] split(String row) throws RowFault {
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
