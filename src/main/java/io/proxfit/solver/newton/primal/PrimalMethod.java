package io.proxfit.solver.newton.primal;

import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.GAMMA;
import static io.proxfit.option.SolverOptions.LOCAL_PASSES;

import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Seeds;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.objective.ProximalStep;
import io.proxfit.option.Settings;
import io.proxfit.penalty.Regularizer;
import io.proxfit.solver.newton.method.Brief;
import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Convergence;
import io.proxfit.solver.newton.method.Costs;
import io.proxfit.solver.newton.method.Kind;
import io.proxfit.solver.newton.method.Method;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.method.Series;
import io.proxfit.solver.newton.quadratic.ClassShift;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.StepSearch;
import io.proxfit.solver.newton.search.Target;
import io.proxfit.solver.newton.secant.Lbfgs;
import io.proxfit.solver.newton.secant.LocalSolves;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Each round finds a target by minimising a quadratic model of F, and steps towards it. */
public final class PrimalMethod implements Method {
  /** A Newton step that predicts less than this part of F is seldom followed by another. */
  private static final double LAST_DECREASE = 1e-8;

  /** A matrix that costs no more than so many jobs is gathered on the chance that it is needed. */
  private static final double PREFETCH_JOBS = 3;

  /** The rounds after which a wide fit that is known to be separable may be given up. */
  private static final int HOPELESS = 60;

  private final Design design;
  private final Regularizer regularizer;
  private final Settings settings;
  private final Convergence convergence;
  private final Costs costs;
  private final Separation separation;
  private final Smoothing smoothing;
  private final DualityGap gap;
  private final Evidence evidence;
  private final Damping damping = new Damping();
  private final NewtonRound newton = new NewtonRound();
  private final SparseRound sparse = new SparseRound();
  private final Lbfgs lbfgs;

  private Evaluation at;
  private Choice latest;
  private int rounds;

  /** Whether the model came from a proximal operator, so that its zeros are exact. */
  private boolean sharp = true;

  /** One job, at the start. {@code first} is the plan for the first round. */
  public PrimalMethod(Brief brief, Separation separation, Choice first) {
    Objective exact = brief.objective();
    design = exact.design();
    regularizer = exact.regularizer();
    settings = brief.settings();
    convergence = brief.convergence();
    costs = brief.costs();
    lbfgs = new Lbfgs(costs);
    this.separation = separation;
    latest = first;
    smoothing = new Smoothing(exact, convergence);
    if (first.kind() == Kind.NEWTON) {
      prefetch(null);
    }
    at = smoothing.first(ClassShift.apply(exact, brief.model().clone()), brief.isWarm());
    Evaluation.requireFinite(at.value());
    gap = new DualityGap(at.objective());
    gap.learnBound(brief.lower());
    evidence = new Evidence(convergence, gap, separation);
    evidence.restart(at);
  }

  @Override
  public Progress start() {
    return progress(Progress.State.MOVING);
  }

  @Override
  public Progress step(Choice choice) {
    if (choice.kind() != latest.kind() || choice.exact() != latest.exact()) {
      evidence.bePatient();
    }
    latest = choice;
    design.prefetch().expect(null);
    Target target = target(choice, Seeds.mix(settings.seed(), rounds, 0));
    if (target == null) {
      return progress(Progress.State.DECLINED);
    }
    rounds++;
    ClassShift.apply(at.objective(), target.model());
    double predicted = Math.max(0, at.predictedDecrease(target.model()));
    if (separation.isShownBy(at, target, predicted)) {
      return progress(Progress.State.SEPARATED);
    }
    boolean stuck = !advance(target, predicted);
    if (smoothing.shouldNarrow(at, predicted)) {
      at = smoothing.narrow(at);
      evidence.restart(at);
      lbfgs.forget();

      sharp = false;
      stuck = false;
    }
    Progress progress =
        progress(
            stuck || evidence.isIdle() || isHopeless()
                ? Progress.State.STALLED
                : Progress.State.MOVING);
    boolean adrift =
        progress.margins().bound() <= convergence.fineGoal() && separation.isAdrift(target);
    return adrift ? progress.with(Progress.State.SEPARATED) : progress;
  }

  /** With much separation, the other coefficients of a wide model would never be seen to settle. */
  private boolean isHopeless() {
    Series gains = evidence.gains();
    return !convergence.isNarrow()
        && gains.size() >= HOPELESS
        && gains.rate() > Convergence.SAFETY
        && !separation.oneSided().isEmpty();
  }

