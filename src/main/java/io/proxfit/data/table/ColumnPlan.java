package io.proxfit.data.table;

import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How each column of a table is read.
 *
 * @param sizes the length of each vector column's vectors
 * @param coded the columns of categories, classes or keys whose cells are numbers
 */
record ColumnPlan(
    List<String> columns,
    List<ColumnRole> uses,
    List<Integer> sizes,
    BitSet coded,
    boolean decimalComma,
    RowRules rules)
    implements Serializable {

  /** How messages name a column. */
  String what(int column) {
    return (isDerived(column) ? "" : "column ") + RowFault.quoted(columns.get(column));
  }

  boolean isDerived(int column) {
    return rules.sources().derived().containsKey(column);
  }

  /** Whether a cell of categories, classes or keys is missing. */
  boolean isMissing(@Nullable Object[] row, int column) {
    return rules.markers().mark(row[column], coded.get(column));
  }

  int[] columnsOf(ColumnRole... roles) {
    return IntStream.range(0, uses.size())
        .filter(c -> List.of(roles).contains(uses.get(c)))
        .toArray();
  }
}
