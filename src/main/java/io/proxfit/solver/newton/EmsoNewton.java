package io.proxfit.solver.newton;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.JobName;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.objective.ProximalStep;
import io.proxfit.problem.Settings;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.Solution;
import io.proxfit.solver.newton.dual.DualRounds;
import io.proxfit.solver.newton.quadratic.ClassShift;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.StepSearch;
import io.proxfit.solver.newton.search.Target;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The default solver. Each round takes the statistics at the model, finds a target by minimising a
 * quadratic model of F, and steps towards it. {@link RoundPlanner} chooses how the target is found.
 */
public final class EmsoNewton {
  private final Design design;
  private final Settings settings;
  private final FitMonitor monitor;
  private final Objective exact;

  public EmsoNewton(Objective objective, Settings settings, FitMonitor monitor) {
    this.design = objective.design();
    this.exact = objective;
    this.settings = settings;
    this.monitor = monitor;
  }

  /** Runs to the tolerance or the end of the budget. */
  public Solution solve(double[] start, boolean warm) {
    try (JobName name = design.nameJobs("round " + monitor.origin().round())) {
      if (!RoundPlanner.suitsDual(exact, settings.tuning())) {
        return descend(start, warm, null, name);
      }
      DualRounds.Outcome dual;
      try (Evaluation at = finite(exact.evaluate(start))) {
        dual = new DualRounds(at, monitor, settings.tuning().localPasses()).run(name);
      }
      StopReason reason = dual.reason();
      return reason == null
          ? descend(dual.model(), true, dual, name)
          : new Solution(dual.model(), reason, details(dual, Map.of()));
    }
  }

  private static Evaluation finite(Evaluation start) {
    if (!Double.isFinite(start.value())) {
      throw new InvalidInputException(
          "The objective at the starting model is %s: labels, offsets or the warm start are too"
              + " large. Rescale them.",
          start.value());
    }
    return start;
  }

  private Map<String, Object> details(
      DualRounds.@Nullable Outcome dual, Map<String, Integer> kinds) {
    Map<String, Integer> all = new TreeMap<>(kinds);
    if (dual != null && dual.round() > monitor.origin().round()) {
      all.put("dual", dual.round() - monitor.origin().round());
    }
    return Map.of("roundKinds", all);
  }

  /** Takes rounds on the model itself, after any dual rounds that gave up. */
  private Solution descend(
      double[] start, boolean warm, DualRounds.@Nullable Outcome dual, JobName name) {
    Smoothing smoothing = new Smoothing(exact, monitor.tolerance());
    Evaluation at = finite(smoothing.first(ClassShift.apply(exact, start), warm));
    DualityGap certificate = new DualityGap(at.objective());
    certificate.learnBound(dual == null ? design.floor() : dual.lower());
    Rounds rounds = new Rounds(exact, settings);
    Separation separation = new Separation(exact);
    StoppingRule rule =
        new StoppingRule(exact, monitor.tolerance(), certificate, separation, rounds);
    StepSearch search = new StepSearch();
    StiffBlock block = new StiffBlock(exact, monitor.tolerance(), certificate.isAvailable());
    boolean sharp = true;
    boolean stuck = false;
    int round = dual == null ? monitor.origin().round() : dual.round();
    StopReason reason;
    for (; ; round++) {
      long examples = round * design.rows();
      reason = rule.judge(at, smoothing.isTooWide(at), stuck);
      reason = reason == null ? monitor.spent(round, examples) : reason;
      if (reason != null) {
        break;
      }
      monitor.record(round, examples, at, certificate);
      name.set("round " + (round + 1));
      Target target = rounds.next(at, round);
      double promised = Math.max(0, at.promise(target.model()));
      if (separation.isShownBy(at, target, promised)) {
        reason = StopReason.SEPARABLE;
        break;
      }
      Step step = search.towards(at, target, promised);
      step = target.kind() == Target.Kind.NEWTON ? step : block.after(step, at);
      stuck = !rounds.learn(at, step) && step.length() == 0;
      rule.learn(at, target, step, promised);
      at = step.end();
      sharp = step.length() == 0 ? sharp : target.isSharp() && step.isPlain();
      if (smoothing.shouldNarrow(at, promised)) {
        search.forget();
        at = smoothing.narrow(at);
        rule.restart();
        sharp = false;
        stuck = false;
      }
    }
    search.forget();
    at = sharp ? at : ProximalStep.apply(at);
    if (!certificate.proves(at, monitor.tolerance())) {
      certificate.learn(at, Double.POSITIVE_INFINITY);
    }
    boolean open = reason != StopReason.TOLERANCE && reason != StopReason.SEPARABLE;
    if (open && !smoothing.isTooWide(at) && rule.isProven(at)) {
      reason = rule.settled(at);
    }
    if (dual != null && reason != StopReason.TOLERANCE && dual.objective() < at.exactValue()) {
      at.close();
      at = exact.evaluate(dual.model());
    }
    monitor.recordLast(round, round * design.rows(), at, certificate);
    at.close();
    return new Solution(at.model(), reason, separation.found(), details(dual, rounds.counts()));
  }
}
