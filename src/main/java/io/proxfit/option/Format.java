package io.proxfit.option;

/** The kinds of file. */
public enum Format implements Labelled {
  LIBSVM,
  CSV,
  JSON,
  PARQUET,
  ORC,
  DELTA;

  boolean isText() {
    return this == LIBSVM || this == CSV || this == JSON;
  }
}
