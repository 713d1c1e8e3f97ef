package io.proxfit.report;

import io.proxfit.Message;
import io.proxfit.inference.Estimate;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.reml.Strengths;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the fit of one group ended.
 *
 * @param level the group's, in its column
 * @param distributed whether it was fitted across the cluster, and not in one task
 * @param outcome null if it failed
 * @param warnings the first says why it failed or did not converge
 */
public record GroupFit(
    int level,
    long rows,
    double weight,
    boolean distributed,
    @Nullable Outcome outcome,
    List<Message> warnings)
    implements Serializable {
  /**
   * What a fit gave.
   *
   * @param shown the coefficients as a table lists them
   * @param served null unless the model is to be stored
   * @param estimates empty without standard errors
   * @param dispersion NaN if none was estimated
   */
  public record Outcome(
      StopReason stopReason,
      Round last,
      LinearModel shown,
      @Nullable LinearModel served,
      List<Estimate> estimates,
      double dispersion,
      @Nullable Strengths strengths)
      implements Serializable {}

  public boolean converged() {
    return outcome != null && outcome.stopReason == StopReason.TOLERANCE;
  }

  /** Its stop reason, or "failed". */
  public String verdict() {
    return outcome == null ? "failed" : outcome.stopReason.label();
  }
}
