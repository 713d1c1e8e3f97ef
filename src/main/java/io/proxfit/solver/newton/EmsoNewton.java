package io.proxfit.solver.newton;

import static java.util.Objects.requireNonNull;

import io.proxfit.engine.JobLabel;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.Solution;
import io.proxfit.solver.newton.dual.DualMethod;
import io.proxfit.solver.newton.dual.InteriorMethod;
import io.proxfit.solver.newton.method.Brief;
import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Convergence;
import io.proxfit.solver.newton.method.Costs;
import io.proxfit.solver.newton.method.Kind;
import io.proxfit.solver.newton.method.Method;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.primal.PrimalMethod;
import io.proxfit.solver.newton.primal.Separation;
import io.proxfit.solver.newton.sliced.SlicedMethod;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The default solver's one loop. In each round the {@link Plan} chooses a kind, a {@link Method}
 * takes the step and measures it, and {@link Convergence} judges that. The loop owns the budget,
 * the history and the best model so far, which it hands over when the method changes.
 */
public final class EmsoNewton {
  private static final Logger LOG = LoggerFactory.getLogger(EmsoNewton.class);

  private final Objective objective;
  private final Design design;
  private final Settings settings;
  private final FitMonitor monitor;
  private final Costs costs;
  private final Plan plan;
  private final Convergence convergence;
  private final Separation separation;
  private final Map<String, Integer> kinds = new TreeMap<>();

  /** The best model that the driver has had, and F there. */
  private double[] model = new double[0];

  private double value = Double.POSITIVE_INFINITY;
  private double lower;
  private int round;

  public EmsoNewton(Objective objective, Settings settings, FitMonitor monitor) {
    this(objective, settings, monitor, null);
  }

  /**
   * With rounds of one kind alone, if it is given, as when kinds are compared. It must suit the
   * problem.
   */
  public EmsoNewton(
      Objective objective, Settings settings, FitMonitor monitor, @Nullable Kind only) {
    this.objective = objective;
    this.settings = settings;
    this.monitor = monitor;
    design = objective.design();
    costs = new Costs(design);
    round = monitor.origin().round();
    lower = design.floor();
    convergence = Convergence.of(objective, monitor.tolerance());
    plan =
        new Plan(
            objective,
            settings,
            convergence,
            costs,
            spent(round + Plan.INTERIOR_ROUNDS) != null,
            only);
    separation = new Separation(objective);
  }

  /** Runs to the tolerance or the end of the budget. */
  public Solution solve(double[] start, boolean warm) {
    model = start;
    Ledger ledger = Ledger.EMPTY;
    Method method = null;
    Kind opened = null;
    try {
      Progress at = null;
      StopReason reason = null;
      while (reason == null) {
        Choice choice = plan.next(ledger, at);
        if (choice == null) {
          reason = StopReason.STALLED;
        } else if (method != null && at != null && choice.kind().sharesMethodWith(opened)) {
          at = step(method, choice, at, ledger);
          ledger = ledger.after(choice, plan.cost(choice.kind()), at);
          reason = judge(at);
        } else {
          if (method != null) {
            keep(method.finish(), false);
          }
          Method next = open(choice, ledger.latest() == null ? warm : isClose(at));
          Progress first = next.start();
          if (first.state() == Progress.State.DECLINED) {
            next.close();
            ledger = ledger.after(choice, plan.cost(choice.kind()), first);
            continue;
          }
          if (method != null) {
            method.close();
          }
          method = next;
          opened = choice.kind();
          at = keep(first, false);
          reason = judge(at);
        }
      }
      return end(requireNonNull(method), reason);
    } finally {
      if (method != null) {
        method.close();
      }
    }
  }

  private boolean isClose(@Nullable Progress at) {
    return at != null && convergence.isClose(at.sizes(), at.lower(), at.excess());
  }

  private Method open(Choice choice, boolean warm) {
    Brief brief = new Brief(objective, settings, convergence, costs, model, warm, lower);
    try (JobLabel name = design.nameJobs("round " + round)) {
      return switch (choice.kind()) {
        case DUAL -> new DualMethod(brief);
        case INTERIOR -> new InteriorMethod(brief, choice);
        case SLICED -> new SlicedMethod(brief, choice);
        default -> new PrimalMethod(brief, separation, choice);
      };
    }
  }

  private Progress step(Method method, Choice choice, Progress from, Ledger ledger) {
    if (from.model() == null) {
      // Nothing is saved until the driver has the model again.
      monitor.record(line(from.value()));
    } else {
      monitor.record(line(value), model);
    }
    if (ledger.latest() == null || !choice.reason().equals(ledger.latest().reason())) {
      LOG.info("Round {} and on: {}, since {}.", round + 1, choice.kind().label(), choice.reason());
    }
    try (JobLabel name = design.nameJobs("round " + (round + 1))) {
      Progress at = method.step(choice);
      if (at.state() != Progress.State.DECLINED) {
        round++;
        kinds.merge(choice.kind().label(), 1, Integer::sum);
      }
      return keep(at, false);
    }
  }

  /**
   * Takes note of the bound, and of the model if it is no worse than the best or is {@code right}.
   */
  private Progress keep(Progress at, boolean right) {
    lower = at.lower() > lower ? at.lower() : lower;
    if (at.model() != null && (right || at.value() <= value + at.sizes().noise())) {
      model = at.model();
      value = at.value();
    }
    return at;
  }

  private @Nullable StopReason judge(Progress at) {
    StopReason verdict = convergence.verdict(at);
    return verdict != null ? verdict : spent(round);
  }

  private @Nullable StopReason spent(int rounds) {
    return monitor.spent(rounds, rounds * design.rows());
  }

  private Solution end(Method method, StopReason reason) {
    try (JobLabel name = design.nameJobs("round " + round)) {
      boolean settled = reason == StopReason.TOLERANCE;
      keep(method.finish(), settled || reason == StopReason.SEPARABLE);
      boolean separated =
          (settled || reason == StopReason.STALLED) && separation.hasOneSided(settled);
      monitor.record(line(value));
      return new Solution(
          model,
          separated ? StopReason.SEPARABLE : reason,
          separation.found(),
          Map.of("roundKinds", kinds));
    }
  }

  private Round line(double reached) {
    boolean bounded = convergence.hasGap() && Double.isFinite(lower);
    return monitor.line(
        round,
        round * design.rows(),
        reached,
        bounded ? Double.valueOf(Math.max(0, reached - lower)) : null);
  }
}
