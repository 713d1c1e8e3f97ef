package io.proxfit.data.libsvm;

import static io.proxfit.option.DataOptions.INDEX_BASE;
import static io.proxfit.option.DataOptions.SKIP_LINES;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.cluster.TreeSum;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.Markers;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.Settings;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** LIBSVM files: their index base and kind of label, and their rows. */
public record LibsvmData(Reading reading, Partitioning spread) {
  private static final Pattern INDEX_ZERO = Pattern.compile("^[^#]*?(^|\\s)0+:");

  /** Refuses a condition on more than partition keys. */
  public LibsvmData {
    if (reading.listing().filter() != null) {
      throw new InvalidInputException(
          "{where} needs named columns, but %s is LIBSVM. It can name only the keys of folders such"
              + " as day=3; or leave it out.",
          reading.name());
    }
    if (!reading.listing().keys().isEmpty()) {
      reading
          .voice()
          .say(
              "LIBSVM has no named columns, so the folders' keys are no features: %s.",
              ColumnNames.some(List.of(reading.listing().keys().fieldNames())));
    }
  }

  /** The base that the first lines show. A later index 0 can still prove it wrong. */
  public int likelyBase() {
    Integer given = reading.options().get(INDEX_BASE);
    return given != null
        ? given
        : reading.head().lines().stream()
                .anyMatch(line -> line.contains("0:") && INDEX_ZERO.matcher(line).find())
            ? 0
            : 1;
  }

  /** Text classes, which take a pass to collect, if most of the first labels are not numbers. */
  public LabelCoding labels(RowLoss loss) {
    List<String> first =
        reading.head().lines().stream()
            .skip(reading.options().get(SKIP_LINES, 0))
            .map(String::strip)
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .map(line -> line.split("[ \t#]", 2)[0])
            .toList();
    Markers markers = Markers.USUAL.under(reading.options());
    List<CellText.Form> forms =
        first.stream()
            .map(label -> CellText.form(label, markers))
            .filter(form -> form != CellText.Form.MISSING)
            .toList();
    if (!loss.classifies()
        || 2 * Collections.frequency(forms, CellText.Form.TEXT) <= forms.size()) {
      return LabelCoding.NUMBERS;
    }
    Settings options = reading.options();
    TreeSet<String> classes =
        requireNonNull(
            TreeSum.ofUnknownSize(
                "surveying the data",
                reading.pieces(spread),
                one ->
                    distinctLabels(
                        new LibsvmCursor(one.next(), options, new LibsvmParser(0, 0, null))),
                (a, b) -> {
                  a.addAll(b);
                  return a;
                },
                labels -> labels.stream().mapToLong(label -> 4 + 2L * label.length()).sum()));
    return new LabelCoding(
        true, classes.stream().filter(label -> !markers.mark(label, false)).toList());
  }

  private static TreeSet<String> distinctLabels(LibsvmCursor cursor) {
    TreeSet<String> labels = new TreeSet<>();
    while (labels.size() <= Summary.MAX_CLASSES && cursor.next()) {
      String label = cursor.label();
      if (!LibsvmParser.isPair(label)) {
        labels.add(LabelReader.composed(label));
      }
    }
    return labels;
  }

  /** The rows, with their labels unless {@code range} is null. */
  public JavaRDD<ExampleCursor> cursors(
      int base, int width, LabelCoding coding, @Nullable LabelRange range) {
    Settings options = reading.options();
    return reading
        .pieces(spread)
        .map(
            pieces ->
                new LibsvmCursor(
                    pieces,
                    options,
                    new LibsvmParser(
                        base, width, range == null ? null : new LabelReader(coding, range))));
  }
}
