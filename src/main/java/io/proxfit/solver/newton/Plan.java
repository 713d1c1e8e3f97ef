package io.proxfit.solver.newton;

import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.GAMMA;
import static java.util.Objects.requireNonNull;

import io.proxfit.loss.LossShape;
import io.proxfit.objective.Design;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.penalty.Regularizer;
import io.proxfit.solver.newton.dual.DualMethod;
import io.proxfit.solver.newton.dual.InteriorMethod;
import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Convergence;
import io.proxfit.solver.newton.method.Costs;
import io.proxfit.solver.newton.method.DenseBlock;
import io.proxfit.solver.newton.method.Kind;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.secant.LocalSolves;
import io.proxfit.solver.newton.sliced.SlicedMethod;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each round's kind, by the first of its rules that applies. It has no state, and knows
 * only the problem's shape, the {@link Costs} and the progress so far.
 */
final class Plan {
  /** What an interior-point method may need. Within fewer rounds, others get further. */
  static final int INTERIOR_ROUNDS = 40;

  /**
   * What rounds keep on the driver: so much, and so much more for each coefficient or multiplier.
   */
  private static final long DRIVER_BYTES = 300L << 20;

  private static final long DRIVER_BYTES_EACH = 350;

  /**
   * From this width on, the driver's part of a round takes seconds, which no executor can share.
   */
  private static final int SLICED_FROM = 8_000_000;

  /** The rounds of a usual fit by gradients, and by Newton's method. */
  private static final double GRADIENT_ROUNDS = 25;

  private static final double NEWTON_ROUNDS = 5;

  /** A block that has all features saves about so many rounds. */
  private static final double BLOCK_SAVES = 10;

  /** Local solves pay where a row has more frequent features than this that no block can afford. */
  private static final double UNCOVERED = 10;

  private final Objective objective;
  private final Design design;
  private final Regularizer regularizer;
  private final Convergence convergence;
  private final Costs costs;
  private final boolean wantsLocal;
  private final boolean hurried;
  private final @Nullable Kind given;

  /**
   * {@code hurried} tells that the budget has no more than {@link #INTERIOR_ROUNDS} left. A {@code
   * given} kind overrides the rules.
   */
  Plan(
      Objective objective,
      Settings settings,
      Convergence convergence,
      Costs costs,
      boolean hurried,
      @Nullable Kind given) {
    this.given = given;
    this.objective = objective;
    this.convergence = convergence;
    this.costs = costs;
    this.hurried = hurried;
    design = objective.design();
    regularizer = objective.regularizer();
    wantsLocal = settings.has(BATCH_SIZE) || settings.has(GAMMA);
  }

  /**
   * Null if every kind that suits the problem has stalled. {@code at} is null before the first job.
   */
  @Nullable Choice next(Ledger ledger, @Nullable Progress at) {
    if (given != null) {
      return ledger.allows(given) ? choice(given, ledger, "it was asked for") : null;
    }
    Choice interior = interior(ledger);
    if (interior != null) {
      return interior;
    }
    Choice latest = ledger.latest();
    if (latest != null && !latest.kind().isPrimal()) {
      if (ledger.allows(latest.kind())) {
        return latest;
      }
      if (!fitsDriver(design.size())) {
        return null;
      }
    }
    Choice opening = latest == null ? opening(ledger, at) : null;
    return opening != null ? opening : primal(ledger, at);
  }

  /** What a round of a kind that gathers no Hessian costs. */
  double cost(Kind kind) {
    return kind != Kind.LOCAL && regularizer.structure() == null
        ? costs.ofGradient()
        : costs.ofLocal(LocalSolves.USUAL_PASSES);
  }

  /**
   * A matrix may cost what it is likely to save, and all rounds so far. So a hard problem gets a
   * better one.
   */
  private Choice choice(Kind kind, Ledger ledger, String reason) {
    return new Choice(kind, BLOCK_SAVES * costs.ofGradient() + ledger.spent(), false, reason);
  }

