package io.proxfit.solver.newton.sliced;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.cluster.ExecutorCache;
import io.proxfit.cluster.FeatureRanges;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Yardstick;
import io.proxfit.solver.newton.method.Brief;
import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Convergence;
import io.proxfit.solver.newton.method.Method;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.method.Series;
import io.proxfit.solver.newton.method.Stall;
import io.proxfit.solver.newton.search.StepSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * L-BFGS on a model that stays on the executors. Under L1 it keeps to an orthant, as OWL-QN does.
 *
 * <p>Slices cannot be computed again, so the driver fetches the model now and then. That copy is
 * what checkpoints save, and what the rounds go back to if an executor is lost.
 */
public final class SlicedMethod implements Method {
  /** The rounds in which the gap or the gains must halve. */
  private static final int PATIENCE = 20;

  /** A direction that is no good at this length is given up, with the pairs that made it. */
  private static final double SHORTEST = 1e-4;

  /** A copy is one array through the driver's link, which costs little once in so many rounds. */
  private static final int ROUNDS_PER_COPY = 10;

  /** The losses of slices, with no new copy between them, at which the fit fails. */
  private static final int MAX_LOSSES = 4;

  /** The rows' moves are measured over so many steps. */
  private static final int WINDOW = 3;

  private final Objective objective;
  private final Design design;
  private final Convergence convergence;
  private final SlicedBlock block;
  private final ExecutorSlices slices;
  private final Slice intercept;
  private final Stall gaps = new Stall(PATIENCE);
  private final Stall gains = new Stall(PATIENCE);

  /** The gap after each step since the slices were placed. */
  private final List<Double> forecasts = new ArrayList<>();

  private Position at;
  private double[] copy;
  private double lower;
  private double length = 1;
  private int rounds;
  private int losses;

  /** A point of the slices, with the intercept's state and the findings of both. */
  private record Position(
      ExecutorSlices.Point point, SliceState level, Findings findings, boolean curved) {}

  public SlicedMethod(Brief brief, Choice choice) {
    objective = brief.objective();
    design = objective.design();
    convergence = brief.convergence();
    copy = brief.model();
    lower = brief.lower();
    intercept = Slice.ofIntercept(design.intercept());
    block = new SlicedBlock(brief, choice.allowance());
    slices =
        new ExecutorSlices(
            objective,
            requireNonNull(TrainingSet.behind(design.data()).ranges()),
            block.features());
    try {
      at = place();
      Evaluation.requireFinite(at.findings.value());
    } catch (Exception e) {
      slices.close();
      throw e;
    }
  }

  /**
   * Whether the problem is one that these rounds can solve and prove, and its data is cut into
   * ranges.
   */
  public static boolean knows(Objective objective) {
    Design design = objective.design();
    return design.data() instanceof TrainingSet cached
        && cached.ranges() != null
        && design.size() > 0
        && design.outputs() == 1
        && design.problem().penalties().coupled() == null
        && objective.regularizer().net().isUniform()
        && design.loss().dualRadius() > 0
        && DualityGap.exists(objective);
  }

  /** The number of slices that the user has asked for, or −1. */
  public static int asked(Design design) {
    return FeatureRanges.asked(TrainingSet.behind(design.data()).blocks().context());
  }

  /** The slices at the driver's copy. */
  private Position place() {
    boolean warm = Arrays.stream(copy, 0, design.size()).anyMatch(u -> u != 0);
    ExecutorSlices.Point start = slices.place(copy);
    try {
      double[] level = {copy[design.size()] + (warm ? slices.centre(start) : 0)};
      return attempt(
          start,
          SliceState.at(Arrays.copyOf(level, intercept.size())),
          new Trial(Move.STAY, false, true, 1));
    } finally {
      start.release().run();
    }
  }

  private Position attempt(ExecutorSlices.Point from, SliceState level, Trial trial) {
    double[] next = level.moved(intercept, trial.move());
    ExecutorSlices.Reached reached = slices.attempt(from, trial, Dense.sum(next));
    Slopes slopes = Slopes.ofIntercept(reached.findings().totals(), intercept.size());
    Outcome own = Outcome.of(intercept, level, trial, next, slopes, 0);
    return new Position(
        reached.point(),
        own.state(),
        reached.findings().withIntercept(own.findings()),
        trial.curved());
  }

  private Position attempt(Move move, boolean curved, boolean forgets) {
    return attempt(at.point, at.level, new Trial(move, curved, forgets, sizes().marginUnit()));
  }

  @Override
  public Progress start() {
    return progress(copy, false);
  }

