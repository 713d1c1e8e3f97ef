package io.proxfit.internals;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.jspecify.annotations.Nullable;

/**
 * A partition of a DataFrame in Spark's own form, whose columns are some doubles and strings and
 * then a vector. The public Row would cost an object for each cell, and a copy of each vector.
 */
public final class CatalystRows {
  private final Iterator<InternalRow> rows;
  private @Nullable InternalRow row;
  private @Nullable ArrayData indices;
  private @Nullable ArrayData values;

  private CatalystRows(Iterator<InternalRow> rows) {
    this.rows = rows;
  }

  /** One element for each partition, of which there are at least this many. */
  public static JavaRDD<CatalystRows> of(Dataset<Row> data, int partitions) {
    return SqlInternals.rows(data, partitions)
        .mapPartitions(rows -> List.of(new CatalystRows(rows)).iterator(), true);
  }

  /** Moves to the next row, if there is one. */
  public boolean next() {
    row = rows.hasNext() ? rows.next() : null;
    return row != null;
  }

  public int columns() {
    return requireNonNull(row).numFields();
  }

  public boolean isNull(int column) {
    return requireNonNull(row).isNullAt(column);
  }

  public double number(int column) {
    return requireNonNull(row).getDouble(column);
  }

  public String text(int column) {
    return requireNonNull(row).getUTF8String(column).toString();
  }

  /** Opens the vector in a column, and returns its size. */
  public int openVector(int column) {
    // A stored vector is (type: 0 if sparse, size, indices, values).
    InternalRow vector = requireNonNull(row).getStruct(column, 4);
    values = vector.getArray(3);
    indices = vector.getByte(0) == 0 ? vector.getArray(2) : null;
    return indices == null ? entries() : vector.getInt(1);
  }

  /** How many values the open vector stores. */
  public int entries() {
    return requireNonNull(values).numElements();
  }

  public int index(int entry) {
    return indices == null ? entry : indices.getInt(entry);
  }

  public double value(int entry) {
    return requireNonNull(values).getDouble(entry);
  }
}
