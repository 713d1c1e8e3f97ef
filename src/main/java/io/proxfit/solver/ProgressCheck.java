package io.proxfit.solver;

import io.proxfit.engine.JobLabel;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.objective.ProximalStep;
import io.proxfit.problem.DivergenceException;
import io.proxfit.problem.StopReason;
import java.util.Map;
import java.util.function.Supplier;

/** Evaluates a stochastic solver's model now and then, to keep the history and judge the run. */
public final class ProgressCheck {
  /** F counts as diverging once it has risen by this many times all that a fit could gain. */
  private static final double RUNAWAY = 100;

  private final Objective objective;
  private final FitMonitor monitor;
  private final DualityGap certificate;
  private final Supplier<DivergenceException> divergence;
  private final double ceiling;
  private Evaluation latest;

  /** Records the round at which the run begins. */
  public ProgressCheck(
      Objective objective,
      FitMonitor monitor,
      double[] start,
      Supplier<DivergenceException> divergence) {
    this.objective = objective;
    this.monitor = monitor;
    this.divergence = divergence;
    Design design = objective.design();
    certificate = new DualityGap(objective);
    try (JobLabel name = nameJobs(monitor.origin().round())) {
      latest = objective.gradientOnly(design.ship(start.clone()));
      double reference = Math.max(latest.exactValue(), design.meanLoss(design.constantModel()));
      ceiling =
          reference
              + RUNAWAY
                  * Math.max(
                      design.negligible(),
                      Double.isFinite(design.floor())
                          ? reference - design.floor()
                          : Math.abs(reference));
      certificate.learn(latest, monitor.tolerance());
    }
    monitor.record(monitor.origin().round(), monitor.origin().examples(), latest, certificate);
  }

  private JobLabel nameJobs(int round) {
    return objective.design().nameJobs("round " + round);
  }

  public Evaluation latest() {
    return latest;
  }

  /** Whether the latest model is proven to be the right one, within the tolerance. */
  public boolean isConverged() {
    return certificate.provesModel(latest, monitor.tolerance());
  }

  /** Evaluates and records a model, and keeps it. The clock may be stopped meanwhile. */
  public void look(int round, long examples, double[] model, boolean stopClock) {
    Supplier<Evaluation> work =
        () -> {
          latest.close();
          Evaluation at = objective.evaluate(model);
          if (!(at.exactValue() <= ceiling)) {
            throw divergence.get();
          }
          certificate.learn(at, monitor.tolerance());
          return at;
        };
    try (JobLabel name = nameJobs(round)) {
      latest = stopClock ? monitor.offTheClock(work) : work.get();
    }
    if (isConverged() || monitor.spent(round, examples) != null) {
      monitor.recordLast(round, examples, latest, certificate);
    } else {
      monitor.record(round, examples, latest, certificate);
    }
  }

  /** Ends the run at the latest model, after a last proximal step if asked for. */
  public Solution finish(
      int round, long examples, StopReason reason, boolean sharpen, Map<String, Object> details) {
    try (JobLabel name = nameJobs(round)) {
      latest = sharpen ? ProximalStep.apply(latest) : latest;
      monitor.offTheClock(
          () -> {
            certificate.learn(latest, Double.POSITIVE_INFINITY);
            return latest;
          });
    }
    monitor.recordLast(round, examples, latest, certificate);
    latest.close();
    return new Solution(latest.model(), isConverged() ? StopReason.TOLERANCE : reason, details);
  }
}
