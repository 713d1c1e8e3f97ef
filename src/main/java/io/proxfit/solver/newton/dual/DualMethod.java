package io.proxfit.solver.newton.dual;

import static io.proxfit.option.SolverOptions.LOCAL_PASSES;
import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Floats;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Yardstick;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.method.Brief;
import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Convergence;
import io.proxfit.solver.newton.method.Method;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.method.Series;
import io.proxfit.solver.newton.method.Stall;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Accelerated rounds on the dual, of one job each. The driver holds the multipliers, so tasks keep
 * no state.
 */
public final class DualMethod implements Method {
  /**
   * The rounds in which the gap must halve. The hinge has no better way, and gets three times as
   * many.
   */
  private static final int PATIENCE = 15;

  /** In so many rounds the other rows settle far enough for the hard ones to stand out. */
  private static final int HARD_EVERY = 5;

  private final Objective objective;
  private final Design design;
  private final Convergence convergence;
  private final boolean hinge;
  private final DualProblem dual;
  private final Anderson anderson = new Anderson();
  private final Stall gaps;
  private final Stall residuals = new Stall(PATIENCE);
  private final Series moves = new Series();

  private int rounds;
  private Progress latest;
  private double[] state;
  private double lower;

  /** The latest round, unless its bound has been proven. */
  private DualProblem.@Nullable Ascent unproven;

  /** The estimate of the gap, as a part of what is allowed, at which a proof is worth a job. */
  private double promising = 1;

  /** One job. */
  public DualMethod(Brief brief) {
    objective = brief.objective();
    design = objective.design();
    convergence = brief.convergence();
    hinge = design.loss().hasCorner();

    gaps = new Stall((hinge ? 3 : 1) * PATIENCE);
    lower = brief.lower();
    // Under a smooth loss, a second pass saves about a sixth of the rounds.
    dual =
        new DualProblem(
            objective, brief.settings().get(LOCAL_PASSES, hinge ? 1 : 2), brief.settings().seed());
    try (Evaluation at = objective.gradientOnly(design.ship(brief.model()))) {
      Evaluation.requireFinite(at.value());
      latest = progress(at.model(), at.yardstick(), Progress.MarginError.UNKNOWN, false);
    }
    // At the hinge's corner, a row's slope does not tell its multiplier.
    state =
        brief.isWarm() && !hinge ? dual.near(brief.model()) : dual.origin(design.constantModel());
  }

  /**
   * Whether the loss has a known dual, and the penalty is L2 on every feature, under a smooth loss
   * with any L1.
   */
  public static boolean knows(Objective objective) {
    Design design = objective.design();
    ElasticNet net = objective.regularizer().net();
    return design.loss().dual() != null
        && (design.outputs() == 1 || design.loss().isCoupled())
        && objective.regularizer().structure() == null
        && net.lower() == null
        && net.upper() == null
        && (net.l1() == 0 || !design.loss().hasCorner())
        && IntStream.range(0, design.features()).allMatch(j -> net.l2(j) > 0);
  }

  @Override
  public Progress start() {
    return latest;
  }

  @Override
  public Progress step(Choice choice) {
    DualProblem.Ascent step = dual.ascend(state, latest.sizes().marginUnit(), moves);
    unproven = step;
    Yardstick sizes = new Yardstick(objective, step.objective(), Math.abs(step.objective()));
    double gap = Math.abs(step.objective() - step.estimate());
    // No coefficient has a curvature under the hinge, so each row's own step stands in for its.
    double error = Math.max(moves.remainder(), hinge ? convergence.ofOwnStep(step.move()) : 0);
    Progress.MarginError margins = Progress.MarginError.UNKNOWN;
    if (gap <= promising * convergence.allowedExcess(sizes) && error <= convergence.goal()) {
      promising = Math.min(promising, gap / convergence.allowedExcess(sizes)) / 2;
      margins =
          Progress.MarginError.estimated(
              Math.max(error, prove(step)), sizes.rounding(step.model()));
    }
    // Under L1 the gap hangs on one feature and swings, so a falling residual is progress too.
    boolean residualStays =
        residuals.isShownBy(Floats.dots(step.residual(), List.of(step.residual()))[0]);
    latest =
        progress(step.model(), sizes, margins, gaps.isShownBy(gap) && (hinge || residualStays));
    state = anderson.next(step.end(), step.residual());
    if (step.isLastOfItsMap() || (++rounds % HARD_EVERY == 0 && dual.gatherHardRows(step))) {
      anderson.forget();
    }
    return latest;
  }

  /**
   * One job, which raises the bound. Returns the error in a margin that the coefficients point to.
   */
  private double prove(DualProblem.Ascent step) {
    unproven = null;
    dual.askBound(step, bound -> lower = Math.max(lower, bound));
    if (hinge) {
      double[] lag = new double[1];
      dual.askLag(step, latest.sizes().marginUnit(), move -> lag[0] = move);
      design.data().finish("duality gap");
      return lag[0];
    }
    try (Evaluation at = objective.evaluate(step.model())) {
      return convergence.ofOwnStep(CoordinateCheck.largestRowMove(at));
    }
  }

  private Progress progress(
      double[] model, Yardstick sizes, Progress.MarginError margins, boolean stalled) {
    return new Progress(
        model,
        sizes,
        lower,
        sizes.value() - lower + sizes.noise(),
        margins,
        null,
        stalled ? Progress.State.STALLED : Progress.State.MOVING);
  }

  @Override
  public Progress finish() {
    if (unproven != null) {
      prove(unproven);
    }
    return progress(requireNonNull(latest.model()), latest.sizes(), latest.margins(), false);
  }

  @Override
  public void close() {
    dual.close();
  }
}
