package io.proxfit.solver.newton.dual;

import static io.proxfit.solver.newton.dual.InteriorShare.CENTRING;
import static io.proxfit.solver.newton.dual.InteriorShare.NEGATIVE;
import static io.proxfit.solver.newton.dual.InteriorShare.PLAIN;
import static io.proxfit.solver.newton.dual.InteriorShare.POSITIVE;
import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Yardstick;
import io.proxfit.solver.newton.dual.InteriorShare.Answer;
import io.proxfit.solver.newton.dual.InteriorShare.Stage;
import io.proxfit.solver.newton.method.Brief;
import io.proxfit.solver.newton.method.Choice;
import io.proxfit.solver.newton.method.Method;
import io.proxfit.solver.newton.method.Progress;
import io.proxfit.solver.newton.method.Stall;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A primal-dual interior-point method for a narrow hinge loss under L2, at one job and one Gram
 * matrix a round. A warm start is tried as the path's end, and the path is followed from its
 * beginning if the model does not stay there.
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

  private final Objective objective;
  private final Design design;
  private final double[] strengths;
  private final Shipment<int[]> columns;
  private final List<Stage> stages = new ArrayList<>();

  private Stall stall = new Stall(PATIENCE);
  private boolean onTrial;
  private double lower;
  private Answer answer;
  private Progress latest;

  /** One job. */
  public InteriorMethod(Brief brief) {
    objective = brief.objective();
    design = objective.design();
    lower = brief.lower();
    strengths =
        IntStream.range(0, design.size()).mapToDouble(objective.regularizer().net()::l2).toArray();
    columns =
        design.ship(
            IntStream.range(0, design.size()).toArray(), (long) Integer.BYTES * design.size());
    onTrial = brief.isWarm();
    // The hinge's own scale of margins is 1, and a fit ends with μ two digits below its tolerance.
    answer =
        visit(brief.model(), onTrial ? Math.max(1e-14, brief.convergence().tolerance() / 100) : 1);
    latest = measure();
    Evaluation.requireFinite(latest.value());
  }

  @Override
  public Progress start() {
    return latest;
  }

  @Override
  public Progress step(Choice choice) {
    if (onTrial && hasFailed()) {
      onTrial = false;
      stall = new Stall(PATIENCE);
      release();
      answer = visit(design.constantModel(), 1);
    } else {
      // On the path the gap is 2μ. Rows that were held short of a bound leave it larger.
      // A model on trial has multipliers that only its next round makes worth a bound.
      double gap = onTrial ? 0 : latest.value() - lower;
      answer = follow(AIM * Math.max(answer.friction(), gap / 2));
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
    InteriorShare share = new InteriorShare(List.copyOf(stages), columns);
    return design.reduce(
        "interior point", share::on, Answer::plus, (design.size() + 10L) * design.size() / 2);
  }

  private Progress measure() {
    double[] model = stages.get(stages.size() - 1).model().value();
    double value = answer.loss() + objective.regularizer().value(model);
    double bound = bound(answer);
    lower = bound > lower ? bound : lower;
    Yardstick sizes = new Yardstick(objective, value, value);
    boolean stalled =
        stall.isShownBy(value - lower) || !Double.isFinite(Dense.sum(answer.gram().scalars()));
    return new Progress(
        model,
        sizes,
        lower,
        value - lower + sizes.noise(),
        Progress.MarginError.estimated(REMAINING * answer.move(), sizes.rounding(model)),
        null,
        stalled ? Progress.State.STALLED : Progress.State.MOVING);
  }

  @Override
  public Progress finish() {
    return latest;
  }

  private void release() {
    stages.forEach(stage -> stage.model().close());
    stages.clear();
  }

  @Override
  public void close() {
    release();
    columns.close();
  }

  private double[] step(double[] model, double barrier) {
    int p = design.size();
    double[] slopes = combination(answer, PLAIN, -1, CENTRING, -barrier);
    for (int j = 0; j < p; j++) {
      slopes[j] += strengths[j] * model[j];
    }
    Hessian hessian = Hessian.of(design, answer.gram().scalars(), p);
    hessian.reduce(slopes);
    double[] step = Dense.times(-1, slopes);
    new Cholesky(hessian.matrix(), strengths).solve(step, 1);
    hessian.complete(step, slopes);
    return step;
  }

  /** The dual objective, with the heavier class's multipliers shrunk to the other's sum. */
  private double bound(Answer answer) {
    double positive = answer.products().scalars()[POSITIVE];
    double negative = -answer.products().scalars()[NEGATIVE];
    double up = design.intercept() && positive > negative ? negative / positive : 1;
    double down = design.intercept() && negative > positive ? positive / negative : 1;
    double[] image = combination(answer, POSITIVE, up, NEGATIVE, down);
    double bound = up * answer.positiveGain() + down * answer.negativeGain();
    for (int j = 0; j < strengths.length; j++) {
      bound -= image[j] * image[j] / strengths[j] / 2;
    }
    return bound;
  }

  /** A weighted sum of two of an answer's products, with the intercept's entry last. */
  private double[] combination(Answer answer, int first, double a, int second, double b) {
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
