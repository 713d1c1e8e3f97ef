package io.proxfit.solver.newton;

import io.proxfit.local.RowMovement;
import io.proxfit.loss.row.LossShape;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.Target;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * When the default solver stops. It has converged when F is close to its optimum and the margins
 * have settled. F alone will not do: it can be all constant, or all one row's.
 *
 * <p>F is close if the duality gap says so, or without one if steps promise next to nothing. The
 * margins have settled on any of three grounds:
 *
 * <ol>
 *   <li>An exact Newton step hardly bent any row's loss, so that it ended on the optimum.
 *   <li>The gap is small against an ordinary row's loss, and no coefficient would move on its own.
 *       A narrow model can have the first ground, so here it needs a far smaller gap.
 *   <li>On a wide model without such a gap: a long run of rounds gained and moved next to nothing,
 *       and no slope remains that ordinary rows would follow.
 * </ol>
 */
final class StoppingRule {
  /** Rounds in which neither F nor the gap falls, before the search counts as stalled. */
  private static final int PATIENCE = 8;

  /** The rounds after which a wide fit that is known to be separable may be given up. */
  private static final int PROMPT = 24;

  /** Least squares is refined this much further than other losses, since a round gains so much. */
  private static final double REFINEMENT = 1e-6;

  /** The part of the tolerance that a narrow model's gap must meet, for each row. */
  private static final double NARROW_GAP = 0.01;

  /** The error in a margin, in units, that rounding the coefficients may make. */
  private static final double BLURRED = 1e-3;

  /**
   * Without a gap, the distance to the optimum is a guess, and must be this far within the goal.
   */
  private static final double SAFETY = 0.1;

  /** Gains that fall by less than this over a third of the rounds need hundreds more. */
  private static final double CRAWLING = 0.01;

  /** A gap that keeps more than this part of itself has not fallen. */
  private static final double SAME_GAP = 0.99;

  private final Design design;
  private final double tolerance;
  private final DualityGap certificate;
  private final Separation separation;
  private final Rounds rounds;
  private final boolean narrow;

  /** What each round since the last change of envelope gained, and how far it moved. */
  private final List<Double> gains = new ArrayList<>();

  private final List<Double> moves = new ArrayList<>();
  private @Nullable Latest latest;
  private double bestGap = Double.POSITIVE_INFINITY;
  private int idleRounds;

  /** What has been gained since the last round that counted as progress. */
  private double surplus;

  private boolean still;

  private record Latest(Evaluation from, Target target, Step step, double promised) {}

  StoppingRule(
      Objective objective,
      double tolerance,
      DualityGap certificate,
      Separation separation,
      Rounds rounds) {
    design = objective.design();
    this.tolerance = tolerance;
    this.certificate = certificate;
    this.separation = separation;
    this.rounds = rounds;
    narrow = isNarrow(objective);
  }

  /** Whether an exact Newton round can take the whole model. */
  static boolean isNarrow(Objective objective) {
    Design design = objective.design();
    return objective.regularizer().structure() == null
        && Hessian.order(design, design.features()) <= Hessian.MAX_ORDER;
  }

  /** Takes note of a round. The model that it began at must stay shipped until it is judged. */
  void learn(Evaluation from, Target target, Step step, double promised) {
    latest = new Latest(from, target, step, promised);
    gains.add(from.gainTo(step.end()));
    surplus += gains.get(gains.size() - 1);
    moves.add(from.distanceTo(step.end().model()));
  }

  /** Forgets the rounds so far, whose objective was another. */
  void restart() {
    latest = null;
    gains.clear();
    moves.clear();
    idleRounds = 0;
    surplus = 0;
    still = false;
  }

  /** Why to stop at this model, or null to go on. {@code smoothed} rules out convergence. */
  @Nullable StopReason judge(Evaluation at, boolean smoothed, boolean stuck) {
    certificate.learn(at, tolerance);
    if (separation.isComplete(at)) {
      return StopReason.SEPARABLE;
    }
    Latest last = latest;
    if (!smoothed && last != null && endsOnOptimum(at, last)) {
      return separation.isAdrift(last.target) ? StopReason.SEPARABLE : converged(at);
    }
    if (!smoothed && isClose(at)) {
      if (isProven(at) || (!narrow && isQuiet(at))) {
        return settled(at);
      }
      if (narrow && rounds.isNewtonCheap()) {
        rounds.insistOnNewton();
      }
    }
    // Newton rounds may well get on where others cannot.
    boolean idle = isIdle(at) || stuck;
    if (idle && rounds.insistOnNewton()) {
      idleRounds = 0;
    } else if (idle) {
      return separation.hasOneSided(false) ? StopReason.SEPARABLE : StopReason.STALLED;
    }
    return isCrawling() && separation.hasOneSided(false) ? StopReason.SEPARABLE : null;
  }

  /** The verdict on a model that has settled as far as F and its slopes can tell. */
  StopReason settled(Evaluation at) {
    return separation.hasOneSided(true) ? StopReason.SEPARABLE : converged(at);
  }

