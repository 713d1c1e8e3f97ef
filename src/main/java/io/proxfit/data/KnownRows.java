package io.proxfit.data;

import static io.proxfit.option.DataOptions.INDEX_BASE;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.libsvm.LibsvmData;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.table.ColumnTally;
import io.proxfit.data.table.RowRules;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableEncoder;
import io.proxfit.data.table.TableSurvey;
import io.proxfit.data.table.TableWishes;
import io.proxfit.loss.row.LabelRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Reads files the way that some training data was read.
 *
 * @param range that of the labels; null if neither they nor the weights are wanted
 */
public record KnownRows(
    Reading reading,
    Encoding encoding,
    LabelCoding coding,
    @Nullable LabelRange range,
    Partitioning spread) {
  /**
   * The rows.
   *
   * @param surveyed how many a pass has met, if one was needed
   */
  public record Opened(
      JavaRDD<ExampleCursor> cursors, List<String> keptNames, @Nullable Long surveyed) {}

  /** {@code keep} names columns to carry along. Refuses data of another kind. */
  public Opened open(List<String> keep) {
    boolean libsvm = Formats.isLibsvm(reading);
    Integer base = encoding.indexBase();
    if (libsvm != (base != null) && !(encoding.inputs().size() == 1 && libsvm && isOneNumber())) {
      throw new InvalidInputException(
          "%s is %s, but the model was trained on %s. Give data of the same kind, or pass {format}"
              + " if the guess is wrong.",
          reading.name(), libsvm ? "LIBSVM" : "a table", libsvm ? "a table" : "LIBSVM");
    }
    return base != null ? libsvm(reading.options().get(INDEX_BASE, base), keep) : table(keep);
  }

  /** A table of one column without a header looks like LIBSVM rows without features. */
  private boolean isOneNumber() {
    return reading.head().lines().stream().noneMatch(line -> line.contains(":"));
  }

  private Opened libsvm(int base, List<String> keep) {
    if (!keep.isEmpty()) {
      throw new InvalidInputException(
          "{keep} is for tables, but %s is LIBSVM, which has no named columns. Leave it out.",
          reading.name());
    }
    reading
        .voice()
        .say(
            "Reading %s as LIBSVM ({format}), with indices from %d ({index-base}).",
            reading.name(), base);
    return new Opened(
        new LibsvmData(reading, spread).cursors(base, encoding.width(), coding, range),
        List.of(),
        null);
  }

  private Opened table(List<String> keep) {
    boolean labelled = range != null;
    List<String> unlabelled =
        encoding.columns().stream().filter(name -> !encoding.labels().contains(name)).toList();
    Markers markers = encoding.markers().under(reading.options());
    TableData table =
        Formats.openTable(
            reading,
            spread,
            new TableWishes(
                encoding.columns(),
                labelled ? List.of(encoding.columns()) : List.of(encoding.columns(), unlabelled),
                markers,
                !labelled));
    ColumnNames names = new ColumnNames(table.columns(), reading.name());
    List<ColumnRole> uses =
        new ArrayList<>(Collections.nCopies(table.columns().size(), ColumnRole.IGNORED));
    List<Integer> sizes = new ArrayList<>(Collections.nCopies(uses.size(), 0));
    Map<String, Integer> sources = new HashMap<>();
    for (Term term : encoding.terms()) {
      term.columns()
          .forEach(
              (name, use) -> {
                int c = names.require(name, Message.of("the model needs"));
                sources.put(name, c);
                uses.set(c, use);
                sizes.set(c, use == ColumnRole.VECTOR ? term.size() : 0);
              });
    }
    int[] labels =
        encoding.labels().stream()
            .filter(name -> labelled)
            .mapToInt(name -> names.require(name, Message.of("is the model's label")))
            .toArray();
    Arrays.stream(labels)
        .forEach(c -> uses.set(c, coding.text() ? ColumnRole.TEXT_LABEL : ColumnRole.NUMBER_LABEL));
    if (encoding.offset() != null) {
      uses.set(
          sources.computeIfAbsent(
              encoding.offset(), name -> names.require(name, Message.of("is the model's offset"))),
          ColumnRole.OFFSET);
    }
    if (encoding.exposure() != null) {
      uses.set(
          sources.computeIfAbsent(
              encoding.exposure(),
              name -> names.require(name, Message.of("is the model's exposure"))),
          ColumnRole.EXPOSURE);
    }
    if (labelled && encoding.weight() != null) {
      int weight = names.find(encoding.weight());
      reading
          .voice()
          .say(
              weight < 0
                  ? "There is no column %s, so every row has the weight 1."
                  : "Rows are weighted by column %s.",
              RowFault.quoted(encoding.weight()));
      if (weight >= 0) {
        uses.set(weight, ColumnRole.WEIGHT);
      }
    }
    int[] kept =
        keep.stream()
            .flatMapToInt(name -> Arrays.stream(names.matching(name, Message.of("{keep} names"))))
            .distinct()
            .toArray();
    table.readOnly(uses, kept);
    TableSurvey.Result survey =
        new TableSurvey(
                reading,
                table,
                new BitSet(),
                new RowRules(markers, range, Map.of()),
                ColumnTally.Depth.NOTHING,
                encoding.decimalComma())
            .run(uses, sizes);
    long rows = survey.tally().notes.rows;
    if (rows == 0) {
      throw reading.noRows();
    }

    TableEncoder encoder =
        new TableEncoder(survey.plan(), encoding, coding, sources, labels, kept, rows);
    return new Opened(
        encoder.cursors(reading, table),
        Arrays.stream(kept).mapToObj(table.columns()::get).toList(),
        rows);
  }
}
