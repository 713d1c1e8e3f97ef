package io.proxfit.solver.newton.method;

import io.proxfit.objective.Yardstick;
import org.jspecify.annotations.Nullable;

/**
 * What a method has measured at its latest model.
 *
 * @param model null while it is on the executors
 * @param lower a proven lower bound on the optimum
 * @param excess how far F is above the optimum: a duality gap, or where none exists an estimate
 * @param active the features that are not zero or would leave it, or null if that is not known
 */
public record Progress(
    double @Nullable [] model,
    Yardstick sizes,
    double lower,
    double excess,
    MarginError margins,
    int @Nullable [] active,
    State state) {
  /** How the latest round went. */
  public enum State {
    MOVING,
    /** More rounds of this kind would gain nothing. */
    STALLED,
    /** Its matrix cost more than was allowed, so no round was taken. */
    DECLINED,
    /** F falls for ever. */
    SEPARATED
  }

  /**
   * How far the rows' margins are from the optimum's, in units. What was not measured is ∞.
   *
   * @param bound what an exact Newton step, or a gap that is tiny against one row's loss, leaves
   * @param estimate the greater of what the rows' latest moves extrapolate to, and of what any
   *     coefficient's own Newton step would move a row by
   * @param rounding what rounding the coefficients could move them by
   */
  public record MarginError(double bound, double estimate, double rounding) {
    public static final MarginError UNKNOWN = estimated(Double.POSITIVE_INFINITY, 0);

    public static MarginError estimated(double estimate, double rounding) {
      return new MarginError(Double.POSITIVE_INFINITY, estimate, rounding);
    }
  }

  /** F. */
  public double value() {
    return sizes.value();
  }

  public Progress with(State other) {
    return new Progress(model, sizes, lower, excess, margins, active, other);
  }
}
