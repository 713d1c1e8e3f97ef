package io.proxfit.solver.newton.dual;

import static io.proxfit.solver.newton.dual.InteriorShare.CENTRING;
import static io.proxfit.solver.newton.dual.InteriorShare.NEGATIVE;
import static io.proxfit.solver.newton.dual.InteriorShare.PLAIN;
import static io.proxfit.solver.newton.dual.InteriorShare.POSITIVE;
import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.algebra.SparseFactor;
import io.proxfit.local.Gram;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Yardstick;
import io.proxfit.solver.newton.dual.InteriorShare.Answer;
import io.proxfit.solver.newton.dual.InteriorShare.Stage;
import io.proxfit.solver.newton.method.Brief;
import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Convergence;
import io.proxfit.solver.newton.method.Method;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.method.Stall;
import io.proxfit.solver.newton.quadratic.InverseHessian;
import io.proxfit.solver.newton.quadratic.SparseHessian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A primal-dual interior-point method for the hinge loss, at one job and one Gram matrix a round,
 * which for a wide model is sparse. A warm start is tried as the path's end, and the path is
 * followed from its beginning if the model does not stay there.
 */
public final class InteriorMethod implements Method {
  /** A round aims at this part of the present μ. Less leaves many rows behind. */
  private static final double AIM = 0.25;

  /** The rounds in which the gap must halve. */
  private static final int PATIENCE = 10;

  /** Each costs a job. Separable rows under a faint penalty need this many. */
  private static final int MAX_HALVINGS = 6;

  /** Margins near their end about halve their way in each round; this allows for slower ones. */
  private static final double REMAINING = 3;

  /** A model that is optimal has no margin moved by this much. */
  private static final double STAYS = 1e-3;

  /**
   * Without a penalty many models can be optimal. L2 that vanishes with μ keeps the path finite. It
   * costs less than μ, and half of that where the terms of a margin have this square.
   */
  private static final double LEASH = 100;

  /** An envelope of this width curves the rows of the constant model alike. */
  private static final double WIDE = 1e3;

  private final Objective objective;
  private final Convergence convergence;
  private final Design design;
  private final double allowance;
  private final @Nullable SparseHessian sparse;
  private final List<Stage> stages = new ArrayList<>();

  private Stall stall = new Stall(PATIENCE);
  private boolean onTrial;
  private double lower;
  private double[] gram = new double[0];
  private Answer answer;
  private Progress latest;

  /** One job. Without a penalty, {@link #start} takes a few more. */
  public InteriorMethod(Brief brief, Choice choice) {
    objective = brief.objective();
    design = objective.design();
    convergence = brief.convergence();
    lower = brief.lower();
    allowance = choice.allowance();
    sparse = convergence.isNarrow() ? null : new SparseHessian();
    onTrial = brief.isWarm();
    // The hinge's own scale of margins is 1, and a fit ends with μ two digits below its tolerance.
    answer =
        onTrial
            ? visit(brief.model(), Math.max(1e-14, convergence.tolerance() / 100))
            : visit(design.constantModel(), 1);
    latest = measure();
    Evaluation.requireFinite(latest.value());
  }

  /** Whether it is the hinge, with L2 on every feature or with no penalty and no bounds. */
  public static boolean knows(Objective objective) {
    Design design = objective.design();
    return design.loss().hasCorner()
        && (DualMethod.knows(objective)
            || (design.outputs() == 1
                && design.loss().dual() != null
                && objective.regularizer().isAbsent()));
  }

  @Override
  public Progress start() {
    Yardstick sizes = latest.sizes();
    boolean tooFine = convergence.allowedExcess(sizes) < Convergence.FINEST * sizes.size();
    boolean unsuited =
        sparse != null
            ? sparse.factor(allowance) == null
            : isFree() && (tooFine || isIllConditioned());
    return unsuited ? latest.with(Progress.State.DECLINED) : latest;
  }

  @Override
  public Progress step(Choice choice) {
    if (onTrial && hasFailed()) {
      onTrial = false;
      stall = new Stall(PATIENCE);
      close();
      answer = visit(design.constantModel(), 1);
    } else {
      // On the path the gap is 2μ. Rows that were held short of a bound leave it larger.
      // A model on trial has multipliers that only its next round makes worth a bound.
      double aim = onTrial ? 0 : AIM * latest.excess() / 2;
      // Without a penalty the gap is a generous estimate, which may hold μ but not raise it.
      aim = isFree() ? Math.min(aim / 3, stages.get(stages.size() - 1).barrier()) : aim;
      answer = follow(Math.max(aim, AIM * answer.friction()));
    }
    latest = measure();
    return onTrial ? latest.with(Progress.State.MOVING) : latest;
  }

  /**
   * Newton's step, halved for as long as it adds friction by throwing rows across their corners.
   */
  private Answer follow(double barrier) {
    double[] from = requireNonNull(latest.model());
    double[] step = step(from, barrier);
    for (int halvings = 0; ; halvings++) {
      double[] model = from.clone();
      Dense.add(Math.scalb(1.0, -halvings), step, model);
      Answer reached = visit(model, barrier);
      if (onTrial
          || halvings == MAX_HALVINGS
          || reached.friction() <= Math.max(answer.friction(), barrier)) {
        return reached;
      }
      stages.remove(stages.size() - 1).model().close();
    }
  }

  private boolean hasFailed() {
    return latest.state() == Progress.State.STALLED
        || (stages.size() > 1 && !(answer.move() <= STAYS));
  }

