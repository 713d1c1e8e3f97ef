package io.proxfit.solver.newton;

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
import io.proxfit.solver.Standing;
import io.proxfit.solver.newton.dual.DualRounds;
import io.proxfit.solver.newton.dual.InteriorRounds;
import io.proxfit.solver.newton.quadratic.ClassShift;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.StepSearch;
import io.proxfit.solver.newton.search.Target;
import io.proxfit.solver.newton.sliced.SlicedRounds;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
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
  private @Nullable Evaluation atStart;

  public EmsoNewton(Objective objective, Settings settings, FitMonitor monitor) {
    this.design = objective.design();
    this.exact = objective;
    this.settings = settings;
    this.monitor = monitor;
  }

  /** Runs to the tolerance or the end of the budget. */
  public Solution solve(double[] start, boolean warm) {
    try (JobName name = design.nameJobs("round " + monitor.origin().round())) {
      Standing standing = new Standing(design, monitor, start);
      Opening opening =
          Opening.of(exact, settings.tuning(), monitor, warm, () -> evaluateStart(start));
      SlicedRounds sliced = new SlicedRounds(exact, standing, settings.seed());
      StopReason reason =
          switch (opening) {
            case PRIMAL -> null;
            case DUAL ->
                new DualRounds(exact, settings, standing)
                    .run(
                        name,
                        () -> claimStart(() -> exact.glance(design.ship(start))),
                        Opening.leavesForNewton(exact, settings.tuning()));
            case SECANT ->
                unlessStalled(
                    sliced.onDriver(name, Opening.leavesForNewton(exact, settings.tuning())));
            case SLICED -> unlessStalled(sliced.onExecutors(name));
            case INTERIOR -> new InteriorRounds(exact, standing).run(name, warm);
          };
      Map<String, Integer> kinds = new TreeMap<>();
      if (standing.rounds() > 0) {
        kinds.put(opening.name().toLowerCase(Locale.ROOT), standing.rounds());
      }
      return reason == null
          ? descend(standing, warm || standing.model() != start, kinds, name)
          : new Solution(standing.model(), reason, Map.of("roundKinds", kinds));
    }
  }

  /** Other rounds take over from those that stall, if the driver has the memory. */
  private @Nullable StopReason unlessStalled(@Nullable StopReason reason) {
    return reason == StopReason.STALLED && Opening.fitsDriver(design) ? null : reason;
  }

  private Evaluation evaluateStart(double[] start) {
    atStart = exact.evaluate(start);
    return atStart;
  }

  /** The evaluation that chose the opening, if there is one; the caller then has to close it. */
  private Evaluation claimStart(Supplier<Evaluation> otherwise) {
    Evaluation known = atStart;
    atStart = null;
    return known != null ? known : otherwise.get();
  }

  /** Takes rounds on the model itself, and adds them to the counts of {@code kinds}. */
  private Solution descend(Standing start, boolean warm, Map<String, Integer> kinds, JobName name) {
    Smoothing smoothing = new Smoothing(exact, monitor.tolerance());
    Rounds rounds = new Rounds(exact, settings, start.rounds() > 0);

    Evaluation at =
        claimStart(
            () -> {
              double[] first = ClassShift.apply(exact, start.model());
              return rounds.beginsByGradient()
                  ? exact.glance(design.ship(first))
                  : smoothing.first(first, warm);
            });
    Evaluation.requireFinite(at.value());
    DualityGap certificate = new DualityGap(at.objective());
    certificate.learnBound(start.lower());

    Separation separation = new Separation(exact);
    StoppingRule rule =
        new StoppingRule(exact, monitor.tolerance(), certificate, separation, rounds);
    StepSearch search = new StepSearch();
    StiffBlock block = new StiffBlock(exact, monitor.tolerance(), certificate.isAvailable());
    boolean sharp = true;
    boolean stuck = false;
    int round = start.round();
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
    rounds.end();
    at = sharp ? at : ProximalStep.apply(at);
    if (!certificate.proves(at, monitor.tolerance())) {
      certificate.learn(at, Double.POSITIVE_INFINITY);
    }
    boolean open = reason != StopReason.TOLERANCE && reason != StopReason.SEPARABLE;
    if (open && !smoothing.isTooWide(at) && rule.isProven(at)) {
      reason = rule.settled(at);
    }
    if (reason != StopReason.TOLERANCE && start.objective() < at.exactValue()) {
      at.close();
      at = exact.evaluate(start.model());
    }
    monitor.recordLast(round, round * design.rows(), at, certificate);
    at.close();
    rounds.counts().forEach((kind, count) -> kinds.merge(kind, count, Integer::sum));
    return new Solution(at.model(), reason, separation.found(), Map.of("roundKinds", kinds));
  }
}
