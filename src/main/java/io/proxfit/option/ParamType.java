package io.proxfit.option;

/** The types of parameter that no flag has. */
public enum ParamType {
  INTS,
  DOUBLES,
  /** Entries such as "age=0". */
  BY_NAME,
  MATRIX,
  VECTOR,
  LOSS,
  PENALTY
}
