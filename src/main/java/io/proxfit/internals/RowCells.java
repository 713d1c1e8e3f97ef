package io.proxfit.internals;

import org.jspecify.annotations.Nullable;

/** Rows of a DataFrame, one at a time. */
public interface RowCells {
  /** Moves to the next row, if there is one. */
  boolean next();

  @Nullable Object get(int column);

  /** A cell of the type double without its box; NaN for a null. */
  double number(int column);
}
