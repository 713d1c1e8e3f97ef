package io.proxfit.data.table;

import io.proxfit.data.schema.ColumnRole;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** A table of named columns. */
public interface TableData {
  /** What a table knows of a column, beyond its cells. */
  enum Hint {
    NONE,
    /** Its type is text, whatever it holds. */
    TEXT,
    /** Numbers that were spelled with leading zeros. */
    CODE,
    /** Arrays of numbers, which are read as vectors. */
    ARRAY,
    /** The row labels of a pandas frame. */
    INDEX
  }

  List<String> columns();

  /** Some rows from the start, on which first guesses rest. */
  List<@Nullable Object[]> head();

  /** One cursor for each partition. */
  JavaRDD<CellCursor> cells();

  default Hint hint(int column) {
    return Hint.NONE;
  }

  /**
   * From now on, only the columns with a use and the kept ones need be read. Refuses any of them
   * that cannot be. A column whose use is numeric has no other, so its cell may be an object that
   * changes with the row.
   */
  default void readOnly(List<ColumnRole> uses, int[] kept) {}

  /** Whether "1.234" could well mean a thousand and more here. */
  default boolean mayGroupWithPoints() {
    return false;
  }

  /** Whether a spreadsheet may have written it. */
  default boolean isSheet() {
    return false;
  }

  /** Changes how it is read, so that no row is such a surprise any more. */
  default void adaptTo(Surprise.Kind surprise) {}
}
