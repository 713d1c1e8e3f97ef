package io.proxfit.data.table;

import io.proxfit.data.files.RowLocation;
import io.proxfit.data.schema.RowFault;
import org.jspecify.annotations.Nullable;

/** One partition's rows of a table, read one at a time. */
public interface CellCursor {

  /** Moves to the next row, if there is one. */
  boolean next();

  /** The present row: for each column a trimmed string, a number, a vector or null. */
  @Nullable Object[] row() throws RowFault;

  RowLocation place();
}
