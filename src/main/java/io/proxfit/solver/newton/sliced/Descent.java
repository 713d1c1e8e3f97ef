package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Dense;
import io.proxfit.cluster.JobName;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Yardstick;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.Stall;
import io.proxfit.solver.Standing;
import io.proxfit.solver.Steadiness;
import io.proxfit.solver.newton.quadratic.CoarseMatrix;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * L-BFGS on two levels, from the driver's copy of the model on. Under L1 it keeps to an orthant, as
 * OWL-QN does, and its pairs count only the coefficients that are free.
 */
final class Descent<P> implements AutoCloseable {
  /** The rounds in which the gap or the gains must halve. */
  private static final int PATIENCE = 20;

  /** The part of the linear promise that a step must keep (Armijo's condition). */
  private static final double SUFFICIENT = 1e-4;

  /** A step that fails is cut to between these parts of itself. */
  private static final double LEAST_KEPT = 0.1;

  private static final double MOST_KEPT = 0.5;

  /** A direction that is no good at this length is given up, with the pairs that made it. */
  private static final double SHORTEST = 1e-4;

  /** A round gains about this factor on the gap, so the one after such a forecast is curved. */
  private static final double NEAR = 3;

  /** A curved round after so many others keeps the reported gap fresh. */
  private static final int CURVED_EVERY = 10;

  /**
   * Under L1 alone nothing curves a whole field less the intercept, so this part of the diagonal
   * does.
   */
  private static final double RIDGE = 0.03;

  private final Objective objective;
  private final Design design;
  private final ElasticNet net;
  private final Standing standing;
  private final long seed;
  private final Slices<P> slices;
  private final Slice intercept;
  private final Stall gaps = new Stall(PATIENCE);
  private final Stall gains = new Stall(PATIENCE);
  private Position<P> at;
  private @Nullable CoarseMatrix coarse;
  private double length = 1;
  private int steps;

  /** A point of the slices, with the intercept's state and the findings of both. */
  private record Position<P>(P point, SliceState level, Findings findings, boolean curved) {}

  /** One job. */
  Descent(Objective objective, Standing standing, Slices<P> slices, long seed) {
    this.objective = objective;
    this.standing = standing;
    this.slices = slices;
    this.seed = seed;
    design = objective.design();
    net = objective.regularizer().net();
    intercept = Slice.ofIntercept(design.intercept());
    double[] model = standing.model();
    boolean warm = Arrays.stream(model, 0, design.size()).anyMatch(u -> u != 0);
    P start = slices.place(model);
    try {
      double[] level = {model[design.size()] + (warm ? slices.centre(start) : 0)};
      at =
          attempt(
              start,
              SliceState.at(Arrays.copyOf(level, intercept.size())),
              new Trial(Move.STAY, warm, true, true));
    } finally {
      slices.release(start);
    }
  }

  private Position<P> attempt(P from, SliceState level, Trial trial) {
    double[] next = level.moved(intercept, trial.move().withoutCoarse());
    Slices.Reached<P> reached = slices.attempt(from, trial, Dense.sum(next));
    Slopes slopes = Slopes.ofIntercept(reached.findings().totals(), intercept.size());
    Outcome own = Outcome.of(intercept, level, trial, next, slopes, 0);
    return new Position<>(
        reached.point(),
        own.state(),
        reached.findings().withIntercept(own.findings()),
        trial.curved());
  }

  /** Why the rounds ended, or null if they reached a model at which to {@code leave}. */
  @Nullable StopReason run(JobName name, Predicate<double[]> leave) {
    Evaluation.requireFinite(at.findings.value());
    boolean stalled = false;
    Steadiness steadiness = new Steadiness();
    while (true) {
      StopReason reason = stalled ? StopReason.STALLED : standing.spent();
      if (reason != null && !at.curved) {
        replace(attempt(at.point, at.level, new Trial(Move.STAY, true, false, false)));
      }
      reason = isProven() ? StopReason.TOLERANCE : reason;
      double value = at.findings.value();
      boolean steady = steadiness.isShownBy(value - design.floor());
      if (reason != null || (steps > 0 && standing.rounds() % slices.roundsPerCopy() == 0)) {
        standing.take(copy(), value);
        if (reason != null || (steady && length == 1 && leave.test(standing.model()))) {
          return reason;
        }
      } else {
        standing.reach(value);
      }
      standing.beginRound(name);
      stalled = !step();
    }
  }

