package io.proxfit.solver.newton.primal;

import io.proxfit.local.RowMovement;
import io.proxfit.loss.LossShape;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Yardstick;
import io.proxfit.solver.newton.method.Convergence;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.method.Series;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.Target;
import org.jspecify.annotations.Nullable;

/**
 * Measures how near a run of primal rounds is to the optimum, with no more jobs than that is worth.
 */
final class Evidence {
  /** Rounds in which neither F nor the gap falls, before the search counts as stalled. */
  private static final int PATIENCE = 8;

  /** Least squares is refined this much further than other losses, since a round gains so much. */
  private static final double REFINEMENT = 1e-6;

  private final Design design;
  private final Convergence convergence;
  private final DualityGap gap;
  private final Separation separation;

  /** What each round since the last change of envelope gained, and how far it moved a row. */
  private final Series gains = new Series();

  private final Series moves = new Series();

  /** What the latest round shows if it was Newton's: the distance in F, and the margins' error. */
  private double newtonExcess = Double.POSITIVE_INFINITY;

  private double newtonError = Double.POSITIVE_INFINITY;
  private double newtonMove = Double.POSITIVE_INFINITY;
  private boolean extrapolates;

  private double bestGap = Double.POSITIVE_INFINITY;
  private int idleRounds;

  /** What has been gained since the last round that counted as progress. */
  private double surplus;

  Evidence(Convergence convergence, DualityGap gap, Separation separation) {
    design = convergence.design();
    this.convergence = convergence;
    this.gap = gap;
    this.separation = separation;
  }

  /** Takes note of a round, in which no row's margin moved by more than {@code move}. */
  void learn(Evaluation from, Target target, Step step, double predicted, double move) {
    Evaluation at = step.end();
    gains.add(from.gainTo(at));
    // Nearly collinear columns drift apart unseen by the rows, and only a gap would show it.
    moves.add(gap.isAvailable() ? move : Math.max(move, from.distanceTo(at.model())));
    surplus += from.gainTo(at);
    // A narrow model's Newton step that was not exact tells nothing of where its flattest direction
    // ends.
    extrapolates = !convergence.isNarrow() || (target.isQuasiNewton() && gap.isAvailable());
    newtonExcess = target.source() == Target.Source.NEWTON ? predicted : Double.POSITIVE_INFINITY;
    double before = newtonMove;
    newtonError = Double.POSITIVE_INFINITY;
    newtonMove = Double.POSITIVE_INFINITY;
    // A proof that takes jobs waits for the rows, unless the round was Newton's and may end the fit
    // alone.
    boolean settled = extrapolates && moves.remainder() <= convergence.goal();
    gap.learn(
        at,
        settled ? convergence.allowedExcess(at.yardstick()) : convergence.tolerance() * at.scale(),
        settled || !target.isQuasiNewton());
    boolean near =
        predicted <= Math.max(convergence.tolerance() * at.size(), at.noise())
            || gap.forecast() <= convergence.tolerance() * at.size();
    if (target.isExact() && step.isPlain() && near) {
      learnFromNewton(from, at, target.accuracy().error(), predicted, before);
    }
    // Light rows gain too little for F to show, but they move.
    boolean moved = from.distanceTo(at.model()) > convergence.fineGoal();
    boolean gained = surplus > at.resolution() * (moved ? design.faintestRow().weight() : 1);
    surplus = gained ? 0 : surplus;
    idleRounds = gained || gap.forecast() < bestGap / 2 ? 0 : idleRounds + 1;
    bestGap = gap.forecast() < bestGap / 2 ? gap.forecast() : bestGap;
  }

