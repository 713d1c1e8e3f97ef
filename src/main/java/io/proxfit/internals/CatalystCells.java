package io.proxfit.internals;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/**
 * A partition of a DataFrame, whose cells are those of the public Row but are made only when they
 * are asked for. A text that repeats in a column is decoded once.
 */
public final class CatalystCells implements RowCells {
  /** A column with more texts than this is one of ids, which seldom repeat. */
  private static final int KEPT_TEXTS = 10_000;

  private final Iterator<InternalRow> rows;
  private final Reader[] readers;
  private @Nullable InternalRow row;

  private interface Reader {
    Object read(InternalRow row, int column);
  }

  private CatalystCells(Iterator<InternalRow> rows, StructType schema) {
    this.rows = rows;
    readers =
        Arrays.stream(schema.fields())
            .map(field -> reader(field.dataType()))
            .toArray(Reader[]::new);
  }

  /** One element for each partition: see {@link SqlInternals#rows}. */
  public static JavaRDD<RowCells> of(Dataset<Row> data, int partitions, String... order) {
    StructType schema = data.schema();
    return SqlInternals.rows(data, partitions, order)
        .mapPartitions(rows -> List.<RowCells>of(new CatalystCells(rows, schema)).iterator(), true);
  }

  private static Reader reader(DataType type) {
    if (type instanceof DoubleType) {
      return InternalRow::getDouble;
    }
    if (type instanceof LongType) {
      return InternalRow::getLong;
    }
    if (type instanceof IntegerType) {
      return InternalRow::getInt;
    }
    if (type instanceof StringType) {
      Map<UTF8String, String> known = new HashMap<>();
      return (row, column) -> decode(row.getUTF8String(column), known);
    }
    Function1<Object, Object> convert = CatalystTypeConverters.createToScalaConverter(type);
    return (row, column) -> convert.apply(row.get(column, type));
  }

  private static String decode(UTF8String bytes, Map<UTF8String, String> known) {
    String text = known.get(bytes);
    if (text == null) {
      text = bytes.toString();
      if (known.size() < KEPT_TEXTS) {
        known.put(bytes.copy(), text);
      }
    }
    return text;
  }

  @Override
  public boolean next() {
    row = rows.hasNext() ? rows.next() : null;
    return row != null;
  }

  @Override
  public @Nullable Object get(int column) {
    InternalRow present = requireNonNull(row);
    return present.isNullAt(column) ? null : readers[column].read(present, column);
  }

  @Override
  public double number(int column) {
    InternalRow present = requireNonNull(row);
    return present.isNullAt(column) ? Double.NaN : present.getDouble(column);
  }
}
