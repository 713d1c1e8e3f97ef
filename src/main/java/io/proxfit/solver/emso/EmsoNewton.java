package io.proxfit.solver.emso;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.solver.Certificate;
import io.proxfit.solver.Design;
import io.proxfit.solver.Evaluation;
import io.proxfit.solver.Monitor;
import io.proxfit.solver.Objective;
import io.proxfit.solver.Settings;
import io.proxfit.solver.Sharpening;
import io.proxfit.solver.Solution;
import io.proxfit.solver.StopReason;
import java.util.ArrayList;
import java.util.List;

/**
 * The default solver. Each round takes the statistics at the model, finds a target by minimising a
 * quadratic model of F, and steps towards it. {@link Planner} chooses how the target is found.
 */
public final class EmsoNewton {
  /** Rounds in which neither F nor the gap falls, before the search counts as stalled. */
  private static final int PATIENCE = 8;

  private final Design design;
  private final Settings settings;
  private final Monitor monitor;
  private final Objective exact;
  private final List<Double> values = new ArrayList<>();
  private double bestGap = Double.POSITIVE_INFINITY;
  private int idleRounds;

  public EmsoNewton(Objective objective, Settings settings, Monitor monitor) {
    this.design = objective.design();
    this.exact = objective;
    this.settings = settings;
    this.monitor = monitor;
  }

  /** Runs to the tolerance or the end of the budget. */
  public Solution solve(double[] start, boolean warm) {
    Smoothing smoothing = new Smoothing(exact, monitor.tolerance());
    Evaluation at = smoothing.first(ClassShift.apply(exact, start), warm);
    if (!Double.isFinite(at.value())) {
      throw new InvalidInputException(
          "The objective at the starting model is %s: labels, offsets or the warm start are too"
              + " large. Rescale them.",
          at.value());
    }
    Certificate certificate = new Certificate(at.objective());
    Planner planner = new Planner(exact, settings);
    StepSearch search = new StepSearch();
    boolean sharp = true;
    StopReason verdict = null;
    for (int round = monitor.origin().round(); ; round++) {
      long examples = round * design.rows();
      certificate.learn(at, monitor.tolerance());
      StopReason reason =
          certificate.proves(at, monitor.tolerance()) && !isSeparable(at)
              ? StopReason.TOLERANCE
              : isSeparable(at) ? StopReason.SEPARABLE : verdict;
      reason = reason == null && isIdle(at, certificate) ? StopReason.STALLED : reason;
      reason = reason == null ? monitor.spent(round, examples) : reason;
      if (reason != null) {
        at = sharp ? at : Sharpening.apply(at);
        if (!certificate.proves(at, monitor.tolerance())) {
          certificate.learn(at, Double.POSITIVE_INFINITY);
        }
        monitor.record(round, examples, at, certificate);
        search.forget();
        at.close();
        boolean proven =
            reason != StopReason.SEPARABLE && certificate.proves(at, monitor.tolerance());
        return new Solution(at.model(), proven ? StopReason.TOLERANCE : reason, planner.details());
      }
      monitor.record(round, examples, at, certificate);
      Target target = planner.next(at, round);
      double promised = at.value() - target.linearValue(at);
      Step step = search.towards(at, target, Math.max(0, promised));
      boolean retry = planner.learn(at, step);
      at = step.end();
      sharp = step.length() == 0 ? sharp : target.isSharp() && step.isPlain();
      if (smoothing.shouldNarrow(at, promised)) {
        search.forget();
        at = smoothing.narrow(at);
        sharp = false;
        values.clear();
        idleRounds = 0;
      } else if (!certificate.isAvailable() && isSettled(at, target, promised, planner)) {
        verdict = StopReason.TOLERANCE;
      } else if (step.length() == 0 && !retry) {
        verdict = StopReason.STALLED;
      }
    }
  }

  /** Whether every row is classified correctly and nothing stops the coefficients from growing. */
  private boolean isSeparable(Evaluation at) {
    Summary summary = design.data().summary();
    double oneMistake = Math.log(2) * summary.smallestWeight() / summary.weight();
    return exact.regularizer().isAbsent()
        && (design.loss().isCoupled() || design.loss().pointwise() instanceof LogisticLoss)
        && design.size() > 0
        && at.value() < Math.min(oneMistake, 1e-6);
  }

  private boolean isIdle(Evaluation at, Certificate certificate) {
    Double gap = certificate.gap(at);
    boolean progress = values.isEmpty() || at.value() < values.get(values.size() - 1) - at.noise();
    if (gap != null && gap < 0.99 * bestGap) {
      bestGap = gap;
      progress = true;
    }
    values.add(at.value());
    idleRounds = progress ? 0 : idleRounds + 1;
    return idleRounds >= PATIENCE + values.size() / 4;
  }

  /**
   * The test for objectives without a gap. An exact Newton step promises about twice the distance
   * to the optimum. Other targets understate it, so they are judged by a long run of small gains.
   */
  private boolean isSettled(Evaluation at, Target target, double promised, Planner planner) {
    double allowed = Math.max(0.1 * monitor.tolerance() * at.scale(), at.noise());
    if (target.kind() == Target.Kind.NEWTON) {
      return promised <= allowed;
    }
    if (promised > allowed || planner.insistOnNewton()) {
      return false;
    }
    int since = values.size() - Math.max(4, values.size() / 3);
    return since >= 0 && values.get(since) - at.value() <= allowed;
  }
}
