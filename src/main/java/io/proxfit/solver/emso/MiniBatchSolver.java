package io.proxfit.solver.emso;

import io.proxfit.engine.JobLabel;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.problem.Settings;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.ProgressCheck;
import io.proxfit.solver.Solution;
import java.util.Arrays;

/** Runs the rounds of {@link Emso} or {@link MiniBatchSgd}, and looks at the model now and then. */
public record MiniBatchSolver(Objective objective, Settings settings, FitMonitor monitor) {
  private static final double[] EARLY_LOOKS = {0.1, 0.4};

  /**
   * Runs to the end of the budget, or until the gap proves the tolerance. A resumed run takes its
   * defaults from {@code first}, the start of the run that it continues.
   */
  public Solution solve(double[] start, double[] first) {
    Design design = objective.design();
    ProgressCheck check =
        new ProgressCheck(
            objective, monitor, start, () -> MiniBatchPlan.divergence(settings.solver()));
    int round = monitor.origin().round();
    MiniBatchPlan plan =
        new MiniBatchPlan(
            objective,
            settings,
            () -> monitor.origin().round() == 0 ? check.latest() : objective.evaluate(first));
    long examples = monitor.origin().examples();
    StopReason reason = check.isConverged() ? StopReason.TOLERANCE : monitor.spent(round, examples);
    try (RoundModel model = new RoundModel(objective, plan, start, round)) {
      MiniBatchMethod method = plan.isSgd() ? new MiniBatchSgd(plan, model) : new Emso(plan, model);
      for (; reason == null; round++) {
        try (JobLabel name = design.nameJobs("round " + (round + 1))) {
          examples += method.round(round);
        }
        reason = monitor.spent(round + 1L, examples);
        if (reason != null || stretch(plan.passes(round + 1L)) > stretch(plan.passes(round))) {
          check.look(round + 1, examples, model.whole(), true);
          reason = check.isConverged() ? StopReason.TOLERANCE : reason;
        }
      }
    }
    return check.finish(round, examples, reason, false, plan.details());
  }

  /** Numbers the stretches between looks. A look costs a pass, so only the first has several. */
  private static long stretch(double passes) {
    return (long) passes + Arrays.stream(EARLY_LOOKS).filter(look -> passes >= look).count();
  }
}