  private Answer visit(double[] model, double barrier) {
    stages.add(new Stage(design.ship(model), barrier));
    InteriorShare share = new InteriorShare(List.copyOf(stages), isFree());
    if (sparse == null) {
      design.later(
          shard -> Gram.weighted(shard, share.curvatures(shard)),
          Sum::plus,
          Gram.triangle(design.size()),
          sum -> gram = sum.scalars());
    } else {
      double[][] none = new double[0][];
      sparse.ask(
          design, shard -> new Derivatives(none, new double[][] {share.curvatures(shard)}, none));
    }
    return design.reduce("interior point", share::on, Answer::plus, 4L * design.size());
  }

  private boolean isFree() {
    return objective.regularizer().isAbsent();
  }

  private Progress measure() {
    double[] model = stages.get(stages.size() - 1).model().value();
    double value = answer.loss() + objective.regularizer().value(model);
    Yardstick sizes = new Yardstick(objective, value, value);
    double bound = isFree() ? lower : bound();
    lower = bound > lower ? bound : lower;
    double excess = isFree() ? Math.min(value, unproven(model)) : value - lower + sizes.noise();
    double move = value == 0 ? 0 : answer.move();
    // Where light rows ask for more than rounding lets it show, Newton rounds must finish.
    boolean blind = convergence.allowedExcess(sizes) <= sizes.noise();
    boolean stalled =
        stall.isShownBy(isFree() ? answer.friction() : excess)
            || answer.friction() < (blind ? Convergence.FINEST * sizes.size() : sizes.resolution())
            || !Double.isFinite(Dense.sum(gram));
    return new Progress(
        model,
        sizes,
        lower,
        excess,
        Progress.MarginError.estimated(REMAINING * move, sizes.rounding(model)),
        null,
        stalled ? Progress.State.STALLED : Progress.State.MOVING);
  }

  /** The gap without a penalty, if the optimum is no further off than the origin or a margin. */
  private double unproven(double[] model) {
    double[] slopes = combination(POSITIVE, 1, NEGATIVE, 1);
    double gap = 2 * answer.friction() + (design.intercept() ? Math.abs(slopes[design.size()]) : 0);
    for (int j = 0; j < design.size(); j++) {
      gap += Math.abs(slopes[j]) * (Math.abs(model[j]) + 1 / design.coordinates().cellSize(j));
    }
    return gap;
  }

  /**
   * Whether some column is nearly, but not wholly, explained by the others. No gap would show it.
   */
  private boolean isIllConditioned() {
    try (Evaluation at = objective.withWidth(WIDE).evaluate(design.constantModel())) {
      InverseHessian inverse =
          new InverseHessian(
              at,
              Hessian.ofAll(at.objective(), at.model()).withIntercepts(),
              new double[design.size() + 1]);
      return inverse.combinations().size() > inverse.idleDirections().size();
    }
  }

  @Override
  public Progress finish() {
    return latest;
  }

  @Override
  public void close() {
    stages.forEach(stage -> stage.model().close());
    stages.clear();
  }

  private double[] step(double[] model, double barrier) {
    int p = design.size();
    double[] spreads =
        IntStream.range(0, p).mapToDouble(design.coordinates()::ordinarySpread).toArray();
    double leash = isFree() ? barrier / (LEASH + Dense.dot(Dense.times(spreads, model), model)) : 0;
    double[] fall = combination(PLAIN, 1, CENTRING, barrier);
    double[] strengths = new double[p + 1];
    for (int j = 0; j < p; j++) {
      strengths[j] = objective.regularizer().net().l2(j) + leash * spreads[j];
      fall[j] -= strengths[j] * model[j];
    }
    if (sparse != null) {
      SparseFactor factor = requireNonNull(sparse.factor(allowance));
      boolean[] held = new boolean[p + 1];
      held[p] = !design.intercept();
      double[] floors = new double[p + 1];
      Arrays.fill(floors, Double.MIN_NORMAL);
      factor.factorise(sparse.matrix(), strengths, floors, held);
      return factor.solve(fall);
    }
    Hessian hessian = Hessian.of(design, gram, p);
    double[] slopes = Dense.times(-1, fall);
    hessian.reduce(slopes);
    double[] step = Dense.times(-1, slopes);
    new Cholesky(hessian.matrix(), strengths).solve(step, 1);
    hessian.complete(step, slopes);
    return step;
  }

  /** The dual objective, with the heavier class's multipliers shrunk to the other's sum. */
  private double bound() {
    double positive = answer.products().scalars()[POSITIVE];
    double negative = -answer.products().scalars()[NEGATIVE];
    double up = design.intercept() && positive > negative ? negative / positive : 1;
    double down = design.intercept() && negative > positive ? positive / negative : 1;
    double[] image = combination(POSITIVE, up, NEGATIVE, down);
    double bound = up * answer.positiveGain() + down * answer.negativeGain();
    for (int j = 0; j < design.size(); j++) {
      bound -= objective.regularizer().net().conjugate(j, image[j]);
    }
    return bound;
  }

  /** A weighted sum of two of the answer's products, with the intercept's entry last. */
  private double[] combination(int first, double a, int second, double b) {
    int p = design.size();
    double[] layers = answer.products().values();
    double[] sums = answer.products().scalars();
    double[] both = new double[p + 1];
    Arrays.setAll(
        both,
        j ->
            j < p
                ? a * layers[first * p + j] + b * layers[second * p + j]
                : a * sums[first] + b * sums[second]);
    return both;
  }
}
