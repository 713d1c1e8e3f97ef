package io.proxfit.inference;

import java.util.Locale;

/** What a row's weight means. It changes standard errors, and never the coefficients. */
public enum WeightKind {
  /** The row's variance is divided by it, as in R. For a binomial label it is the trials. */
  PRECISION,
  /** The row stands for that many equal ones. */
  FREQUENCY,
  /** The inverse of the row's chance to be in a survey. */
  SAMPLING;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
