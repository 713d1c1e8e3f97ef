package io.proxfit.solver.newton.primal;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.loss.KinkedLoss;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.solver.newton.method.Convergence;
import org.jspecify.annotations.Nullable;

/** Leads a kinked loss through ever narrower envelopes. It leaves other losses as they are. */
final class Smoothing {
  /** At this ratio of widths, enough rows stay on the curved stretch for Newton's method to see. */
  private static final double NARROWING = 3;

  /** Where one round solved a width, the prediction holds, and the next ratio grows up to this. */
  private static final double BOLD = 30;

  /** A width is solved once a round promises less than this part of what the envelope costs. */
  private static final double SOLVED = 0.3;

  /** The part of the tolerance that the envelope may cost, which leaves most to the search. */
  private static final double ENVELOPE_SHARE = 0.3;

  /** A narrower envelope would be lost in the rounding of the margins. */
  private static final double NARROWEST = 1e-12;

  private final Objective exact;
  private final Convergence convergence;
  private final double tolerance;
  private final @Nullable KinkedLoss loss;

  /** The minimiser at the width before this one. */
  private double @Nullable [] previous;

  /** How many times narrower this width is than that one, and the rounds taken at it. */
  private double ratio = NARROWING;

  private int rounds;

  Smoothing(Objective exact, Convergence convergence) {
    this.exact = exact;
    this.convergence = convergence;
    tolerance = convergence.tolerance();
    loss = exact.design().loss().pointwise() instanceof KinkedLoss kinked ? kinked : null;
  }

  /**
   * The evaluation to begin with. A warm start begins at the width that it comes closest to
   * solving.
   */
  Evaluation first(double[] start, boolean warm) {
    if (loss == null || (warm && loss.ownWidth() > 0)) {
      return exact.evaluate(start);
    }
    double width = loss.firstWidth(exact.design().labelDeviation());
    Evaluation best = withWidth(loss, width).evaluate(start);
    // A fit to this tolerance ended at no narrower a width.
    while (warm && width > 0.1 * Math.max(tolerance, NARROWEST)) {
      width /= NARROWING;
      Evaluation next = withWidth(loss, width).evaluate(start);
      boolean better = residual(next) < residual(best);
      (better ? best : next).close();
      best = better ? next : best;
    }
    return best;
  }

  /**
   * The squared length of a proximal gradient step, in a metric that is the same at every width.
   */
  private static double residual(Evaluation at) {
    double[] gradient = at.gradient();
    double[] moved = Dense.minus(at.model(), gradient);
    at.objective().regularizer().prox(moved, 1);
    double[] step = Dense.minus(moved, at.model());
    return Dense.dot(step, step);
  }

  /** Whether the envelope, rather than the search, is now what keeps the model from the optimum. */
  boolean shouldNarrow(Evaluation at, double promised) {
    rounds++;
    double width = at.objective().width();
    return width > NARROWEST
        && isTooWide(at)
        && promised <= Math.max(SOLVED * error(at), at.noise());
  }

  /** Whether the envelope's minimiser could not pass for the loss's own. */
  boolean isTooWide(Evaluation at) {
    double width = at.objective().width();
    if (loss == null || width == 0) {
      return false;
    }
    // Rows at the corner are off by up to the width, and others by what it has moved the model.
    double moved = previous == null ? 0 : at.distanceTo(previous) / (ratio - 1);
    boolean blurs = Math.max(width, moved / Convergence.SAFETY) > convergence.goal();
    // Light rows decide ties of heavy ones only once the envelope costs those less than they weigh.
    double allowed =
        Math.max(convergence.allowedExcess(at.yardstick()), Convergence.FINEST * at.scale());
    return loss.ownWidth() > 0 || blurs || error(at) > ENVELOPE_SHARE * allowed;
  }

  /** Only rows on the curved stretch lose anything to the envelope. */
  private static double error(Evaluation at) {
    return at.exactValue() - at.value() - at.objective().width() * at.slopeSquares() / 2;
  }

  /**
   * Moves to the next width. The minimiser is piecewise linear in the width, so the last two
   * predict the next. That keeps rows on the curved stretch, without which Newton's method is
   * blind.
   */
  Evaluation narrow(Evaluation at) {
    at.close();
    double before = ratio;
    ratio = rounds == 1 && previous != null ? Math.min(BOLD, ratio * NARROWING) : NARROWING;
    rounds = 0;
    Objective narrower = withWidth(requireNonNull(loss), at.objective().width() / ratio);
    Evaluation stay = narrower.evaluate(at.model());
    double[] earlier = previous;
    previous = at.model();
    if (earlier == null) {
      return stay;
    }
    double[] guess = at.model().clone();
    for (int i = 0; i < guess.length; i++) {
      boolean held = i < exact.design().size() && exact.regularizer().net().isCorner(i, guess[i]);
      guess[i] += held ? 0 : (guess[i] - earlier[i]) * (1 - 1 / ratio) / (before - 1);
    }
    Evaluation predicted = narrower.evaluate(narrower.clamp(guess));
    boolean better = stay.gainTo(predicted) > 0;
    (better ? stay : predicted).close();
    return better ? predicted : stay;
  }

  private Objective withWidth(KinkedLoss kinked, double width) {
    return width <= kinked.ownWidth() ? exact : exact.withWidth(width);
  }
}
