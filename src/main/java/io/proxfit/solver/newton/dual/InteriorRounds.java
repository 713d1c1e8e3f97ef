package io.proxfit.solver.newton.dual;

import static io.proxfit.solver.newton.dual.InteriorShare.CENTRING;
import static io.proxfit.solver.newton.dual.InteriorShare.NEGATIVE;
import static io.proxfit.solver.newton.dual.InteriorShare.PLAIN;
import static io.proxfit.solver.newton.dual.InteriorShare.POSITIVE;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.cluster.JobName;
import io.proxfit.local.Shipment;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.Stall;
import io.proxfit.solver.Standing;
import io.proxfit.solver.newton.dual.InteriorShare.Answer;
import io.proxfit.solver.newton.dual.InteriorShare.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fits a narrow hinge loss under L2 by a primal-dual interior-point method, at one job and one Gram
 * matrix a round. A fit has converged when the gap is small against F and against the lightest
 * row's loss, and a round has moved no margin.
 */
public final class InteriorRounds {
  /** A round aims at this part of the rows' present friction. Less leaves many rows behind. */
  private static final double AIM = 0.25;

  /** The rounds in which the gap must halve. */
  private static final int PATIENCE = 10;

  /** Margins near their end about halve their way in each round; this allows for slower ones. */
  private static final double STILL = 0.3;

  /** About the μ at which a fit ends, as a part of the tolerance, and the least that is of use. */
  private static final double END = 0.01;

  private static final double LEAST_END = 1e-14;

  /** A model that is optimal has no margin moved by this much. */
  private static final double STAYS = 1e-3;

  private final Objective objective;
  private final Design design;
  private final Standing standing;
  private final double[] strengths;

  public InteriorRounds(Objective objective, Standing standing) {
    this.objective = objective;
    this.standing = standing;
    design = objective.design();
    strengths =
        IntStream.range(0, design.size()).mapToDouble(objective.regularizer().net()::l2).toArray();
  }

  /**
   * Why the rounds ended, or null if they gave up. A warm start is tried as the path's end, and the
   * path is followed from its beginning if the model does not stay there.
   */
  public @Nullable StopReason run(JobName name, boolean warm) {
    StopReason reason =
        warm
            ? follow(standing.model(), Math.max(LEAST_END, END * standing.tolerance()), true, name)
            : null;
    // The hinge's own scale of margins is 1.
    reason = reason == null ? follow(design.constantModel(), 1, false, name) : reason;
    standing.end();
    return reason;
  }

  private @Nullable StopReason follow(double[] start, double barrier, boolean trial, JobName name) {
    List<Stage> stages = new ArrayList<>(List.of(new Stage(design.ship(start), barrier)));
    int[] all = IntStream.range(0, design.size()).toArray();
    try (Shipment<int[]> columns = design.ship(all, (long) Integer.BYTES * all.length)) {
      return follow(stages, columns, trial, name);
    } finally {
      stages.forEach(stage -> stage.model().close());
    }
  }

  private @Nullable StopReason follow(
      List<Stage> stages, Shipment<int[]> columns, boolean trial, JobName name) {
    Stall stall = new Stall(PATIENCE);
    while (true) {
      double[] model = stages.get(stages.size() - 1).model().value();
      InteriorShare share = new InteriorShare(List.copyOf(stages), columns);
      long numbers = (design.size() + 10L) * design.size() / 2;
      Answer answer = design.reduce("interior point", share::on, Answer::plus, numbers);
      double value = answer.loss() + objective.regularizer().value(model);
      double bound = bound(answer);
      standing.offer(model, value);
      standing.raise(bound);
      if (isProven(model, value, answer.move())) {
        return StopReason.TOLERANCE;
      }
      StopReason reason = standing.spent();
      if (reason != null
          || stall.isShownBy(value - standing.lower())
          || (trial && stages.size() > 1 && !(answer.move() <= STAYS))
          || !Double.isFinite(Dense.sum(answer.gram().scalars()))) {
        return reason;
      }
      standing.beginRound(name);
      double barrier = AIM * answer.friction();
      stages.add(new Stage(design.ship(next(model, answer, barrier)), barrier));
    }
  }

  /** Only a promising model costs a job. */
  private boolean isProven(double[] model, double value, double move) {
    double tolerance = standing.tolerance();
    if (!(move <= STILL * CoordinateCheck.marginGoal(tolerance)
        && value - standing.lower() <= tolerance * Math.max(value, design.negligible()))) {
      return false;
    }
    try (Evaluation at = objective.glance(design.ship(model))) {
      boolean proven =
          standing.certificate(objective).provesFor(at, tolerance, design.faintestRow());
      if (proven) {
        standing.take(model, at.exactValue());
      }
      return proven;
    }
  }

  private double[] next(double[] model, Answer answer, double barrier) {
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
    Dense.add(1, model, step);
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
