package io.proxfit.data.table;

import io.proxfit.data.schema.RowFault;

/** A row which shows that the table may have to be read in another way than its first rows did. */
public final class Surprise extends RowFault {
  private static final long serialVersionUID = 1L;

  /** What the row has. */
  public enum Kind {
    /** A backslash that may escape a quote. */
    BACKSLASH,
    /** A line break inside quotes. */
    LINE_BREAK
  }

  private final Kind kind;

  /** Outside a survey it is a fault, because the survey would have met it. */
  public Surprise(Kind kind) {
    super(
        "the row was not there when the file was first read. Run this again when nothing writes to"
            + " it.");
    this.kind = kind;
  }

  Kind kind() {
    return kind;
  }
}
