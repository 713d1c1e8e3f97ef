package io.proxfit.data;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.Iterators;
import io.proxfit.block.RowFeed;
import io.proxfit.block.Summary;
import io.proxfit.cluster.ClassBalance;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.libsvm.LibsvmData;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.Encoding;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.Roles;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableDesign;
import io.proxfit.data.table.TableEncoder;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.Problem;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Files read into cached blocks, with what a model has to remember of how they were read.
 *
 * @param baselines the features that were left at zero
 */
public record TrainingData(TrainingSet set, Encoding encoding, LabelCoding labels, BitSet baselines)
    implements AutoCloseable {

  /** Reads the files. Refuses a bad row, unless the options say to skip it. */
  public static TrainingData load(Reading reading, Roles roles, RowLoss loss, Partitioning spread) {
    if (roles.positive() != null && loss.labels() != LabelKind.BINARY) {
      throw new InvalidInputException(
          "--positive chooses one of two classes, and the %s loss has no such pair. Leave it out.",
          loss.name());
    }
    if (roles.balanced() && !loss.classifies()) {
      throw new InvalidInputException(
          "--class-weight weighs classes, and the %s loss has none. Leave it out, or give"
              + " --weight.",
          loss.name());
    }
    TrainingData data =
        Formats.isLibsvm(reading)
            ? libsvm(reading, roles, loss, spread)
            : table(reading, roles, loss, spread);
    try {
      if (reading.source().isTable()) {
        data.set.mergeInto(spread.partitions(data.set.bytes()));
      }
      return loss.classifies() ? data.withClasses(reading, roles.positive(), loss) : data;
    } catch (Exception e) {
      data.close();
      throw Jobs.explain(e);
    }
  }

  private TrainingData withClasses(Reading reading, @Nullable String positive, RowLoss loss) {
    List<String> present =
        Arrays.stream(set.summary().labelValues())
            .mapToObj(
                value -> labels.text() ? labels.classes().get((int) value) : Decimals.format(value))
            .toList();
    LabelCoding.requireCount(present, loss, reading.name());
    LabelCoding sorted = new LabelCoding(labels.text(), present);
    return new TrainingData(
        set, encoding, positive == null ? sorted : sorted.withPositive(positive), baselines);
  }

  /** Reads other files in the same way, to score models on. The caller closes them. */
  public TrainingSet alike(Reading reading, RowLoss loss, boolean balanced, Partitioning spread) {
    KnownRows.Opened rows =
        new KnownRows(reading, encoding, labels, LabelRange.of(loss), spread).open(List.of());
    return cache(reading, rows.cursors(), encoding.labels().size(), List.of(), balanced)
        .accept(reading, rows.surveyed());
  }

  /** The problem on these rows' classes. */
  public Problem pose(Problem stated) {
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

  private static TrainingData libsvm(
      Reading reading, Roles roles, RowLoss loss, Partitioning spread) {
    roles.requireNoColumns(reading.name());
    LibsvmData files = new LibsvmData(reading, spread);
    LabelCoding coding = files.labels(loss);
    if (coding.classes().size() > Summary.MAX_CLASSES) {
      LabelCoding.requireCount(coding.classes(), loss, reading.name());
    }
    int base = files.likelyBase();
    boolean guessed = reading.options().indexBase() == null;
    Cached rows =
        cache(
            reading,
            files.cursors(base, Integer.MAX_VALUE, coding, LabelRange.of(loss)),
            1,
            List.of(),
            roles.balanced());
    if (guessed && base == 1 && rows.notes.sawIndexZero) {
      rows.discard();
      base = 0;
      rows =
          cache(
              reading,
              files.cursors(base, Integer.MAX_VALUE, coding, LabelRange.of(loss)),
              1,
              List.of(),
              roles.balanced());
    }
    TrainingSet set = rows.accept(reading, null);
    reading
        .voice()
        .say(
            "Read %s as LIBSVM (--format), with indices from %d (--index-base).",
            reading.name(), base);
    return new TrainingData(
        set, Encoding.ofLibsvm(base, set.summary().width()), coding, new BitSet());
  }

  private static TrainingData table(
      Reading reading, Roles roles, RowLoss loss, Partitioning spread) {
    TableData table =
        Formats.openTable(
            reading, spread, List.of(requireNonNullElse(roles.label(), "label")), List.of());
    TableEncoder encoder = new TableDesign(reading, table, roles, loss).encoder();
    Cached rows =
        cache(
            reading,
            encoder.cursors(reading, table),
            encoder.labels().length,
            roles.keys(),
            roles.balanced());
    return new TrainingData(
        rows.accept(reading, encoder.rows()),
        encoder.encoding(),
        encoder.coding(),
        encoder.baselines());
  }

  /** Each partition's notes are cached behind its blocks. */
  private static Cached cache(
      Reading reading,
      JavaRDD<ExampleCursor> cursors,
      int targets,
      List<Roles.Key> keys,
      boolean balanced) {
    boolean skip = reading.options().skipBadRows();
    JavaRDD<Serializable> items =
        cursors.mapPartitionsWithIndex(
            (partition, one) -> {
              RowNotes notes = new RowNotes();
              Feed feed =
                  new Feed(one.next(), new Example(targets, keys.size()), keys, notes, skip);
              return Iterators.followedBy(feed.blocks(partition, targets), () -> List.of(notes));
            },
            true);
    TrainingSet.Loaded loaded =
        TrainingSet.loadWithRemarks(balanced ? ClassBalance.of(items) : items, reading.name());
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
      ExampleCursor cursor, Example example, List<Roles.Key> keys, RowNotes notes, boolean skip)
      implements RowFeed {
    @Override
    public boolean next(BlockBuilder builder) {
      while ((skip || notes.badRows == 0) && cursor.next()) {
        notes.rows++;
        try {
          cursor.read(example, notes);
          addKeys(builder);
        } catch (RowFault fault) {
          notes.fault(cursor.place(), fault);
          continue;
        }
        builder.widen(example.width);
        for (int e = 0; e < example.count; e++) {
          builder.add(example.features[e], example.values[e]);
        }
        for (int k = 0; k < example.labels.length; k++) {
          builder.label(k, example.labels[k]);
        }
        builder.endRow(example.weight, example.offset);
        return true;
      }
      return false;
    }

    private void addKeys(BlockBuilder builder) throws RowFault {
      for (int k = 0; k < keys.size() && example.weight > 0; k++) {
        Roles.Key key = keys.get(k);
        if (example.kept[k].isEmpty()) {
          throw new RowFault(
              "column %s is empty, but %s needs a value in every row. Fill it in, or pass"
                  + " --skip-bad-rows.",
              RowFault.quoted(key.column()), key.option());
        }
        builder.key(key.role(), CellText.category(example.kept[k]));
      }
    }
  }

  @Override
  public void close() {
    set.close();
  }
}
