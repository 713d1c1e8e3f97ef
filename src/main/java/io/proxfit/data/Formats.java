package io.proxfit.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.data.csv.CsvData;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowFilter;
import io.proxfit.data.frame.FrameData;
import io.proxfit.data.frame.JsonLines;
import io.proxfit.data.frame.PartFiles;
import io.proxfit.data.libsvm.LibsvmParser;
import io.proxfit.data.schema.ReadOptions;
import io.proxfit.data.table.FilteredTable;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableWishes;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/** Tells the format of some data, and chooses its reader. */
public final class Formats {
  private Formats() {}

  public static boolean isLibsvm(Reading reading) {
    return !reading.source().isTable() && of(reading) == ReadOptions.Format.LIBSVM;
  }

  /** The same reading, unless it has options that the data's format has no use for. */
  public static Reading suited(Reading reading) {
    reading
        .options()
        .requireSuited(reading.source().isTable() ? null : of(reading), reading.name());
    return reading;
  }

  /** Opens data that is not LIBSVM. */
  static TableData openTable(Reading reading, Partitioning spread, TableWishes wishes) {
    if (reading.source().isTable()) {
      return FrameData.ofTable(reading, spread);
    }
    ReadOptions.Format format = of(reading);
    if (format == ReadOptions.Format.CSV) {
      TableData all = new CsvData(reading, spread, wishes);
      RowFilter filter = reading.listing().filter();
      return filter == null ? all : new FilteredTable(reading, all, filter, wishes.markers());
    }
    return new FrameData(
        reading,
        spread,
        format == ReadOptions.Format.JSON
            ? JsonLines.read(reading, spread)
            : PartFiles.read(reading, format));
  }

  /** The format that was given, or that the first file's content shows. */
  private static ReadOptions.Format of(Reading reading) {
    ReadOptions options = reading.options();
    ReadOptions.Format given = options.format();
    if (given == ReadOptions.Format.DELTA) {
      throw new InvalidInputException(
          "%s is no Delta table: it has no _delta_log. Give the table's top folder, or leave"
              + " --format out.",
          reading.name());
    }
    InputFile file = reading.files().get(0);
    ReadOptions.Format columnar =
        given == ReadOptions.Format.PARQUET || given == ReadOptions.Format.ORC
            ? given
            : columnar(reading.storage(), file);
    if (columnar != null) {
      return columnar;
    }
    List<String> lines = reading.head().lines();
    if (given != null || options.delimiter() != null) {
      return requireNonNullElse(given, ReadOptions.Format.CSV);
    }
    if (JsonLines.recognises(lines, file.name())) {
      return ReadOptions.Format.JSON;
    }
    return LibsvmParser.recognises(lines) ? ReadOptions.Format.LIBSVM : ReadOptions.Format.CSV;
  }

  /** A header can begin with either mark too, but then goes on as text. */
  private static ReadOptions.@Nullable Format columnar(Storage storage, InputFile file) {
    try (FSDataInputStream in = storage.system(file.path()).open(file.path())) {
      String start = new String(in.readNBytes(64), ISO_8859_1);
      if (start.matches("(?s)PAR1[\\x00-\\x1F&&[^\\t\\n]].*")) {
        return ReadOptions.Format.PARQUET;
      }
      return start.matches("(?s)ORC.*[\\x00-\\x08].*") ? ReadOptions.Format.ORC : null;
    } catch (IOException e) {
      throw InputFile.unreadable(file.name(), e);
    }
  }
}
