package io.proxfit.data;

import static io.proxfit.option.DataOptions.CLASS_WEIGHT;
import static io.proxfit.option.DataOptions.INDEX_BASE;
import static io.proxfit.option.DataOptions.LABEL;
import static io.proxfit.option.DataOptions.POSITIVE;
import static io.proxfit.option.DataOptions.SKIP_BAD_ROWS;
import static io.proxfit.option.DataOptions.WEIGHT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.Iterators;
import io.proxfit.block.RowFeed;
import io.proxfit.block.Summary;
import io.proxfit.cluster.ClassBalance;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Completion;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.libsvm.LibsvmData;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableDesign;
import io.proxfit.data.table.TableEncoder;
import io.proxfit.data.table.TableWishes;
import io.proxfit.inference.RowKey;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.family.ProportionLoss;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.DataOptions;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Files read into cached blocks, with what a model has to remember of how they were read.
 *
 * @param censuses by column of categories
 * @param penalised whether a penalty or a bound will choose among models with equal margins
 */
public record TrainingData(
    TrainingSet set,
    Encoding encoding,
    LabelCoding labels,
    Map<String, Census> censuses,
    boolean penalised)
    implements AutoCloseable {
  /** Reads the files. Refuses a bad row, unless the options say to skip it. */
  public static TrainingData load(
      Reading reading, RowLoss loss, boolean penalised, Partitioning spread) {
    Settings settings = reading.options();
    TrainingData data =
        Formats.isLibsvm(reading)
            ? libsvm(reading, loss, penalised, spread)
            : table(reading, loss, penalised, spread);
    try {
      if (reading.source().isTable()) {
        data.set.mergeInto(spread.partitions(data.set.bytes()));
      }
      data.encoding
          .warnings(data.set.summary().features().ids())
          .forEach(warning -> reading.voice().warn("%s", warning));
      if (data.holdsShares(settings, loss)) {
        reading
            .voice()
            .say(
                "The labels are shares of positive trials, and the weights are the trials"
                    + " ({positive}).");
        return data.with(LabelCoding.SHARES);
      }
      return loss.classifies() ? data.withClasses(reading, settings.get(POSITIVE), loss) : data;
    } catch (Exception e) {
      data.close();
      throw Jobs.explain(e);
    }
  }

  private TrainingData with(LabelCoding coding) {
    return new TrainingData(set, encoding, coding, censuses, penalised);
  }

  /** Whether weighted labels of a binomial family run from 0 to 1, with some in between. */
  private boolean holdsShares(Settings settings, RowLoss loss) {
    Summary rows = set.summary();
    return loss.labels() == LabelKind.BINARY
        && loss.family() != null
        && settings.has(WEIGHT)
        && !settings.has(POSITIVE)
        && !settings.has(CLASS_WEIGHT)
        && rows.smallestLabel() >= 0
        && rows.smallestPositiveLabel() < 1
        && rows.largestLabel() <= 1;
  }

  private TrainingData withClasses(Reading reading, @Nullable String positive, RowLoss loss) {
    List<String> present =
        Arrays.stream(set.summary().labelValues())
            .mapToObj(
                value -> labels.text() ? labels.classes().get((int) value) : Decimals.format(value))
            .toList();
    LabelCoding.requireCount(present, loss, reading.name());
    LabelCoding sorted = new LabelCoding(labels.text(), present);
    return with(positive == null ? sorted : sorted.withPositive(positive));
  }

  /** A fit as the model that is stored, whose encoding is {@link Encoding#served}. */
  public LinearModel served(Fit fit) {
    return new Completion(
            encoding,
            censuses,
            set.summary().features().ids(),
            penalised,
            fit.model(),
            fit.separating().features())
        .model();
  }

  /** Reads other files as a {@link #served} model would, to score it. The caller closes them. */
  public TrainingSet alike(Reading reading, RowLoss loss, Partitioning spread) {
    KnownRows.Opened rows =
        new KnownRows(reading, encoding.served(), labels, LabelRange.of(loss), spread)
            .open(List.of());
    return cache(reading, rows.cursors(), encoding, List.of()).accept(reading, rows.surveyed());
  }

  /** The problem on these rows' classes. */
  public Problem pose(Problem stated) {
    if (labels.shares()) {
      return stated.with(
          new PointwiseLoss(new ProportionLoss(requireNonNull(stated.loss().family()))));
    }
    return new Problem(
        stated.loss(), stated.penalties(), stated.intercept(), stated.standardize(), classValues());
  }

  /** What the cached rows hold for each of the model's classes; null for quantities. */
  private double @Nullable [] classValues() {
    if (labels.classes().isEmpty()) {
      return null;
    }
    double[] ascending = set.summary().labelValues();
    List<String> sorted = labels.classes().stream().sorted().toList();
    return labels.text()
        ? labels.classes().stream()
            .mapToDouble(name -> ascending[Collections.binarySearch(sorted, name)])
            .toArray()
        : labels.values();
  }

  /** Refuses what only a table has. */
  private static void requireNoColumns(Reading reading) {
    Settings given = reading.options();
    Stream.concat(
            DataOptions.COLUMNS
                .options()
                .filter(option -> given.has(option) && option != POSITIVE && option != CLASS_WEIGHT)
                .filter(option -> option != LABEL || !given.value(LABEL).equalsIgnoreCase("label"))
                .map(Option::mention),
            RowKey.of(given).stream().map(RowKey::option))
        .findFirst()
        .ifPresent(
            option -> {
              throw new InvalidInputException(
                  "%s is for tables, but %s is LIBSVM, which has no named columns. Leave it out, or"
                      + " pass {format csv}.",
                  option, reading.name());
            });
  }

  private static TrainingData libsvm(
      Reading reading, RowLoss loss, boolean penalised, Partitioning spread) {
    requireNoColumns(reading);
    LibsvmData files = new LibsvmData(reading, spread);
    LabelCoding coding = files.labels(loss);
    if (coding.classes().size() > Summary.MAX_CLASSES) {
      LabelCoding.requireCount(coding.classes(), loss, reading.name());
    }
    int base = files.likelyBase();
    boolean guessed = !reading.options().has(INDEX_BASE);
    IntFunction<Cached> from =
        first ->
            cache(
                reading,
                files.cursors(first, Integer.MAX_VALUE, coding, LabelRange.of(loss)),
                Encoding.ofLibsvm(first, 0),
                List.of());
    Cached rows = from.apply(base);
    if (guessed && base == 1 && rows.notes.sawIndexZero) {
      rows.discard();
      base = 0;
      rows = from.apply(base);
    }
    TrainingSet set = rows.accept(reading, null);
    reading
        .voice()
        .say(
            "Read %s as LIBSVM ({format}), with indices from %d ({index-base}).",
            reading.name(), base);
    return new TrainingData(
        set, Encoding.ofLibsvm(base, set.summary().width()), coding, Map.of(), penalised);
  }

  private static TrainingData table(
      Reading reading, RowLoss loss, boolean penalised, Partitioning spread) {
    TableWishes wishes =
        new TableWishes(
            List.of(reading.options().value(LABEL)),
            List.of(),
            Markers.USUAL.under(reading.options()),
            false);
    TableData table = Formats.openTable(reading, spread, wishes);
    TableDesign.Designed design = new TableDesign(reading, table, loss, penalised).design();
    TableEncoder encoder = design.encoder();
    Cached rows =
        cache(
            reading,
            encoder.cursors(reading, table),
            encoder.encoding(),
            RowKey.of(reading.options()));
    return new TrainingData(
        rows.accept(reading, encoder.rows()),
        encoder.encoding(),
        encoder.coding(),
        design.censuses(),
        penalised);
  }

  /** Each partition's notes are cached behind its blocks. */
  private static Cached cache(
      Reading reading, JavaRDD<ExampleCursor> cursors, Encoding encoding, List<RowKey> keys) {
    int targets = encoding.labels().size();
    boolean rate = encoding.rate();
    boolean skip = reading.options().has(SKIP_BAD_ROWS);
    JavaRDD<Serializable> items =
        cursors.mapPartitionsWithIndex(
            (partition, one) -> {
              RowNotes notes = new RowNotes();
              Feed feed =
                  new Feed(one.next(), new Example(targets, keys.size()), keys, rate, notes, skip);
              return Iterators.followedBy(feed.blocks(partition, targets), () -> List.of(notes));
            },
            true);
    TrainingSet.Loaded loaded =
        TrainingSet.loadWithRemarks(
            reading.options().has(CLASS_WEIGHT) ? ClassBalance.of(items) : items, reading.name());
    RowNotes total = new RowNotes();
    loaded.remarks().forEach(notes -> total.plus((RowNotes) notes));
    return new Cached(loaded, total);
  }

  private record Cached(TrainingSet.Loaded loaded, RowNotes notes) {
    /** Refuses bad rows, no rows, and other rows than a survey met. Gives the warnings. */
    TrainingSet accept(Reading reading, @Nullable Long surveyed) {
      try {
        notes.report(reading);
        notes.requireRows(reading.name(), requireNonNullElse(surveyed, notes.rows));
        return loaded.required();
      } catch (RuntimeException e) {
        discard();
        throw e;
      }
    }

    void discard() {
      TrainingSet set = loaded.set();
      if (set != null) {
        set.close();
      }
    }
  }

  private record Feed(
      ExampleCursor cursor,
      Example example,
      List<RowKey> keys,
      boolean rate,
      RowNotes notes,
      boolean skip)
      implements RowFeed {
    @Override
    public boolean next(BlockBuilder builder) {
      while ((skip || notes.badRows == 0) && cursor.next()) {
        notes.rows++;
        try {
          cursor.read(example, notes);
        } catch (RowFault fault) {
          notes.fault(cursor.place(), fault);
          continue;
        }
        if (example.weight > 0) {
          add(builder);
          return true;
        }
      }
      return false;
    }

    private void add(BlockBuilder builder) {
      double per = rate ? example.exposure : 1;
      builder.widen(example.width);
      for (int e = 0; e < example.count; e++) {
        builder.add(example.features[e], example.values[e]);
      }
      for (int k = 0; k < example.labels.length; k++) {
        builder.label(k, example.labels[k] / per);
      }
      for (int k = 0; k < keys.size(); k++) {
        builder.key(keys.get(k).role(), LabelReader.composed(CellText.category(example.kept[k])));
      }
      builder.endRow(example.weight * per, example.offset - Math.log(per));
    }
  }

  @Override
  public void close() {
    set.close();
  }
}
