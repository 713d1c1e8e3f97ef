package io.proxfit.data.schema;

import static io.proxfit.option.DataOptions.MISSING;
import static io.proxfit.option.DataOptions.NOT_MISSING;

import io.proxfit.option.Settings;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The spellings of a missing cell, beside the empty one. They are stored with a model.
 *
 * @param anywhere those that count in every column and role
 * @param amongNumbers those, in lower case, that count in any letter case in a column of numbers.
 *     Among words, "-" and "Na" are words
 */
public record Markers(List<String> anywhere, List<String> amongNumbers) implements Serializable {
  public static final Markers USUAL =
      new Markers(
          List.of(
              "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "?", "\\N"),
          List.of(".", "-", "na", "n/a", "#n/a", "<na>", "nan", "null", "?", "\\n"));

  /** With the markers that some settings add, and without those that they make values. */
  public Markers under(Settings settings) {
    List<String> more = settings.list(MISSING);
    List<String> fewer = settings.list(NOT_MISSING);
    return new Markers(
        Stream.concat(
                anywhere.stream(), more.stream().map(CellText::trimmed).map(CellText::category))
            .filter(marker -> !marker.isEmpty() && !fewer.contains(marker))
            .distinct()
            .toList(),
        amongNumbers.stream()
            .filter(marker -> fewer.stream().noneMatch(marker::equalsIgnoreCase))
            .toList());
  }

  /** Whether a cell is missing. {@code numeric} tells that the others of its column are numbers. */
  public boolean mark(@Nullable Object cell, boolean numeric) {
    String text = CellText.category(cell);
    return text.isEmpty()
        || anywhere.contains(text)
        || (numeric && amongNumbers.contains(text.toLowerCase(Locale.ROOT)));
  }

  /** The markers that are numbers, such as −999. In a column of numbers they match by value. */
  public double[] codes() {
    return anywhere.stream().mapToDouble(Decimals::parse).filter(Double::isFinite).toArray();
  }
}
