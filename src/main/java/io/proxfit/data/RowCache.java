package io.proxfit.data;

import static io.proxfit.option.DataOptions.CLASS_WEIGHT;
import static io.proxfit.option.DataOptions.SKIP_BAD_ROWS;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.block.BlockBuilder;
import io.proxfit.block.Iterators;
import io.proxfit.block.RowFeed;
import io.proxfit.cluster.ClassBalance;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.files.ExampleCursor;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.RowFault;
import io.proxfit.inference.RowKey;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** Rows that have been read into cached blocks, with what was noticed on the way. */
record RowCache(TrainingSet.Loaded loaded, RowNotes notes) {
  /**
   * Each partition's notes are cached behind its blocks.
   *
   * @param held the features to leave out, so that their coefficients are 0
   */
  static RowCache of(
      Reading reading,
      JavaRDD<ExampleCursor> cursors,
      Encoding encoding,
      List<RowKey> keys,
      int[] held) {
    int targets = encoding.labels().size();
    Rules rules =
        new Rules(
            keys, encoding.rate(), encoding.width(), held, reading.options().has(SKIP_BAD_ROWS));
    JavaRDD<Serializable> items =
        cursors.mapPartitionsWithIndex(
            (partition, one) -> {
              RowNotes notes = new RowNotes();
              Feed feed = new Feed(one.next(), new Example(targets, keys.size()), rules, notes);
              return Iterators.followedBy(feed.blocks(partition, targets), () -> List.of(notes));
            },
            true);
    TrainingSet.Loaded loaded =
        TrainingSet.loadWithRemarks(
            reading.options().has(CLASS_WEIGHT) ? ClassBalance.of(items) : items, reading.name());
    RowNotes total = new RowNotes();
    loaded.remarks().forEach(notes -> total.plus((RowNotes) notes));
    return new RowCache(loaded, total);
  }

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

  private record Rules(List<RowKey> keys, boolean rate, int width, int[] held, boolean skip)
      implements Serializable {}

  private record Feed(ExampleCursor cursor, Example example, Rules rules, RowNotes notes)
      implements RowFeed {
    @Override
    public boolean next(BlockBuilder builder) {
      while ((rules.skip || notes.badRows == 0) && cursor.next()) {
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
      double per = rules.rate ? example.exposure : 1;
      builder.widen(Math.max(example.width, rules.width));
      for (int e = 0; e < example.count; e++) {
        if (rules.held.length == 0 || Arrays.binarySearch(rules.held, example.features[e]) < 0) {
          builder.add(example.features[e], example.values[e]);
        }
      }
      for (int k = 0; k < example.labels.length; k++) {
        builder.label(k, example.labels[k] / per);
      }
      for (int k = 0; k < rules.keys.size(); k++) {
        builder.key(
            rules.keys.get(k).role(), LabelReader.composed(CellText.category(example.kept[k])));
      }
      builder.endRow(example.weight * per, example.offset - Math.log(per));
    }
  }
}
