package io.proxfit.data.frame;

import io.proxfit.block.Iterators;
import io.proxfit.internals.RowCells;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Iterator;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a DataFrame, kept between the passes over it so that it is computed once.
 *
 * @param columns of primitives where the type allows. A text that repeats is one object. They are
 *     {@link FrameData#plain}
 * @param nulls where a column of primitives has none
 */
record CellBatch(int rows, Object[] columns, BitSet[] nulls) implements Serializable {
  private static final int CELLS = 1 << 18;

  static Iterator<CellBatch> of(RowCells cells, StructType schema) {
    int most = Math.max(1, CELLS / schema.length());
    return Iterators.until(
        () -> {
          CellBatch batch = empty(schema, most);
          int rows = 0;
          for (; rows < most && cells.next(); rows++) {
            for (int c = 0; c < batch.columns.length; c++) {
              batch.set(rows, c, cells);
            }
          }
          return rows == 0 ? null : new CellBatch(rows, batch.columns, batch.nulls);
        });
  }

  private static CellBatch empty(StructType schema, int rows) {
    return new CellBatch(
        0,
        Stream.of(schema.fields())
            .map(StructField::dataType)
            .map(
                type ->
                    type instanceof DoubleType
                        ? new double[rows]
                        : type instanceof LongType
                            ? new long[rows]
                            : type instanceof IntegerType ? new int[rows] : new Object[rows])
            .toArray(),
        Stream.generate(BitSet::new).limit(schema.length()).toArray(BitSet[]::new));
  }

  private void set(int row, int c, RowCells cells) {
    if (columns[c] instanceof double[] doubles) {
      doubles[row] = cells.number(c);
      if (Double.isNaN(doubles[row])) {
        nulls[c].set(row, cells.get(c) == null);
      }
      return;
    }
    Object cell = cells.get(c);
    if (columns[c] instanceof Object[] objects) {
      objects[row] = FrameData.plain(cell);
    } else if (cell == null) {
      nulls[c].set(row);

    } else if (columns[c] instanceof long[] longs) {
      longs[row] = (Long) cell;
    } else {
      ((int[]) columns[c])[row] = (Integer) cell;
    }
  }

  RowCells cells() {
    return new RowCells() {
      private int row = -1;

      @Override
      public boolean next() {
        return ++row < rows;
      }

      @Override
      public double number(int c) {
        return ((double[]) columns[c])[row];
      }

      @Override
      public @Nullable Object get(int c) {
        if (columns[c] instanceof Object[] objects) {
          return objects[row];
        }
        return nulls[c].get(row)
            ? null
            : columns[c] instanceof double[] doubles
                ? (Object) doubles[row]
                : columns[c] instanceof long[] longs
                    ? (Object) longs[row]
                    : (Object) ((int[]) columns[c])[row];
      }
    };
  }
}