  /**
   * Whether a wide fit has had its time, and its gains fall so slowly that the end is far. With
   * much separation it would never come.
   */
  private boolean isCrawling() {
    int before = gains.size() - gains.size() / 3;
    return !narrow
        && gains.size() >= (rounds.isFactorising() ? 3 : 1) * PROMPT
        && recent(gains) > CRAWLING * recent(gains.subList(0, before));
  }

  /**
   * Coefficients can be so large, and cancel so far, that their own rounding spoils the margins, or
   * costs heavy rows more than light ones have to gain.
   */
  private StopReason converged(Evaluation at) {
    double rounding = Math.ulp(1.0) * at.distanceTo(new double[at.model().length]);
    return rounding <= BLURRED * Math.sqrt(design.ordinaryRow().weight())
        ? StopReason.TOLERANCE
        : StopReason.STALLED;
  }

  /** The second ground, which needs no rounds. */
  boolean isProven(Evaluation at) {
    if (!narrow) {
      return certificate.provesModel(at, tolerance);
    }
    // One row can hold a direction alone. Where the exact step is costly, two digits of that are
    // allowed for.
    double rows = rounds.isNewtonCheap() ? design.rows() : Math.min(design.rows(), 100);
    return certificate.proves(at, tolerance)
        && certificate.isWithin(
            at, NARROW_GAP * tolerance * at.scaleFor(design.faintestRow()) / rows)
        && CoordinateCheck.largestMove(at) <= CoordinateCheck.marginGoal(tolerance);
  }

  /**
   * Whether F is within the tolerance. Without a gap, an exact Newton step promises about twice the
   * distance to the optimum. Other targets understate it, so they need a long run of small gains.
   */
  private boolean isClose(Evaluation at) {
    if (certificate.isAvailable()) {
      return certificate.proves(at, tolerance);
    }
    double allowed = Math.max(SAFETY * tolerance * at.size(), at.noise());
    if (latest == null || latest.promised > allowed) {
      return false;
    }
    return latest.target.kind() == Target.Kind.NEWTON
        || (!rounds.insistOnNewton() && recent(gains) <= allowed);
  }

  /** The first ground, and F's being close, which such a step can also prove. */
  private boolean endsOnOptimum(Evaluation at, Latest last) {
    double error = last.target.accuracy().error();
    boolean wasStill = still;
    still = false;
    if (!last.target.isExact()
        || !last.step.isPlain()
        || !(isClose(at) || last.promised <= Math.max(tolerance * at.size(), at.noise()))) {
      return false;
    }
    LossShape shape = LossShape.of(design.loss());
    double goal = CoordinateCheck.marginGoal(tolerance);
    // While a coefficient is still a digit short on its own, the rows need not be asked.
    if (shape == LossShape.TAILED
        && last.promised > at.noise()
        && CoordinateCheck.largestMove(at) > 10 * goal) {
      return false;
    }
    boolean quadratic = shape == LossShape.QUADRATIC;
    RowMovement rows = quadratic ? new RowMovement(0, 0) : last.from.movementTo(at);
    double move = quadratic ? moves.get(moves.size() - 1) : rows.move() / at.marginUnit();
    still = move <= goal;
    boolean held = rows.bend() <= RowMovement.SLIGHT_BEND;
    if (held) {
      certificate.learnFromNewton(last.from, last.promised, rows.move(), error);
    }
    double refinement = quadratic ? REFINEMENT : certificate.isAvailable() ? 1 : SAFETY;
    // Rounding can toss a row across a kink for ever. Had that mattered, the next step would show.
    boolean settled =
        (held && move * (rows.bend() + error) <= refinement * goal) || (still && wasStill);
    return settled && isClose(at);
  }

  /** The third ground. */
  private boolean isQuiet(Evaluation at) {
    double allowed = CoordinateCheck.allowed(tolerance);
    double gain = Math.max(SAFETY * tolerance * at.scaleFor(design.ordinaryRow()), at.resolution());
    return recent(gains) <= gain
        && (recent(moves) <= allowed || !separation.oneSided().isEmpty())
        && CoordinateCheck.largestOrdinaryMove(at, separation.oneSided()) <= allowed;
  }

  /** The sum over the last third of the rounds, and at least four; ∞ if there are too few. */
  private static double recent(List<Double> series) {
    int since = series.size() - Math.max(4, series.size() / 3);
    return since < 0
        ? Double.POSITIVE_INFINITY
        : series.subList(since, series.size()).stream().mapToDouble(Double::doubleValue).sum();
  }

  private boolean isIdle(Evaluation at) {
    int last = gains.size() - 1;
    // Light rows gain too little for F to show, but they move.
    boolean moved = last >= 0 && moves.get(last) > CoordinateCheck.marginGoal(tolerance);
    boolean progress =
        last < 0 || surplus > at.resolution() * (moved ? design.faintestRow().weight() : 1);
    surplus = progress ? 0 : surplus;
    Double gap = certificate.gap(at);
    if (gap != null && gap < SAME_GAP * bestGap) {
      bestGap = gap;
      progress = true;
    }
    idleRounds = progress ? 0 : idleRounds + 1;
    return idleRounds >= PATIENCE + (gains.size() + 1) / 4;
  }
}