  private double[] copy() {
    double[] model = slices.fetch(at.point);
    if (design.intercept()) {
      model[design.size()] = at.level.model()[0] - slices.centre(at.point);
    }
    return model;
  }

  /** One round. Returns whether more are worth while. */
  private boolean step() {
    Findings from = at.findings;
    Yardstick sizes = sizes();
    boolean curved =
        from.gap(objective) <= NEAR * standing.tolerance() * sizes.size()
            || standing.rounds() % CURVED_EVERY == 0;
    // The free coefficients settle, so the coarse matrix is renewed ever more seldom.
    boolean pools = net.l1() > 0 && steps > 0 && Integer.bitCount(steps + 1) == 1;
    Position<P> next =
        attempt(at.point, at.level, new Trial(direction().times(length), curved, pools, false));
    Findings found = next.findings;
    double gain = from.value() - found.value();
    gain = Math.abs(gain) <= 10 * sizes.noise() ? found.promise() - found.bend() / 2 : gain;

    if (found.promise() > 0 && gain >= SUFFICIENT * found.promise()) {
      replace(next);
      coarse = pools ? null : coarse;
      length = 1;
      steps++;
      boolean gapStays = gaps.isShownBy(Math.min(found.gap(objective), sizes.size()));
      boolean gainStays = gains.isShownBy(Math.max(gain, Math.ulp(sizes.resolution())));
      return !(gapStays && gainStays);
    }
    slices.release(next.point);
    double best = found.promise() / (found.promise() - gain) / 2;
    length *= best > LEAST_KEPT ? Math.min(MOST_KEPT, best) : LEAST_KEPT;
    if (length < SHORTEST && from.products().bends().length > 0) {
      replace(attempt(at.point, at.level, new Trial(Move.STAY, false, false, true)));
      length = 1;
    }
    return length > Math.ulp(1.0) && !(found.promise() == 0 && found.bend() == 0);
  }

  private Move direction() {
    Products products = at.findings.products();
    double curvature = at.level.curvature();
    if (coarse == null) {
      double[] strengths = Dense.times(net.l2(), products.lengths());
      Dense.add(net.l1() > 0 ? RIDGE * curvature : 0, products.spreads(), strengths);
      coarse =
          new CoarseMatrix(
              slices.coarseGram(at.point, seed), design.intercept(), products.spreads(), strengths);
    }
    CoarseMatrix matrix = coarse;
    return Move.of(products, slopes -> matrix.correction(slopes, curvature, curvature));
  }

  private Yardstick sizes() {
    return new Yardstick(
        objective,
        at.findings.value(),
        Math.abs(at.findings.loss()) + at.findings.terms().penalty());
  }

  /** Takes note of the bound that the model proves, if any, and tells whether that is enough. */
  private boolean isProven() {
    if (!at.curved) {
      return false;
    }
    Findings found = at.findings;
    Yardstick sizes = sizes();
    double tolerance = standing.tolerance();
    double gap = found.gap(objective);
    standing.raise(found.value() - gap);
    return sizes.isProvenBy(standing.lower(), tolerance)
        && Math.min(gap, found.value() - standing.lower() + sizes.noise())
            <= tolerance * sizes.scaleFor(design.ordinaryRow())
        && Math.max(found.terms().move(), found.tilt())
            <= CoordinateCheck.allowed(tolerance) * sizes.marginUnit();
  }

  private void replace(Position<P> next) {
    slices.release(at.point);
    at = next;
  }

  @Override
  public void close() {
    slices.release(at.point);
  }
}
