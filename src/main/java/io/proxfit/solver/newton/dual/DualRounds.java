package io.proxfit.solver.newton.dual;

import io.proxfit.cluster.JobName;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import org.jspecify.annotations.Nullable;

/**
 * Fits the hinge loss by accelerated rounds on its dual. The driver holds the multipliers, so tasks
 * keep no state. A fit has converged when the gap is small against F and against an ordinary row's
 * loss, and no row's own step would move its margin far.
 */
public final class DualRounds {
  /** A gap that has not halved in this many rounds, nor in a third of all, is given up on. */
  private static final int PATIENCE = 40;

  /** A second pass saves about a sixth of the rounds, and a third pass none. */
  private static final int USUAL_PASSES = 2;

  private final Objective objective;
  private final Design design;
  private final FitMonitor monitor;
  private final int passes;
  private double[] best;
  private double least;
  private double lower;
  private int round;

  /** The part of F that the gap is measured against. */
  private double ordinary = 1;

  /**
   * Where the rounds ended: with the best model, its F and a lower bound on F.
   *
   * @param reason null if they gave up
   */
  public record Outcome(
      double[] model, double objective, double lower, int round, @Nullable StopReason reason) {}

  /** The multipliers begin at zero, so the start counts only while no round is better. */
  public DualRounds(Evaluation start, FitMonitor monitor, @Nullable Integer passes) {
    this.monitor = monitor;
    this.passes = passes == null ? USUAL_PASSES : passes;
    objective = start.objective();
    design = objective.design();
    best = start.model();
    least = start.exactValue();
    lower = design.floor();
    round = monitor.origin().round();
  }

  public Outcome run(JobName name) {
    StopReason reason = spent();
    if (reason == null) {
      try (HingeDual dual = new HingeDual(objective)) {
        reason = ascend(dual, name);
      }
    }
    monitor.record(line());
    return new Outcome(best, least, lower, round, reason);
  }

  private @Nullable StopReason ascend(HingeDual dual, JobName name) {
    Anderson anderson = new Anderson();
    DualPoint at = dual.origin();
    int first = round;
    int halved = round;
    double mark = Double.POSITIVE_INFINITY;
    double before = mark;
    while (true) {
      monitor.record(line(), best);
      name.set("round " + ++round);
      HingeDual.Ascent step = dual.ascend(at, passes);
      if (step.objective() < least) {
        best = at.model();
        least = step.objective();
      }
      if (isOptimal(dual, at, step)) {
        best = at.model();
        least = step.objective();
        return StopReason.TOLERANCE;
      }
      double gap = Math.abs(step.objective() - step.estimate());
      // The estimate is no bound, so one gap alone can be small by chance.
      if (Math.max(gap, before) < mark / 2) {
        mark = Math.max(gap, before);
        halved = round;
      }
      before = gap;
      StopReason reason = spent();
      boolean stalled = round - halved >= Math.max(PATIENCE, (round - first) / 3);
      if (reason != null || stalled || !Double.isFinite(gap)) {
        lower = Math.max(lower, dual.bound(step.end()));
        return reason;
      }
      at = new DualPoint(anderson.next(step.end().values(), step.residual()), at.rows());
    }
  }

  /** Whether the model that a round began with is proven. Only a promising one costs jobs. */
  private boolean isOptimal(HingeDual dual, DualPoint at, HingeDual.Ascent step) {
    double tolerance = monitor.tolerance();
    double value = step.objective();
    if (!(step.move() <= CoordinateCheck.allowed(tolerance) && isClose(value, step.estimate()))) {
      return false;
    }
    lower = Math.max(lower, dual.bound(step.end()));
    if (!isClose(value, lower)) {
      return false;
    }
    try (Evaluation checked = objective.evaluate(at.model())) {
      ordinary = checked.scaleFor(design.ordinaryRow()) / checked.size();
      return isClose(checked.exactValue() + checked.noise(), lower);
    }
  }

  private boolean isClose(double value, double bound) {
    return value - bound <= monitor.tolerance() * ordinary * Math.max(bound, design.negligible());
  }

  private @Nullable StopReason spent() {
    return monitor.spent(round, round * design.rows());
  }

  private Round line() {
    return monitor.line(round, round * design.rows(), least, Math.max(0, least - lower));
  }
}