  /** Null unless it is an interior-point method's turn. */
  private @Nullable Choice interior(Ledger ledger) {
    if (!hasInterior() || !ledger.allows(Kind.INTERIOR)) {
      return null;
    }
    boolean affordable =
        convergence.isNarrow()
            ? (ledger.latest() == null || ledger.isAt(Kind.INTERIOR)) && affordsGram()
            : ledger.spent()
                >= Math.max(
                    GRADIENT_ROUNDS * costs.ofGradient(), NEWTON_ROUNDS * costs.ofSparseHessian());
    return affordable
        ? choice(
            Kind.INTERIOR, ledger, "the hinge has no curvature, and its Gram matrix is affordable")
        : null;
  }

  private boolean affordsGram() {
    return costs.ofNewton(all(), true) <= NEWTON_ROUNDS * GRADIENT_ROUNDS * costs.ofGradient();
  }

  private boolean hasInterior() {
    // Without a gap, only a dense matrix can be trusted to show every direction.
    return !hurried
        && !wantsLocal
        && design.size() > 0
        && InteriorMethod.knows(objective)
        && (convergence.hasGap() || convergence.isNarrow());
  }

  /** The methods that keep their own state, and so can only begin a fit. Null if none suits it. */
  private @Nullable Choice opening(Ledger ledger, @Nullable Progress at) {
    if (wantsLocal || design.size() == 0) {
      return null;
    }
    if (SlicedMethod.knows(objective)) {
      int asked = SlicedMethod.asked(design);
      if (asked < 0 ? design.size() >= SLICED_FROM || !fitsDriver(design.size()) : asked > 0) {
        return choice(
            Kind.SLICED,
            ledger,
            asked > 0 ? "slices were asked for" : "the model is too wide for the driver");
      }
    }
    if (!DualMethod.knows(objective)) {
      return null;
    }
    if (!fitsDriver(design.size() + design.rows() * design.outputs())) {
      return null;
    }
    if (design.loss().hasCorner()) {
      return hurried && convergence.isNarrow() && affordsGram()
          ? null
          : choice(
              Kind.DUAL, ledger, "the hinge has no curvature, and its Gram matrix costs too much");
    }
    // Under L1 only the first gradient tells which features matter.
    double effective =
        convergence.isNarrow() || (at == null && !regularizer.isSmooth())
            ? 0
            : effectiveFeatures(active(at));
    return effective > design.rows()
        ? choice(
            Kind.DUAL,
            ledger,
            String.format(
                Locale.ROOT,
                "the problem is underdetermined, with about %,.0f effective features in %,d rows",
                effective,
                design.rows()))
        : null;
  }

  /** The trace of the hat matrix, if some features were uncorrelated and all rows evenly curved. */
  private double effectiveFeatures(int[] features) {
    double curvature = design.usualCurvature();
    return Arrays.stream(features)
        .mapToDouble(
            j -> 1 / (1 + regularizer.net().l2(j) / (curvature * design.coordinates().spread(j))))
        .sum();
  }

  private @Nullable Choice primal(Ledger ledger, @Nullable Progress at) {
    int[] active = active(at);
    boolean stalled =
        at != null
            && at.state() == Progress.State.STALLED
            && ledger.latest() != null
            && ledger.latest().kind().isPrimal();
    if (Hessian.order(design, active.length) <= Hessian.MAX_ORDER
        && ledger.allows(Kind.NEWTON)
        && !ledger.isAt(Kind.SPARSE_NEWTON)) {
      Choice newton = newton(ledger, at, active, stalled);
      if (newton != null) {
        return newton;
      }
    }
    if (stalled && requireNonNull(ledger.latest()).kind().gathersHessian()) {
      return null;
    }
    if (regularizer.structure() == null
        && !convergence.isNarrow()
        && ledger.allows(Kind.SPARSE_NEWTON)
        && (!hasInterior() || ledger.hasStalled(Kind.INTERIOR))) {
      // An easy fit is over before then. Whether there is a sparse factor takes a job to find out.
      double cost = Math.max(costs.ofGradient(), costs.ofSparseHessian());
      boolean due = ledger.spent() >= (stalled ? 1 : NEWTON_ROUNDS) * cost;
      if (due || ledger.isAt(Kind.SPARSE_NEWTON)) {
        return choice(
            Kind.SPARSE_NEWTON,
            ledger,
            "lighter rounds have cost as much as a sparse factor of the Hessian may");
      }
    }
    return quasiNewton(ledger, active, stalled);
  }

