package io.proxfit.problem;

import io.proxfit.Message;
import io.proxfit.option.SolverKind;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * A finished fit.
 *
 * @param classes the label values in the order of their codes, or empty for quantities
 * @param details the solver's own figures, by their keys in the report
 */
public record Fit(
    SolverKind solver,
    LinearModel model,
    double[] classes,
    StopReason stopReason,
    SeparatingFeatures separating,
    List<Round> history,
    double seconds,
    Map<String, Object> details)
    implements Serializable {

  /** The state at the returned model. */
  public Round last() {
    return history.get(history.size() - 1);
  }

  public double objective() {
    return last().objective();
  }

  /** What to tell the user, with these names for the features; empty if all is well. */
  public Message warning(IntFunction<String> names) {
    return stopReason == StopReason.SEPARABLE
        ? separating.warning(names, classes.length > 0)
        : stopReason.warning();
  }

  public boolean converged() {
    return stopReason == StopReason.TOLERANCE;
  }

  /** Its history and figures, for a fit that only led to another. */
  public Fit withoutModel() {
    LinearModel none = new LinearModel(0, new int[0], new double[0][], new double[0]);
    return new Fit(solver, none, classes, stopReason, separating, history, seconds, details);
  }
}
