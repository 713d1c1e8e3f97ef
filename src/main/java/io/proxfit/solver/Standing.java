package io.proxfit.solver;

import io.proxfit.cluster.JobName;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import org.jspecify.annotations.Nullable;

/**
 * Where a fit stands whose rounds need not lower F: its best model, and the best bound on the
 * optimum. The history shows these.
 */
public final class Standing {

  private final Design design;
  private final FitMonitor monitor;
  private double[] model;
  private double objective = Double.POSITIVE_INFINITY;
  private double lower;
  private int round;
  private boolean behind;

  /** Before any round, and with F not yet known. */
  public Standing(Design design, FitMonitor monitor, double[] start) {
    this.design = design;
    this.monitor = monitor;
    model = start;
    lower = design.floor();
    round = monitor.origin().round();
  }

  public double[] model() {
    return model;
  }

  public double objective() {
    return objective;
  }

  public double lower() {
    return lower;
  }

  public int round() {
    return round;
  }

  /** The rounds of this run. */
  public int rounds() {
    return round - monitor.origin().round();
  }

  public double tolerance() {
    return monitor.tolerance();
  }

  /** Keeps a model if it is the best so far. Refuses a first one without a finite F. */
  public void offer(double[] other, double value) {
    if (Double.isInfinite(objective)) {
      Evaluation.requireFinite(value);
    }
    if (value < objective) {
      take(other, value);
    }
  }

  /** Keeps a model that is proven, even if rounding has put its F above an earlier one's. */
  public void take(double[] other, double value) {
    model = other;
    objective = value;
    behind = false;
  }

  /**
   * Takes note of F at a model that the driver does not hold. Nothing is saved until it has one.
   */
  public void reach(double value) {
    objective = value;
    behind = true;
  }

  public void raise(double bound) {
    lower = bound > lower ? bound : lower;
  }

  /** Records the round before, and begins the next. */
  public void beginRound(JobName name) {
    if (behind) {
      monitor.record(line());
    } else {
      monitor.record(line(), model);
    }
    name.set("round " + ++round);
  }

  /** Records the last round. */
  public void end() {
    monitor.record(line());
  }

  private Round line() {
    return monitor.line(round, round * design.rows(), objective, Math.max(0, objective - lower));
  }

  public @Nullable StopReason spent() {
    return monitor.spent(round, round * design.rows());
  }

  /** A certificate that knows the bound. */
  public DualityGap certificate(Objective of) {
    DualityGap certificate = new DualityGap(of);
    certificate.learnBound(lower);
    return certificate;
  }
}
