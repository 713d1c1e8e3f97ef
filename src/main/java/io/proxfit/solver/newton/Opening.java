package io.proxfit.solver.newton;

import io.proxfit.cluster.FeatureRanges;
import io.proxfit.loss.HingeLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.problem.Tuning;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.newton.dual.DualRounds;
import io.proxfit.solver.newton.sliced.SlicedRounds;
import io.proxfit.solver.newton.working.WorkingSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * How a fit begins. Rounds that keep multipliers take one job each and need no search, but each
 * suits only some problems. If they do not finish, rounds on the model itself take over.
 */
enum Opening {
  /** With rounds on the model itself, as {@link RoundPlanner} chooses them. */
  PRIMAL,

  /**
   * For a wide model in which more features matter than there are rows, which are then nearly
   * independent.
   */
  DUAL,

  /** For a narrow hinge loss under L2. */
  INTERIOR,
  /** With secant rounds that keep to an orthant, for a wide model of many rows under L1. */
  SECANT,
  /** The same with the model on the executors, for one that is too wide for the driver. */
  SLICED;

  /** What the other rounds keep on the driver: so much, and so much more for each coefficient. */
  private static final long DRIVER_BYTES = 300L << 20;

  private static final long DRIVER_BYTES_EACH = 350;

  /**
   * From this width on, the driver's part of a round takes seconds, which no executor can share.
   */
  private static final int SLICED_FROM = 8_000_000;

  /** Anderson's acceleration keeps ten times a round's numbers on the driver. */
  private static final int MAX_DUAL_NUMBERS = 4_000_000;

  /** Under L1, local solves on so few shares see enough of the rows to beat dual rounds. */
  private static final int FEW_SHARES = 2;

  /** What an interior-point method may need. Within fewer rounds, envelopes get further. */
  private static final long INTERIOR_ROUNDS = 40;

  /** Envelopes take at least this many light rounds for each round of an interior-point method. */
  private static final double INTERIOR_SAVES = 30;

  /**
   * All of the others need a penalty on every coefficient. The evaluation of the start is asked for
   * only where it decides.
   */
  static Opening of(
      Objective objective,
      Tuning tuning,
      FitMonitor monitor,
      boolean warm,
      Supplier<Evaluation> start) {
    Design design = objective.design();
    ElasticNet net = objective.regularizer().net();
    if (suitsSlices(objective, tuning)) {
      return SLICED;
    }
    if (objective.regularizer().structure() != null
        || net.lower() != null
        || net.upper() != null
        || design.size() == 0
        || RoundPlanner.choosesColumns(tuning)
        || IntStream.range(0, design.features()).anyMatch(j -> net.l1(j) + net.l2(j) == 0)) {
      return PRIMAL;
    }
    boolean wide = !StoppingRule.isNarrow(objective);
    long numbers =
        2 * design.rows() * design.outputs() + (net.isSmooth() ? 1L : 3L) * design.size();
    boolean few = design.rows() <= design.features() && numbers <= MAX_DUAL_NUMBERS;
    if (design.loss().pointwise() instanceof HingeLoss) {
      if (!net.isSmooth()) {
        return PRIMAL;
      }
      return wide ? (few ? DUAL : PRIMAL) : suitsInterior(design, monitor) ? INTERIOR : PRIMAL;
    }
    if (wide
        && !few
        && !net.isSmooth()
        && CoarseSpace.suits(design)
        && SlicedRounds.knows(objective)) {
      return SECANT;
    }
    if (!wide || !few || warm || !DualRounds.knows(design)) {
      return PRIMAL;
    }
    boolean crowded =
        net.isSmooth()
            ? Conditioning.isUnderdetermined(objective)
            : design.data().partitions() > FEW_SHARES && isCrowded(start.get());
    return crowded ? DUAL : PRIMAL;
  }

  private static boolean suitsSlices(Objective objective, Tuning tuning) {
    Design design = objective.design();
    int asked = FeatureRanges.asked(design.data().blocks().context());
    return design.data().ranges() != null
        && SlicedRounds.knows(objective)
        && !RoundPlanner.choosesColumns(tuning)
        && (asked < 0 ? design.size() >= SLICED_FROM || !fitsDriver(design) : asked > 0);
  }

  /** Whether the driver has the memory for rounds on the model itself. */
  static boolean fitsDriver(Design design) {
    return DRIVER_BYTES + DRIVER_BYTES_EACH * design.size() <= Runtime.getRuntime().maxMemory();
  }

  /** Whether more features would leave zero under L1 than there are rows. */
  private static boolean isCrowded(Evaluation at) {
    Design design = at.objective().design();
    return Double.isFinite(at.value())
        && DiagonalModel.at(at, Damping.LEAST).movingFeatures(at).length > design.rows();
  }

  private static boolean suitsInterior(Design design, FitMonitor monitor) {
    long end = monitor.origin().round() + INTERIOR_ROUNDS;
    if (monitor.spent(end, end * design.rows()) != null) {
      return false;
    }
    RoundCosts costs = new RoundCosts(design);
    int[] all = IntStream.range(0, design.features()).toArray();
    return costs.ofNewton(all, design.rows(), true) <= INTERIOR_SAVES * costs.ofUsualRound();
  }

  /** Whether a model under L1 has so few features that Newton rounds are cheaper. */
  static Predicate<double[]> leavesForNewton(Objective objective, Tuning tuning) {
    Design design = objective.design();
    RoundCosts costs = new RoundCosts(design);
    RoundPlanner planner = new RoundPlanner(objective, tuning);
    // With L2 the gap falls as fast as the distance, and these rounds prove it sooner.
    boolean sparse =
        objective.regularizer().net().l2() == 0 && new WorkingSet(objective).isPossible();
    return model -> {
      if (objective.regularizer().isSmooth()) {
        return false;
      }
      int[] used =
          IntStream.range(0, design.size())
              .filter(i -> model[i] != 0)
              .map(i -> i % design.features())
              .sorted()
              .distinct()
              .toArray();
      boolean dense =
          Hessian.order(design, used.length) <= Hessian.MAX_ORDER
              && planner.isNewtonWorth(costs.ofNewton(used, design.rows(), false));
      return used.length > 0
          && (dense || (sparse && planner.isWorkingSetWorth(costs.ofWorkingSet(used))));
    };
  }
}
