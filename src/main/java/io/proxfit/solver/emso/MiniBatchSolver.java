package io.proxfit.solver.emso;

import io.proxfit.cluster.ExecutorCache;
import io.proxfit.engine.JobLabel;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.ProgressCheck;
import io.proxfit.solver.Solution;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Runs the rounds of {@link Emso} or {@link MiniBatchSgd}, and looks at the model now and then. */
public final class MiniBatchSolver {
  private static final double[] EARLY_LOOKS = {0.1, 0.4};

  /** Slices that are lost so often between two looks end the fit. */
  private static final int MAX_LOSSES = 3;

  private final Objective objective;
  private final FitMonitor monitor;
  private final MiniBatchPlan plan;
  private final ProgressCheck check;

  /** The round and the examples at the latest look. */
  private int seen;

  private long examples;
  private int losses;
  private @Nullable StopReason reason;

  /** A resumed run takes its defaults from {@code first}, the start of the run it continues. */
  public MiniBatchSolver(
      Objective objective, Settings settings, FitMonitor monitor, double[] start, double[] first) {
    this.objective = objective;
    this.monitor = monitor;
    plan = new MiniBatchPlan(objective, settings, first);
    check = new ProgressCheck(objective, monitor, start, plan::divergence, true);
    seen = monitor.origin().round();
    examples = monitor.origin().examples();
    reason = check.isConverged() ? StopReason.TOLERANCE : monitor.spent(seen, examples);
  }

  /** Runs to the end of the budget, or until the gap proves the tolerance. */
  public Solution solve() {
    while (reason == null) {
      try (RoundModel model = plan.place(check.latest().model())) {
        while (reason == null) {
          runToLook(model);
        }
      } catch (Exception e) {
        // Slices go with their executor. The rounds since the latest look can be repeated.
        if (!ExecutorCache.isLost(e) || ++losses == MAX_LOSSES) {
          throw e;
        }
      }
    }
    return check.finish(seen, examples, reason, plan.addsChanges(), plan.details());
  }

  private void runToLook(RoundModel model) {
    MiniBatchMethod method = plan.method(model);
    int round = seen;
    long drawn = examples;
    StopReason spent = null;
    while (spent == null && stretch(round) == stretch(seen)) {
      try (JobLabel name = nameJobs(round + 1)) {
        Tally tally = method.round(round++);
        if (!tally.finite()) {
          throw plan.divergence();
        }
        drawn += tally.rows();
      }
      spent = monitor.spent(round, drawn);
    }
    double[] whole;
    try (JobLabel name = nameJobs(round)) {
      whole = spent == null ? monitor.offTheClock(model::whole) : model.whole();
    }
    check.look(round, drawn, objective.clamp(whole), true);
    seen = round;
    examples = drawn;
    losses = 0;
    reason = check.isConverged() ? StopReason.TOLERANCE : spent;
  }

  private JobLabel nameJobs(int round) {
    return objective.design().nameJobs("round " + round);
  }

  /** Numbers the stretches between looks. A look costs a pass, so only the first has several. */
  private long stretch(int rounds) {
    double passes = plan.passes(rounds);
    return (long) passes + Arrays.stream(EARLY_LOOKS).filter(look -> passes >= look).count();
  }
}
