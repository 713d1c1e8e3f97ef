package io.proxfit.training;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.RowFeed;
import io.proxfit.cluster.ClassBalance;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import io.proxfit.internals.CatalystRows;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Reads a DataFrame of MLlib's shape into blocks. */
public final class VectorRows {
  /** A partition of less than this is not worth a task of its own in every round. */
  private static final long PARTITION_BYTES = 128L << 20;

  private static final String ADVICE = "Fix or filter out such rows.";

  private VectorRows() {}

  /**
   * The columns by their roles. Weight and offset are null if there is none.
   *
   * @param keys by their roles in {@link RowKeys}
   * @param balanced whether every class is to have the same weight
   */
  public record Roles(
      String features,
      List<String> labels,
      @Nullable String weight,
      @Nullable String offset,
      SortedMap<Integer, String> keys,
      boolean balanced)
      implements Serializable {}

  /**
   * Caches the rows, in the given number of partitions or in one that suits the data and the
   * cluster. The input is computed with its own parallelism, and merged only afterwards: by then
   * its size is known, and a cluster that had no executors has some.
   */
  public static TrainingSet load(Dataset<?> data, Roles roles, @Nullable Integer partitions) {
    JavaRDD<Block> blocks = blocks(data, roles, partitions);
    TrainingSet set =
        TrainingSet.loadWithRemarks(
                roles.balanced() ? ClassBalance.of(blocks) : blocks, "The dataset")
            .required();
    try {
      int cores = data.sparkSession().sparkContext().defaultParallelism();
      int needed = (int) Math.ceil((double) set.bytes() / PARTITION_BYTES);
      set.mergeInto(partitions != null ? partitions : Math.max(cores, needed));
      return set;
    } catch (Exception e) {
      set.close();
      throw Jobs.explain(e);
    }
  }

  private static JavaRDD<Block> blocks(Dataset<?> data, Roles roles, @Nullable Integer partitions) {
    // The labels, any weight, offset and keys, and the features: in the usual order, Spark copies
    // no row.
    Stream<Column> numbers =
        Stream.concat(
                roles.labels().stream(),
                Stream.of(roles.weight(), roles.offset()).filter(Objects::nonNull))
            .map(name -> data.col(name).cast(DataTypes.DoubleType));
    Stream<Column> keys =
        roles.keys().values().stream().map(name -> data.col(name).cast(DataTypes.StringType));
    Dataset<Row> rows =
        data.select(
            Stream.concat(Stream.concat(numbers, keys), Stream.of(data.col(roles.features())))
                .toArray(Column[]::new));
    return CatalystRows.of(rows, requireNonNullElse(partitions, 0))
        .mapPartitionsWithIndex(
            (partition, one) ->
                new Feed(one.next(), roles).blocks(partition, roles.labels().size()),
            true);
  }

  private static final class Feed implements RowFeed {
    private final CatalystRows rows;
    private final Roles roles;
    private int width = -1;

    Feed(CatalystRows rows, Roles roles) {
      this.rows = rows;
      this.roles = roles;
    }

    @Override
    public boolean next(BlockBuilder builder) {
      if (!rows.next()) {
        return false;
      }
      double weight = roles.weight() == null ? 1 : number(roles.labels().size(), roles.weight());
      if (weight == 0) {
        return true;
      }
      int last = rows.columns() - 1;
      requireCell(last, roles.features());
      int size = rows.openVector(last);
      int count = rows.entries();
      if (width >= 0 && size != width) {
        throw new InvalidInputException(
            "Column \"%s\" holds vectors of sizes %d and %d. Give them all one size.",
            roles.features(), width, size);
      }
      width = size;
      builder.widen(size);
      for (int e = 0; e < count; e++) {
        builder.add(rows.index(e), finite(rows.value(e), roles.features()));
      }
      for (int k = 0; k < roles.labels().size(); k++) {
        builder.label(k, number(k, roles.labels().get(k)));
      }
      if (weight < 0) {
        throw new InvalidInputException(
            "Column \"%s\" holds the negative weight %s. %s",
            String.valueOf(roles.weight()), weight, ADVICE);
      }
      int firstKey = last - roles.keys().size();
      if (firstKey < last) {
        addKeys(builder, firstKey);
      }
      builder.endRow(weight, roles.offset() == null ? 0 : number(firstKey - 1, roles.offset()));
      return true;
    }

    private void addKeys(BlockBuilder builder, int first) {
      int field = first;
      for (Map.Entry<Integer, String> key : roles.keys().entrySet()) {
        requireCell(field, key.getValue());
        String text = CellText.trimmed(rows.text(field++));
        if (Markers.USUAL.mark(text, false)) {
          throw new InvalidInputException(
              "Column \"%s\" holds %s, which marks a missing cell, but every row needs a value"
                  + " there. %s",
              key.getValue(), RowFault.quoted(text), ADVICE);
        }
        builder.key(key.getKey(), LabelReader.composed(text));
      }
    }

    private void requireCell(int field, @Nullable String column) {
      if (rows.isNull(field)) {
        throw new InvalidInputException(
            "Column \"%s\" holds a null. %s", String.valueOf(column), ADVICE);
      }
    }

    private double number(int field, @Nullable String column) {
      requireCell(field, column);
      return finite(rows.number(field), column);
    }

    private static double finite(double value, @Nullable String column) {
      if (!Double.isFinite(value)) {
        throw new InvalidInputException(
            "Column \"%s\" holds %s, which is not a finite number. %s",
            String.valueOf(column), value, ADVICE);
      }
      return value;
    }
  }
}
