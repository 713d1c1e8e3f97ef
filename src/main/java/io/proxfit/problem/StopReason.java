package io.proxfit.problem;

import io.proxfit.Message;
import io.proxfit.option.Labelled;

/** Why a fit ended. Only {@link #TOLERANCE} counts as converged. */
public enum StopReason implements Labelled {
  TOLERANCE(""),
  MAX_ROUNDS(
      "The fit used up its rounds before it met the tolerance. Raise {max-rounds} to go on."),
  MAX_PASSES(
      "The fit used up its passes before it met the tolerance. Raise {max-passes}, or use the"
          + " default solver."),
  MAX_SECONDS(
      "The fit used up its time before it met the tolerance. Raise {max-seconds} to go on."),
  STALLED(
      "The search stalled before it was sure of the model, which may be off. Look for extreme"
          + " values and nearly collinear features, strengthen the penalty, or raise {tolerance}."),
  /** Its warning depends on the {@link SeparatingFeatures}. */
  SEPARABLE("");

  private final String warning;

  StopReason(String warning) {
    this.warning = warning;
  }

  Message warning() {
    return Message.of(warning);
  }
}
