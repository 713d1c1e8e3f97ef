package io.proxfit.data;

import static io.proxfit.option.DataOptions.DELIMITER;
import static io.proxfit.option.DataOptions.FORMAT;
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
import io.proxfit.data.table.FilteredTable;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableWishes;
import io.proxfit.option.Format;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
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
    return !reading.source().isTable() && of(reading) == Format.LIBSVM;
  }

  /** The same reading, unless it has options that the data's format has no use for. */
  public static Reading suited(Reading reading) {
    Format actual = reading.source().isTable() ? Format.DELTA : of(reading);
    List<Option<?>> idle = reading.options().with(FORMAT, actual).idleUnder(FORMAT);
    if (!idle.isEmpty()) {
      throw new InvalidInputException(
          "%s has no effect on %s, which is %s. Leave it out, or pass {format} if that guess is"
              + " wrong.",
          idle.get(0),
          reading.name(),
          actual == Format.DELTA ? "a table that Spark reads" : actual);
    }
    return reading;
  }

  /** Opens data that is not LIBSVM. */
  static TableData openTable(Reading reading, Partitioning spread, TableWishes wishes) {
    if (reading.source().isTable()) {
      return FrameData.ofTable(reading, spread);
    }
    Format format = of(reading);
    if (format == Format.CSV) {
      TableData all = new CsvData(reading, spread, wishes);
      RowFilter filter = reading.listing().filter();
      return filter == null ? all : new FilteredTable(reading, all, filter, wishes.markers());
    }
    return new FrameData(
        reading,
        spread,
        format == Format.JSON ? JsonLines.read(reading, spread) : PartFiles.read(reading, format));
  }

  /** The format that was given, or that the first file's content shows. */
  private static Format of(Reading reading) {
    Settings options = reading.options();
    Format given = options.get(FORMAT);
    if (given == Format.DELTA) {
      throw new InvalidInputException(
          "%s is no Delta table: it has no _delta_log. Give the table's top folder, or leave"
              + " {format} out.",
          reading.name());
    }
    InputFile file = reading.files().get(0);
    Format columnar =
        given == Format.PARQUET || given == Format.ORC ? given : columnar(reading.storage(), file);
    if (columnar != null) {
      return columnar;
    }
    List<String> lines = reading.head().lines();
    if (given != null || options.has(DELIMITER)) {
      return requireNonNullElse(given, Format.CSV);
    }
    if (JsonLines.recognises(lines, file.name())) {
      return Format.JSON;
    }
    return LibsvmParser.recognises(lines) ? Format.LIBSVM : Format.CSV;
  }

  /** A header can begin with either mark too, but then goes on as text. */
  private static @Nullable Format columnar(Storage storage, InputFile file) {
    try (FSDataInputStream in = storage.system(file.path()).open(file.path())) {
      String start = new String(in.readNBytes(64), ISO_8859_1);
      if (start.matches("(?s)PAR1[\\x00-\\x1F&&[^\\t\\n]].*")) {
        return Format.PARQUET;
      }
      return start.matches("(?s)ORC.*[\\x00-\\x08].*") ? Format.ORC : null;
    } catch (IOException e) {
      throw InputFile.unreadable(file.name(), e);
    }
  }
}
