package io.proxfit.option;

/** How the step of dap, tap and psgd changes over a run. */
public enum Schedule implements Labelled {
  DIMINISHING,
  CONSTANT
}
