package io.proxfit.solver.newton.method;

/** Watches a measure that should fall, round by round. */
public final class Stall {
  private final int patience;
  private int rounds;

  /** The round at which the measure last halved, its value then, and that of the round before. */
  private int halved;

  private double mark = Double.POSITIVE_INFINITY;
  private double before = Double.POSITIVE_INFINITY;

  public Stall(int patience) {
    this.patience = patience;
  }

  /** Whether it has not halved in the rounds of its patience, nor in a third of all. */
  public boolean isShownBy(double value) {
    rounds++;
    // One value alone can be small by chance.
    if (Math.max(value, before) < mark / 2) {
      mark = Math.max(value, before);
      halved = rounds;
    }
    before = value;
    return !Double.isFinite(value) || rounds - halved >= Math.max(patience, rounds / 3);
  }
}
