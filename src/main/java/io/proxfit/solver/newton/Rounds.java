package io.proxfit.solver.newton;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Seeds;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Settings;
import io.proxfit.solver.Steadiness;
import io.proxfit.solver.newton.quadratic.ClassShift;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.Target;
import io.proxfit.solver.newton.working.WorkingSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds each round's target, by the kind of round that {@link RoundPlanner} chooses. */
final class Rounds {
  /** A Newton step that promises less than this part of F is seldom followed by another. */
  private static final double LAST_PROMISE = 1e-8;

  /** A dense round on up to so many features costs little more than its jobs. */
  private static final int SMALL_SET = 500;

  private final Design design;
  private final Regularizer regularizer;
  private final Settings settings;
  private final RoundPlanner planner;
  private final RoundCosts costs;
  private final NewtonRound newton = new NewtonRound();
  private final HessianBatch batch;
  private final SparseRound sparse;
  private final WorkingSet working;
  private final LocalRound local;
  private final SecantRound secant;
  private final Steadiness steadiness = new Steadiness();
  private final Damping damping = new Damping();
  private final Map<String, Integer> counts = new TreeMap<>();
  private final boolean foreseesAll;
  private final boolean mayKeepWorkingSet;
  private RoundKind latest = RoundKind.NEWTON;
  private boolean newtonFits;
  private boolean insisting;

  /** Whether the model is near enough to the optimum for a matrix to last. */
  private boolean steady;

  /**
   * {@code steady} tells that other rounds have already found about the features that will stay.
   */
  Rounds(Objective objective, Settings settings, boolean steady) {
    this.steady = steady;
    working = new WorkingSet(objective);
    mayKeepWorkingSet =
        !StoppingRule.isNarrow(objective) && !RoundPlanner.choosesColumns(settings.tuning());
    design = objective.design();
    regularizer = objective.regularizer();
    this.settings = settings;
    planner = new RoundPlanner(objective, settings.tuning());
    costs = new RoundCosts(design);
    batch = new HessianBatch(objective);
    sparse = new SparseRound(objective);
    local = new LocalRound(settings.tuning().gamma());
    secant =
        new SecantRound(
            design,
            planner.beginsCoarse()
                ? new CoarseSpace(design, regularizer.net(), settings.seed())
                : null);
    newtonFits = fits(design.features());
    foreseesAll = newtonFits && isNewtonCheap() && costs.isWorthForeseeing(allFeatures());
    design.foresight().expect(foreseesAll && foresees() ? allFeatures() : null, null);
  }

  /** A batch that the user gives makes every matrix a sample. */
  private boolean foresees() {
    return settings.tuning().batchSize() == null;
  }

  /** Whether the first round needs no more than the gradient. */
  boolean beginsByGradient() {
    return planner.beginsCoarse();
  }

  /** Later evaluations serve no round. */
  void end() {
    working.close();
    design.foresight().expect(null, null);
  }

  Target next(Evaluation at, int round) {
    long seed = Seeds.mix(settings.seed(), round, 0);
    // Under a smooth penalty the diagonal is made on demand, since a secant round needs none.
    DiagonalModel early = regularizer.isSmooth() ? null : DiagonalModel.at(at, damping.amount());
    Supplier<DiagonalModel> diagonal =
        () -> early != null ? early : DiagonalModel.at(at, damping.amount());

    design.foresight().expect(null, null);
    Target target = bySparseNewton(at, diagonal);
    target = target != null ? target : byNewton(at, diagonal, seed);
    target = target != null ? target : byWorkingSet(at, diagonal);
    target = target != null ? target : byLightRound(at, diagonal, seed);
    counts.merge(latest.label, 1, Integer::sum);
    ClassShift.apply(at.objective(), target.model());
    return target;
  }

  private @Nullable Target bySparseNewton(Evaluation at, Supplier<DiagonalModel> diagonal) {
    double allowance = planner.sparseAllowance();
    Target target =
        !insisting && sparse.mayCost(allowance)
            ? sparse.target(at, diagonal.get(), allowance)
            : null;
    if (target != null) {
      latest = RoundKind.SPARSE_NEWTON;
      newtonFits = false;
    }
    return target;
  }

