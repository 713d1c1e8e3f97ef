package io.proxfit.data.schema;

/** What is made of a table's column. */
public enum ColumnRole {
  IGNORED,
  NUMBER,
  /** A number that others are derived from. */
  OPERAND,
  CATEGORY,
  VECTOR,
  NUMBER_LABEL,
  TEXT_LABEL,
  WEIGHT,
  OFFSET,
  EXPOSURE;

  public boolean isNumeric() {
    return this == NUMBER
        || this == OPERAND
        || this == NUMBER_LABEL
        || this == WEIGHT
        || this == OFFSET
        || this == EXPOSURE;
  }
}