  /** Steps towards a target. Returns false if that failed, and more damping would not help. */
  private boolean advance(Target target, double predicted) {
    Evaluation from = at;
    Objective objective = from.objective();

    Map<Long, Double> moves = new HashMap<>();
    Step step =
        new StepSearch(
                from,
                target,
                predicted,
                model -> {
                  design.askMove(
                      from.shipment(),
                      model,
                      from.marginUnit(),
                      move -> moves.put(model.id(), move));
                  return objective.evaluate(model, from);
                })
            .run();
    design.prefetch().follow(null);
    at = step.end();
    if (target.isQuasiNewton()) {
      lbfgs.learn(from, step);
    } else {
      lbfgs.forget();
    }
    evidence.learn(from, target, step, predicted, moves.getOrDefault(at.shipment().id(), 0.0));
    if (at != from) {
      from.close();
      sharp = target.isSharp() && step.isPlain();
    }

    return damping.learn(latest.kind(), step) || step.length() > 0;
  }

  /** Null if its matrix costs too much. */
  private @Nullable Target target(Choice choice, long seed) {

    DiagonalModel diagonal = DiagonalModel.at(at, damping.amount());

    long rows = choice.exact() ? design.rows() : settings.get(BATCH_SIZE, design.rows());
    CurvatureSample sample = at.sample((double) rows, seed);
    return switch (choice.kind()) {
      case NEWTON -> byNewton(diagonal, choice.exact(), sample);
      case SPARSE_NEWTON -> sparse.target(at, diagonal, choice.allowance());
      case LOCAL ->
          lbfgs.byLocalSolves(
              at,
              new LocalSolves(
                  diagonal,
                  settings.get(GAMMA, LocalSolves.USUAL_CAUTION),
                  settings.get(LOCAL_PASSES, LocalSolves.USUAL_PASSES),
                  sample,
                  seed));
      default -> lbfgs.byBlock(at, diagonal, choice.allowance(), seed);
    };
  }

  private @Nullable Target byNewton(DiagonalModel diagonal, boolean exact, CurvatureSample sample) {
    int[] features =
        regularizer.isSmooth()
            ? IntStream.range(0, design.features()).toArray()
            : diagonal.movingFeatures(at);
    if (Hessian.order(design, features.length) > Hessian.MAX_ORDER) {
      return null;
    }
    Target target =
        newton.target(
            at, features, diagonal, damping.amount() == DiagonalModel.LEAST_DAMPING, exact, sample);
    design.prefetch().follow(at.shipment());
    if (at.predictedDecrease(target.model()) > LAST_DECREASE * at.scale()) {
      prefetch(features);
    }
    return target;
  }

  /**
   * Has evaluations bring the Hessian of all features if that is cheap, and else perhaps that of
   * some.
   */
  private void prefetch(int @Nullable [] some) {
    Stream.of(IntStream.range(0, design.features()).toArray(), some)
        .filter(features -> features != null && !settings.has(BATCH_SIZE))
        .filter(features -> Hessian.order(design, features.length) <= Hessian.MAX_ORDER)
        .filter(features -> costs.ofHessian(features) <= PREFETCH_JOBS * costs.ofJob())
        .findFirst()
        .ifPresent(design.prefetch()::expect);
  }

  private Progress progress(Progress.State state) {
    return evidence.at(
        at,
        smoothing.isTooWide(at),
        active(),
        separation.isComplete(at) ? Progress.State.SEPARATED : state);
  }

  /** Without a structure this needs no curvature, and so no job. */
  private int[] active() {
    if (regularizer.structure() != null) {
      return DiagonalModel.at(at, damping.amount()).movingFeatures(at);
    }
    double[] model = at.model();
    double[] gradient = at.reducedGradient();
    BitSet active = new BitSet();
    active.set(0, regularizer.isSmooth() ? design.features() : 0);
    for (int i = 0; i < gradient.length && !regularizer.isSmooth(); i++) {
      if (model[i] != 0 || regularizer.net().steepest(i, 0, gradient[i]) != 0) {
        active.set(i % design.features());
      }
    }
    return active.stream().toArray();
  }

  @Override
  public Progress finish() {
    design.prefetch().expect(null);
    design.prefetch().follow(null);
    if (!sharp && !regularizer.isSmooth()) {
      at = ProximalStep.apply(at);
      sharp = true;
    }
    if (!gap.proves(at, convergence.tolerance())) {
      gap.learn(at, Double.POSITIVE_INFINITY);
    }
    return new Progress(
        at.model(),
        at.yardstick(),
        gap.lower(),
        gap.excess(at),
        Progress.MarginError.UNKNOWN,
        null,
        Progress.State.MOVING);
  }

  @Override
  public void close() {
    design.prefetch().expect(null);
    lbfgs.close();
    at.close();
  }
}
