package io.proxfit.solver.newton.method;

import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Yardstick;
import io.proxfit.problem.StopReason;
import org.jspecify.annotations.Nullable;

/**
 * The one verdict on a method's progress. A fit has converged when F is close to its optimum and
 * the margins have settled. F alone will not do: it can be all constant, or all one row's.
 *
 * @param isNarrow whether margins are held to the finer goal
 */
public record Convergence(Design design, double tolerance, boolean hasGap, boolean isNarrow) {
  /** What is only estimated must be this far within its goal. */
  public static final double SAFETY = 0.1;

  /** At the hinge's corner, rounding leaves slopes that are worth this part of F. */
  public static final double FINEST = 1e-9;

  /** The error in a margin, in units, that rounding the coefficients may make. */
  private static final double BLURRED = 1e-3;

  /** A model is narrow if an exact Newton round can take the whole of it. */
  public static Convergence of(Objective objective, double tolerance) {
    Design design = objective.design();
    return new Convergence(
        design,
        tolerance,
        DualityGap.exists(objective),
        objective.regularizer().structure() == null
            && Hessian.order(design, design.features()) <= Hessian.MAX_ORDER);
  }

  /** Why to stop at this model, or null to go on. */
  public @Nullable StopReason verdict(Progress at) {
    if (at.state() == Progress.State.SEPARATED) {
      return StopReason.SEPARABLE;
    }
    Progress.MarginError margins = at.margins();
    boolean settled =
        margins.bound() <= fineGoal()
            || (margins.estimate() <= goal() && at.excess() <= allowedExcess(at.sizes()));
    if (!settled || !isClose(at.sizes(), at.lower(), at.excess())) {
      return null;
    }
    // Huge coefficients that cancel spoil the margins, or cost heavy rows more than light ones
    // gain.
    return margins.rounding() <= BLURRED * Math.sqrt(design.ordinaryRow().weight())
        ? StopReason.TOLERANCE
        : StopReason.STALLED;
  }

  /** Whether F is within the tolerance. */
  public boolean isClose(Yardstick sizes, double lower, double excess) {
    return hasGap
        ? sizes.isProvenBy(lower, tolerance)
        : excess <= Math.max(SAFETY * tolerance * sizes.size(), sizes.noise());
  }

  /** An estimate of the margins' error counts once F is this close, for the sake of light rows. */
  public double allowedExcess(Yardstick sizes) {
    double allowed =
        tolerance * sizes.scaleFor(isNarrow ? design.faintestRow() : design.ordinaryRow());
    return hasGap ? allowed : Math.max(SAFETY * allowed, sizes.resolution());
  }

  /** For a bound on the margins' error. */
  public double fineGoal() {
    return CoordinateCheck.marginGoal(tolerance);
  }

  /** For an estimate of it: 0.05 by default, on a wide model. */
  public double goal() {
    return isNarrow ? fineGoal() : ofOwnStep(CoordinateCheck.allowed(tolerance));
  }

  /** The error that a coefficient's or a row's own step points to. Its neighbours hold it back. */
  public double ofOwnStep(double move) {
    return isNarrow ? move : 5 * move;
  }
}