  @Override
  public Progress step(Choice choice) {
    rounds++;
    return surviving(
        () -> {
          boolean stalled = !advance();
          return progress(rounds % ROUNDS_PER_COPY == 0 ? fetch() : null, stalled);
        });
  }

  @Override
  public Progress finish() {
    return surviving(
        () -> {
          if (!at.curved) {
            replace(attempt(Move.STAY, true, false));
          }
          forecasts.clear();
          return progress(fetch(), false);
        });
  }

  /** Does some work, from the driver's copy again if slices turn out to be lost. */
  private Progress surviving(Supplier<Progress> work) {
    for (boolean lost = false; ; lost = true) {
      try {
        if (lost) {
          replace(place());
          forecasts.clear();
        }
        return work.get();
      } catch (Exception e) {
        if (!ExecutorCache.isLost(e) || ++losses == MAX_LOSSES) {
          throw e;
        }
      }
    }
  }

  private double[] fetch() {
    double[] model = slices.fetch(at.point);
    if (design.intercept()) {
      model[design.size()] = at.level.model()[0] - slices.centre(at.point);
    }
    copy = model;
    losses = 0;
    return model;
  }

  /** One round. Returns whether more are worth while. */
  private boolean advance() {
    Findings from = at.findings;
    Yardstick sizes = sizes();
    // A round gains about a factor of 3 on the gap. One that is curved now and then keeps the
    // reported gap fresh.
    boolean curved =
        from.gap(objective) <= 3 * convergence.allowedExcess(sizes)
            || rounds % ROUNDS_PER_COPY == 0;
    Move move =
        Move.of(from.products(), block.inverse(from.products().spreads(), at.level.curvature()));
    Position next = attempt(move.times(length), curved, false);
    Findings found = next.findings;
    double gain = from.value() - found.value();
    gain = Math.abs(gain) <= 10 * sizes.noise() ? found.predicted() - found.bend() / 2 : gain;
    if (found.predicted() > 0 && gain >= StepSearch.SUFFICIENT * found.predicted()) {
      replace(next);
      length = 1;
      forecasts.add(Math.min(found.gap(objective), sizes.size()));
      boolean gapStays = gaps.isShownBy(forecasts.get(forecasts.size() - 1));
      boolean gainStays = gains.isShownBy(Math.max(gain, Math.ulp(sizes.resolution())));
      return !(gapStays && gainStays);
    }
    next.point.release().run();
    length *= StepSearch.backtrack(found.predicted(), gain);
    if (length < SHORTEST && from.products().bends().length > 0) {
      replace(attempt(Move.STAY, false, true));
      forecasts.clear();
      length = 1;
    }
    return length > Math.ulp(1.0) && !(found.predicted() == 0 && found.bend() == 0);
  }

  private Yardstick sizes() {
    return new Yardstick(
        objective,
        at.findings.value(),
        Math.abs(at.findings.loss()) + at.findings.terms().penalty());
  }

  private Progress progress(double @Nullable [] model, boolean stalled) {
    Findings found = at.findings;
    Yardstick sizes = sizes();
    double gap = at.curved ? found.gap(objective) : Double.POSITIVE_INFINITY;
    lower = found.value() - gap > lower ? found.value() - gap : lower;
    double excess = Math.min(gap, found.value() - lower + sizes.noise());
    double error =
        at.curved
            ? convergence.ofOwnStep(
                Math.max(found.terms().move(), found.tilt() / sizes.marginUnit()))
            : Double.POSITIVE_INFINITY;
    if (excess <= convergence.allowedExcess(sizes) && error <= convergence.goal() && error > 0) {
      error = Math.max(error, remainingMove(sizes.marginUnit()));
    }
    return new Progress(
        model,
        sizes,
        lower,
        excess,
        Progress.MarginError.estimated(error, 0),
        null,
        stalled ? Progress.State.STALLED : Progress.State.MOVING);
  }

  /** One job. The margins' error is taken to fall as the root of the gap does. */
  private double remainingMove(double unit) {
    int last = forecasts.size() - 1;
    if (last < 0) {
      return Double.POSITIVE_INFINITY;
    }
    int steps = Math.min(WINDOW, last + 1);
    double moved =
        slices.largestMove(
            at.point, steps, Dense.sum(at.level.before(steps)), Dense.sum(at.level.model()), unit);
    return Series.remainder(
        moved, last < steps ? 1 : Math.sqrt(forecasts.get(last) / forecasts.get(last - steps)));
  }

  private void replace(Position next) {
    at.point.release().run();
    at = next;
  }

  @Override
  public void close() {
    at.point.release().run();
    slices.close();
  }
}
