package io.proxfit.option;

/** What a row's weight means. It changes standard errors, and never the coefficients. */
public enum WeightKind implements Labelled {
  /** The row's variance is divided by it, as in R. For a binomial label it is the trials. */
  PRECISION,
  /** The row stands for that many equal ones. */
  FREQUENCY,
  /** The inverse of the row's chance to be in a survey. */
  SAMPLING
}
