package io.proxfit.data;

import static io.proxfit.option.DataOptions.INDEX_BASE;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.HashedTerm;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.Levels;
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
import io.proxfit.data.table.Slots;
import io.proxfit.data.table.Sources;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableEncoder;
import io.proxfit.data.table.TableSurvey;
import io.proxfit.data.table.TableWishes;
import io.proxfit.loss.row.LabelRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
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
    Integer base = encoding.indexBase();
    requireSameKind();
    if (base != null) {
      return libsvm(reading.options().get(INDEX_BASE, base), encoding.width(), keep);
    }
    Surveyed table = survey(keep, ColumnTally.Depth.NOTHING);
    return table.open(reading, encoding, coding);
  }

  /**
   * More rows to train on, with the encoding and the censuses that they and the earlier ones make.
   */
  record Grown(Opened rows, Encoding encoding, Map<String, Census> censuses) {}

  /** A LIBSVM encoding stays as wide as it was, since the rows have not been read yet. */
  Grown grow(Precedent earlier, boolean penalised) {
    requireSameKind();
    Integer base = encoding.indexBase();
    if (base != null) {
      return new Grown(
          libsvm(reading.options().get(INDEX_BASE, base), Integer.MAX_VALUE, List.of()),
          encoding,
          Map.of());
    }
    boolean hashed = encoding.terms().stream().anyMatch(HashedTerm.class::isInstance);
    Surveyed table =
        survey(List.of(), hashed ? ColumnTally.Depth.MEANS : ColumnTally.Depth.CATEGORIES);
    table.survey.tally().requireRows(reading);
    table.survey.requireFewCategories(reading);
    Map<String, Census> censuses = table.survey.tally().censuses(table.sources);
    Map<String, Levels> grown = new HashMap<>();
    encoding
        .levels()
        .forEach(
            (name, levels) -> {
              Census census =
                  requireNonNull(censuses.get(name))
                      .after(levels, requireNonNull(earlier.censuses().get(name)), earlier.share());
              censuses.put(name, census);
              // A new category must not take the place of the baseline.
              String baseline =
                  penalised || levels.empty() == 0
                      ? levels.base()
                      : levels.name(new CategoryTerm(levels).baseline());
              grown.put(name, census.levels(census.column(levels.column()), penalised, baseline));
            });
    Encoding wider =
        encoding.with(
            Encoding.requireCountable(
                encoding.terms().stream()
                    .map(
                        term ->
                            term.grown(levels -> requireNonNull(grown.get(levels.column().name()))))
                    .toList(),
                reading.name()));
    return new Grown(table.open(reading, wider, coding), wider, censuses);
  }

  private void requireSameKind() {
    boolean libsvm = Formats.isLibsvm(reading);
    Integer base = encoding.indexBase();
    if (libsvm != (base != null)
        && !(encoding.reads().stream()
                    .flatMap(input -> input.columns().stream())
                    .map(Input::name)
                    .distinct()
                    .count()
                == 1
            && libsvm
            && isOneNumber())) {
      throw new InvalidInputException(
          "%s is %s, but the model was trained on %s. Give data of the same kind, or pass {format}"
              + " if the guess is wrong.",
          reading.name(), libsvm ? "LIBSVM" : "a table", libsvm ? "a table" : "LIBSVM");
    }
  }

  /** A table of one column without a header looks like LIBSVM rows without features. */
  private boolean isOneNumber() {
    return reading.head().lines().stream().noneMatch(line -> line.contains(":"));
  }

  private Opened libsvm(int base, int width, List<String> keep) {
    if (!keep.isEmpty()) {
      throw new InvalidInputException(
          "%s is for tables, but %s is LIBSVM, which has no named columns. Leave it out.",
          Message.of(range == null ? "{keep}" : "{by}"), reading.name());
    }
    reading
        .voice()
        .say(
            "Reading %s as LIBSVM ({format}), with indices from %d ({index-base}).",
            reading.name(), base);
    return new Opened(
        new LibsvmData(reading, spread).cursors(base, width, coding, range), List.of(), null);
  }

  private record Surveyed(
      TableData table, TableSurvey.Result survey, Sources sources, int[] labels, int[] kept) {
    Opened open(Reading reading, Encoding encoding, LabelCoding coding) {
      long rows = survey.tally().notes.rows;
      return new Opened(
          new TableEncoder(survey.plan(), encoding, coding, sources, labels, kept, rows)
              .cursors(reading, table),
          Arrays.stream(kept).mapToObj(table.columns()::get).toList(),
          rows);
    }
  }

  private Surveyed survey(List<String> keep, ColumnTally.Depth depth) {
    boolean labelled = range != null;
    Set<String> needed =
        encoding.reads().stream()
            .flatMap(input -> input.columns().stream())
            .map(Input::name)
            .collect(Collectors.toSet());
    List<Input> targets =
        encoding.labels().stream()
            .map(
                name ->
                    encoding.input(
                        name, coding.text() ? ColumnRole.TEXT_LABEL : ColumnRole.NUMBER_LABEL))
            .toList();
    List<String> unlabelled = new ArrayList<>(encoding.columns());
    targets.stream()
        .flatMap(input -> input.columns().stream())
        .map(Input::name)
        .filter(name -> !needed.contains(name))
        .forEach(unlabelled::remove);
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
    Slots slots =
        new Slots(
            table,
            name ->
                names.require(
                    name,
                    Message.of(
                        name.equals(encoding.offset())
                            ? "is the model's offset"
                            : name.equals(encoding.exposure())
                                ? "is the model's exposure"
                                : needed.contains(name)
                                    ? "the model needs"
                                    : "is the model's label")));
    encoding.reads().forEach(slots::take);
    int[] labels = targets.stream().filter(input -> labelled).mapToInt(slots::take).toArray();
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
        slots.take(Input.of(encoding.weight(), ColumnRole.WEIGHT));
      }
    }
    int[] kept =
        keep.stream()
            .flatMapToInt(
                name ->
                    Arrays.stream(
                        names.matching(name, Message.of(labelled ? "{by} names" : "{keep} names"))))
            .distinct()
            .toArray();
    TableData read = slots.table(kept);
    Sources sources = slots.sources(slots.uses());
    TableSurvey.Result survey =
        new TableSurvey(
                reading,
                read,
                new BitSet(),
                new RowRules(markers, range, Map.of(), sources, new BitSet()),
                depth,
                encoding.decimalComma())
            .run(slots.uses(), slots.sizes());
    if (survey.tally().notes.rows == 0) {
      throw reading.noRows();
    }
    return new Surveyed(read, survey, sources, labels, kept);
  }
}
