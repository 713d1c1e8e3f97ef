package io.proxfit.loss;

/** What turns a margin into a prediction. Not public API. */
public enum Link {
  /** The margin is the prediction. */
  IDENTITY,
  /** Its sign is the class, and there is no probability. */
  SIGN,
  LOGIT,
  PROBIT,
  CLOGLOG,
  LOG,
  /** Any other power of the mean. No stored model has it. */
  POWER
}
