package io.proxfit.data.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.io.Serializable;
import java.net.URI;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * Line or row {@code number} after byte {@code start}. Earlier lines are counted only for a
 * message.
 *
 * @param cells some of the row's, if its number serves only to order places
 */
public record RowLocation(
    InputFile file, String unit, long start, long number, @Nullable String cells)
    implements Serializable {
  public static final Comparator<RowLocation> ORDER =
      Comparator.<RowLocation, URI>comparing(place -> place.file.uri())
          .thenComparingLong(RowLocation::start)
          .thenComparingLong(RowLocation::number);

  public RowLocation(InputFile file, String unit, long start, long number) {
    this(file, unit, start, number, null);
  }

  /** For instance "clicks.csv, line 4812". */
  public String describe(Storage storage) {
    if (cells != null) {
      return file.name() + ", the " + unit + " with " + cells;
    }
    long before = 0;
    if (start > 0) {
      try (Lines lines = new Lines(FilePiece.whole(file), storage, UTF_8, false)) {
        while (lines.position() < start && lines.next()) {
          before++;
        }
      }
    }
    return file.name() + ", " + unit + " " + (before + number);
  }
}