  /** An exact step that hardly bent any row's loss has ended on the optimum. */
  private void learnFromNewton(
      Evaluation from, Evaluation at, double error, double predicted, double moveBefore) {
    LossShape shape = design.loss().shape();
    // While a coefficient is still a digit short on its own, the rows need not be asked. Under L1
    // that can be one which the step left out.
    if ((shape == LossShape.TAILED || !at.objective().regularizer().isSmooth())
        && predicted > at.noise()
        && Convergence.SAFETY * CoordinateCheck.largestMove(at) > convergence.fineGoal()) {
      return;
    }
    boolean quadratic = shape == LossShape.QUADRATIC;
    RowMovement rows = quadratic ? new RowMovement(0, 0) : from.movementTo(at);
    newtonMove = quadratic ? from.distanceTo(at.model()) : rows.move() / at.marginUnit();
    // Rounding can toss a row across a kink for ever. Had that mattered, the next step would show.
    newtonError = Math.max(newtonMove, moveBefore);
    if (rows.bend() <= RowMovement.SLIGHT_BEND) {
      gap.learnFromNewton(from, predicted, rows.move(), error);
      double refinement = quadratic ? REFINEMENT : gap.isAvailable() ? 1 : Convergence.SAFETY;
      newtonError = Math.min(newtonError, newtonMove * (rows.bend() + error) / refinement);
    }
  }

  /** Begins at a model. Any rounds so far were on another objective. */
  void restart(Evaluation at) {
    gap.learn(at, convergence.tolerance());
    gains.clear();
    moves.clear();
    newtonExcess = Double.POSITIVE_INFINITY;
    newtonError = Double.POSITIVE_INFINITY;
    newtonMove = Double.POSITIVE_INFINITY;
    surplus = 0;
    idleRounds = 0;
  }

  /** Gives another kind of round its own patience. */
  void bePatient() {
    idleRounds = 0;
  }

  boolean isIdle() {
    return idleRounds >= PATIENCE + gains.size() / 4;
  }

  /** The gains of each round so far. */
  Series gains() {
    return gains;
  }

  /**
   * An exact Newton step predicts about twice the distance. Other rounds have only their gains to
   * go by.
   */
  private double estimatedExcess() {
    return Math.min(newtonExcess, Math.max(gains.latest(), gains.remainder()));
  }

  /** {@code smoothed} tells that the envelope is too wide for anything to be claimed. */
  Progress at(Evaluation at, boolean smoothed, int @Nullable [] active, Progress.State state) {
    Yardstick sizes = at.yardstick();
    // Separated rows move for ever.
    boolean recedes =
        !gap.isAvailable()
            && estimatedExcess() <= convergence.allowedExcess(sizes)
            && !separation.oneSided().isEmpty();
    double rows = !extrapolates ? Double.POSITIVE_INFINITY : recedes ? 0 : moves.remainder();
    double excess = gap.isAvailable() ? gap.excess(at) : estimatedExcess();
    Progress.MarginError margins = Progress.MarginError.UNKNOWN;
    if (!smoothed && convergence.isClose(sizes, gap.lower(), excess)) {
      double estimate =
          rows > convergence.goal() ? rows : Math.max(rows, convergence.ofOwnStep(ownMove(at)));
      margins =
          new Progress.MarginError(
              Math.min(newtonError, boundByGap(at, excess)), estimate, sizes.rounding(at.model()));
    }
    return new Progress(at.model(), sizes, gap.lower(), excess, margins, active, state);
  }

  /** Without a gap, nothing else would show the slope that an extreme cell's curvature hides. */
  private double ownMove(Evaluation at) {
    return gap.isAvailable()
        ? CoordinateCheck.largestRowMove(at)
        : CoordinateCheck.largestOrdinaryMove(at, separation.oneSided());
  }

  /**
   * The move of one row that would cost the whole gap. A row in a tail costs less, but its features
   * show it.
   */
  private double boundByGap(Evaluation at, double excess) {
    double bound =
        gap.isAvailable()
            ? Math.sqrt(excess * design.rows() / at.scaleFor(design.faintestRow()))
            : Double.POSITIVE_INFINITY;
    return bound <= convergence.fineGoal()
        ? Math.max(bound, CoordinateCheck.largestMove(at))
        : bound;
  }
}