  private @Nullable Target byNewton(Evaluation at, Supplier<DiagonalModel> diagonal, long seed) {
    if (regularizer.isSmooth() && !fits(design.features())) {
      return null;
    }
    int[] features = regularizer.isSmooth() ? allFeatures() : diagonal.get().movingFeatures(at);
    newtonFits = fits(features.length);
    if (!newtonFits) {
      return null;
    }
    Long given = settings.tuning().batchSize();
    long rows =
        insisting
            ? design.rows()
            : given != null ? Math.min(given, design.rows()) : batch.rows(features);
    double cost = costs.ofNewton(features, rows, regularizer.isSmooth());
    if (!insisting && !planner.isNewtonWorth(cost)) {
      return null;
    }
    if (!insisting
        && !working.isCreeping()
        && mayKeepWorkingSet
        && working.isPossible()
        && (working.isBegun()
            || (features.length > SMALL_SET && costs.ofWorkingSet(features) < cost))) {
      steady = true;
      return null;
    }
    latest = RoundKind.NEWTON;
    boolean undamped = damping.amount() == Damping.LEAST;
    Target target =
        newton.target(at, features, diagonal.get(), undamped, insisting, sample(at, rows, seed));
    if (rows == design.rows() && foresees() && costs.isWorthForeseeing(features)) {
      boolean last = at.promise(target.model()) <= LAST_PROMISE * at.scale();
      design
          .foresight()
          .expect(last ? null : foreseesAll ? allFeatures() : features, at.shipment());
    }
    return target;
  }

  private @Nullable Target byWorkingSet(Evaluation at, Supplier<DiagonalModel> diagonal) {
    if (!steady || !mayKeepWorkingSet || !working.isPossible()) {
      return null;
    }
    DiagonalModel rough = diagonal.get();
    double[] target =
        working.isBegun() || planner.isWorkingSetWorth(costs.ofWorkingSet(rough.movingFeatures(at)))
            ? working.target(
                at, rough.gradient(), rough.curvature(), rough.trial(), rough.restraint())
            : null;
    if (target == null) {
      return null;
    }
    latest = RoundKind.WORKING_SET;
    planner.spendRound();
    return new Target(at.withIntercepts(target, 1), Target.Kind.PARTIAL_NEWTON);
  }

  private Target byLightRound(Evaluation at, Supplier<DiagonalModel> diagonal, long seed) {
    latest = planner.chooseLight(at);
    long rows = requireNonNullElse(settings.tuning().batchSize(), design.rows());
    return switch (latest) {
      case COLUMNS ->
          local.byColumns(at, diagonal.get(), planner.passes(latest), sample(at, rows, seed), seed);
      case ROWS -> local.byRows(at, diagonal.get(), planner.passes(latest));
      default ->
          regularizer.isSmooth() ? secant.smoothTarget(at) : secant.target(at, diagonal.get());
    };
  }

  private CurvatureSample sample(Evaluation at, long rows, long seed) {
    return rows >= design.rows()
        ? CurvatureSample.ALL
        : CurvatureSample.of(
            rows, IntStream.range(0, design.outputs()).mapToDouble(at::rowCurvature).sum(), seed);
  }

  private int[] allFeatures() {
    return IntStream.range(0, design.features()).toArray();
  }

  private boolean fits(int features) {
    return Hessian.order(design, features) <= Hessian.MAX_ORDER;
  }

  /** Learns from a step. Returns whether a failed one is worth another try with more damping. */
  boolean learn(Evaluation from, Step step) {

    steady |= steadiness.isShownBy(step.end().value() - design.floor());
    if (latest == RoundKind.NEWTON) {
      batch.learn(from, step);
    } else if (!latest.gathersHessian()) {
      planner.learn(latest, from, step);
    }
    if (latest == RoundKind.SECANT) {
      secant.learn(from, step);
    } else if (!latest.gathersHessian()) {
      secant.forget();
    }
    return damping.learn(latest, step);
  }

  /** Whether a Newton round on the whole of a narrow model is worth its cost by now. */
  boolean isNewtonCheap() {
    return planner.isNewtonWorth(costs.ofNewton(allFeatures(), design.rows(), true));
  }

  /** Whether the rounds of a wide model are Newton rounds on the whole of it by now. */
  boolean isFactorising() {
    return sparse.isAdopted();
  }

  /** Makes all later rounds exact Newton rounds, if that is possible and not yet so. */
  boolean insistOnNewton() {
    boolean changed = newtonFits && !insisting;
    insisting |= changed;
    return changed;
  }

  /** The rounds so far, by their kinds' labels. */
  Map<String, Integer> counts() {
    return counts;
  }
}
