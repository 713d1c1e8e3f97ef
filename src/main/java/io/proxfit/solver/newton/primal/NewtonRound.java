package io.proxfit.solver.newton.primal;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.block.SortedSets;
import io.proxfit.local.CurvatureSample;
import io.proxfit.loss.LossShape;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.penalty.Regularizer;
import io.proxfit.solver.newton.quadratic.DenseQuadratic;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import io.proxfit.solver.newton.quadratic.ExactNewton;
import io.proxfit.solver.newton.quadratic.NewtonColumns;
import io.proxfit.solver.newton.quadratic.Subproblem;
import io.proxfit.solver.newton.search.Target;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A proximal Newton round: shards send their Gram matrices, and the driver solves the subproblem.
 */
final class NewtonRound {
  /** Up to this order, solving exactly under L1 costs no more than a job. */
  private static final int SMALL_ORDER = 300;

  /**
   * The latest Hessian of all rows. That of the squared loss serves again, being the same
   * everywhere.
   */
  private @Nullable Hessian kept;

  private @Nullable ExactNewton exact;
  private int[] keptFeatures = new int[0];

  /** {@code insisting} asks for the exact step, whatever it costs. */
  Target target(
      Evaluation at,
      int[] features,
      DiagonalModel rough,
      boolean undamped,
      boolean insisting,
      CurvatureSample sample) {
    Regularizer regularizer = at.objective().regularizer();
    boolean constant = at.objective().loss().shape() == LossShape.QUADRATIC;
    boolean reuse = kept != null && constant && isKept(features);
    NewtonColumns columns = new NewtonColumns(at, reuse ? keptFeatures : features);
    Hessian hessian = reuse ? requireNonNull(kept) : gather(columns, sample);
    Target.Source source =
        sample.isAll() && undamped ? Target.Source.NEWTON : Target.Source.PARTIAL_NEWTON;
    boolean exactly =
        regularizer.structure() == null
            && sample.isAll()
            && (regularizer.isSmooth() || insisting || hessian.matrix().length <= SMALL_ORDER);
    double[] target =
        exactly && regularizer.isSmooth()
            ? at.model().clone()
            : roughTarget(columns, hessian, rough);
    if (!exactly) {
      return new Target(target, source);
    }
    exact = exact == null ? new ExactNewton(hessian) : exact;
    Target.Accuracy accuracy =
        exact.improve(
            columns, target, rough.restraint(), reuse && (insisting || regularizer.isSmooth()));
    return rough.restrains() ? new Target(target, source) : new Target(target, source, accuracy);
  }

  /** By an iteration or a ridged solve, with the intercepts eliminated. */
  private double[] roughTarget(NewtonColumns columns, Hessian hessian, DiagonalModel rough) {
    Evaluation at = columns.at();
    int[] places = columns.places();
    double[] whole = at.gradient();
    double[] gradient = Arrays.stream(places).mapToDouble(i -> whole[i]).toArray();
    double[] start = Arrays.stream(places).mapToDouble(i -> at.model()[i]).toArray();
    hessian.reduce(gradient);
    double[][] matrix = hessian.matrix();
    double[] extra = new double[matrix.length];
    for (int v = 0; v < extra.length; v++) {
      double diagonal = rough.curvature()[places[v]];
      // A batch can miss the rows that curve a feature, and on a straight stretch there are none.
      double missed = matrix[v][v] < diagonal / 2 ? diagonal - matrix[v][v] : 0;
      extra[v] = rough.restraint()[places[v]] + missed;
    }
    int size = places.length - columns.design().outputs();
    Subproblem subproblem =
        new Subproblem(
            at.objective().regularizer().restrictedTo(columns.features()),
            Arrays.copyOf(start, size),
            Arrays.copyOf(gradient, size));
    double[] solution = new DenseQuadratic(hessian, extra).minimise(subproblem);
    double[] step = new double[places.length];
    System.arraycopy(Dense.minus(solution, subproblem.start()), 0, step, 0, size);
    hessian.complete(step, gradient);
    double[] target = at.model().clone();
    for (int v = 0; v < places.length; v++) {
      target[places[v]] = v < size ? solution[v] : start[v] + step[v];
    }
    return at.rowCurvature(0) == 0 ? at.withIntercepts(target, 1) : target;
  }

  private boolean isKept(int[] features) {
    return SortedSets.union(features, keptFeatures).length == keptFeatures.length;
  }

  private Hessian gather(NewtonColumns columns, CurvatureSample sample) {
    // The old matrices go first, so that the driver need not hold them beside the new.
    kept = null;
    exact = null;
    keptFeatures = columns.features();
    Hessian hessian = Hessian.at(columns.at(), columns.targets(), keptFeatures.length, sample);
    kept = sample.isAll() ? hessian : null;
    return hessian;
  }
}
