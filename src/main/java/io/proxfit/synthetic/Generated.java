package io.proxfit.synthetic;

import java.io.Serializable;

/** A file of seeded rows from a known model. Row i depends on the seed and i alone. */
public interface Generated extends Serializable {
  int width();

  /** The true model's coefficient of a feature. */
  double coefficient(int feature);

  double intercept();

  /** The header, or nothing if the format has none. */
  String header();

  /** A row as a line of the file. */
  String line(long index);

  /** How the file names a feature. */
  String name(int feature);
}