  private @Nullable Choice newton(
      Ledger ledger, @Nullable Progress at, int[] active, boolean stalled) {
    boolean once = design.loss().shape() == LossShape.QUADRATIC && regularizer.isSmooth();
    double cost = (once ? 1 : NEWTON_ROUNDS) * costs.ofNewton(active, regularizer.isSmooth());
    boolean cheap = cost <= Math.max(GRADIENT_ROUNDS * costs.ofGradient(), ledger.spent());
    boolean close =
        at != null
            && convergence.isNarrow()
            && convergence.isClose(at.sizes(), at.lower(), at.excess());
    Choice latest = ledger.latest();
    if (latest != null && latest.exact()) {
      return latest;
    }
    if (stalled || (close && (cheap || !convergence.hasGap()))) {
      return new Choice(
          Kind.NEWTON,
          0,
          true,
          stalled ? "other steps have stalled" : "F is close, and exact steps settle the margins");
    }
    return cheap
        ? choice(Kind.NEWTON, ledger, "the Hessian costs less than the rounds that it saves")
        : null;
  }

  private @Nullable Choice quasiNewton(Ledger ledger, int[] active, boolean stalled) {
    Choice block =
        choice(
            Kind.BLOCK, ledger, "the whole Hessian costs more than the rounds that it would save");
    if (regularizer.structure() == null && ledger.allows(Kind.LOCAL)) {
      if (wantsLocal || (stalled && !ledger.allows(Kind.BLOCK))) {
        return choice(
            Kind.LOCAL,
            ledger,
            wantsLocal ? "their settings were given" : "other steps have stalled");
      }
      boolean opens = ledger.latest() == null || (ledger.isAt(Kind.LOCAL) && !ledger.isSlow());
      if (opens && !design.loss().isCoupled() && escapesBlock(active, block.allowance())) {
        return choice(Kind.LOCAL, ledger, "more features go together than a block could hold");
      }
    }
    return ledger.allows(Kind.BLOCK) ? block : null;
  }

  /** Whether no matrix of all that matter is affordable, and a partial one would miss much. */
  private boolean escapesBlock(int[] active, double allowance) {
    IntToDoubleFunction frequency = design.coordinates()::frequency;
    int[] frequent = DenseBlock.ranked(Arrays.stream(active), frequency);
    if (DenseBlock.within(allowance, design, costs, frequent, frequency).features().length
        == active.length) {
      return false;
    }
    if (!regularizer.isSmooth()) {
      return design.outputs() > 1 || costs.ofWorkingSet(active) > allowance;
    }
    int covered =
        DenseBlock.within(DenseBlock.PARTIAL * allowance, design, costs, frequent, frequency)
            .features()
            .length;
    return Arrays.stream(frequent).skip(covered).mapToDouble(frequency).sum() > UNCOVERED;
  }

  private int[] active(@Nullable Progress at) {
    return at == null || at.active() == null ? all() : at.active();
  }

  private int[] all() {
    return IntStream.range(0, design.features()).toArray();
  }

  private static boolean fitsDriver(long numbers) {
    return DRIVER_BYTES + DRIVER_BYTES_EACH * numbers <= Runtime.getRuntime().maxMemory();
  }
}
