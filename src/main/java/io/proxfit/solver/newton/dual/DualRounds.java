package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.cluster.JobName;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.problem.Settings;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.Stall;
import io.proxfit.solver.Standing;
import io.proxfit.solver.Steadiness;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Fits a wide model by accelerated rounds on its dual. The driver holds the multipliers, so tasks
 * keep no state. A fit has converged when the gap is small against F and against an ordinary row's
 * loss, and no coefficient's own step would move a margin far; under the hinge, no row's own step.
 */
public final class DualRounds {
  /** The rounds in which the gap must halve. The hinge's other way is slow, so it gets more. */
  private static final int PATIENCE = 15;

  private static final int HINGE_PATIENCE = 40;

  /** A second pass saves about a sixth of the rounds. A third saves less than it costs. */
  private static final int USUAL_PASSES = 2;

  /** In so many rounds the other rows settle far enough for the hard ones to stand out. */
  private static final int HARD_EVERY = 5;

  private final Objective objective;
  private final Design design;
  private final Standing standing;
  private final Settings settings;
  private final boolean hinge;

  /** The estimate of the gap, as a part of the tolerance, at which a proof is worth a job. */
  private double promising = 1;

  /** The multipliers begin at zero, so the standing's model counts only while none is better. */
  public DualRounds(Objective objective, Settings settings, Standing standing) {
    this.objective = objective;
    this.settings = settings;
    this.standing = standing;
    design = objective.design();
    hinge = DualLoss.of(design) instanceof DualLoss.Hinge;
  }

  /** Whether the dual of a design's loss is known. */
  public static boolean knows(Design design) {
    return DualLoss.of(design) != null;
  }

  /** Why the rounds ended, or null if they gave up or reached a model at which to {@code leave}. */
  public @Nullable StopReason run(
      JobName name, Supplier<Evaluation> start, Predicate<double[]> leave) {
    int passes = Objects.requireNonNullElse(settings.tuning().localPasses(), USUAL_PASSES);
    StopReason reason;
    try (DualProblem dual = new DualProblem(objective, passes, settings.seed())) {
      try (Evaluation at = start.get()) {
        standing.offer(at.model(), at.exactValue());
      }
      design.data().jobs().finish("centring rows");
      reason = standing.spent();
      reason = reason == null ? ascend(dual, name, leave) : reason;
    }
    standing.end();
    return reason;
  }

  private @Nullable StopReason ascend(DualProblem dual, JobName name, Predicate<double[]> leave) {
    Anderson anderson = new Anderson(!hinge);
    double[] state = dual.origin(design.constantModel());
    Stall gaps = new Stall(hinge ? HINGE_PATIENCE : PATIENCE);
    Stall residuals = new Stall(PATIENCE);
    Steadiness steadiness = new Steadiness();
    while (true) {
      standing.beginRound(name);
      DualProblem.Ascent step = dual.ascend(state);
      boolean steady = steadiness.isShownBy(step.objective());
      standing.offer(step.model(), step.objective());
      double gap = Math.abs(step.objective() - step.estimate());

      boolean checked = isPromising(step, gap);
      if (checked && isProven(dual, step)) {
        return StopReason.TOLERANCE;
      }
      StopReason reason = standing.spent();
      // Under L1 the gap hangs on one feature and swings, so a falling residual is progress too.
      boolean residualStays = residuals.isShownBy(Dense.dot(step.residual(), step.residual()));
      boolean stalled = gaps.isShownBy(gap) && (hinge || residualStays);
      if (reason != null || stalled) {
        if (!checked) {
          dual.askBound(step, standing::raise);
          design.data().jobs().finish("duality gap");
        }
        return reason;
      }
      if (steady && leave.test(step.model())) {
        return null;
      }
      state = anderson.next(step.end(), step.residual());
      if (step.isLastOfItsMap()
          || (standing.rounds() % HARD_EVERY == 0 && dual.gatherHardRows(step))) {
        anderson.forget();
      }
    }
  }

  private boolean isPromising(DualProblem.Ascent step, double gap) {
    double tolerance = standing.tolerance();
    return gap <= promising * tolerance * Math.max(step.estimate(), design.negligible())
        && (!hinge || step.move() <= CoordinateCheck.allowed(tolerance));
  }

  /** One job: whether the model that a round began with is right. */
  private boolean isProven(DualProblem dual, DualProblem.Ascent step) {
    double tolerance = standing.tolerance();
    dual.askBound(step, standing::raise);
    try (Evaluation at = objective.evaluate(step.model())) {
      DualityGap certificate = standing.certificate(objective);
      boolean proven =
          hinge
              ? certificate.provesFor(at, tolerance, design.ordinaryRow())
              : certificate.provesModel(at, tolerance);
      if (proven) {
        standing.take(step.model(), at.exactValue());
      }
      double allowed = tolerance * at.size();
      promising = Math.min(promising, Math.abs(step.objective() - step.estimate()) / allowed) / 2;
      return proven;
    }
  }
}
