package io.proxfit.solver.newton.sliced;

import java.io.Serializable;

/** A slice's state after a trial, and what it has to report. */
record Outcome(SliceState state, Findings findings) implements Serializable {

  /** {@code width} is that of the dense block. */
  static Outcome of(
      Slice slice, SliceState from, Trial trial, double[] next, Slopes slopes, int width) {
    SliceState state = from.after(slice, trial, next, slopes);
    return new Outcome(state, Findings.of(slice, from, state, slopes, width, trial.unit()));
  }
}
