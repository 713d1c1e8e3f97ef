package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that a model reads in each row: a column, or a value that is derived from columns.
 *
 * @param name that of the column, or the value as it was written
 * @param size that of a column's vectors
 * @param bins those that make a category of the value
 */
public record Input(
    String name, ColumnRole role, int size, @Nullable Expression value, @Nullable Bins bins)
    implements Serializable {
  public static Input of(String column, ColumnRole role) {
    return new Input(column, role, 0, null, null);
  }

  /** A null value stands for the column of this name. */
  public static Input of(String name, ColumnRole role, @Nullable Expression value) {
    return new Input(name, role, 0, value, null);
  }

  /** A column of categories, or the bins of a value. */
  public static Input ofCategories(String name, @Nullable Bins bins) {
    return new Input(name, ColumnRole.CATEGORY, 0, bins == null ? null : bins.value(), bins);
  }

  /** The columns behind it. */
  public List<Input> columns() {
    return value == null
        ? List.of(this)
        : value.columns().stream().map(column -> of(column, ColumnRole.OPERAND)).toList();
  }
}
