package io.proxfit.training;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.engine.BlockSet;
import io.proxfit.objective.Design;
import io.proxfit.objective.Hessian;
import io.proxfit.objective.Objective;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The diagonal of the inverse Hessian at a fitted model, from which standard errors follow. */
public final class Covariance {
  /** Beyond this many features, the inverse would cost more than the fit. */
  public static final int MAX_FEATURES = 512;

  private Covariance() {}

  /**
   * The diagonal for the summed loss, in the units of the input, with the intercept last. Null if
   * the penalty is not smooth, a feature is constant, or there are too many.
   */
  public static double @Nullable [] diagonal(Design design, LinearModel model) {
    if (model.width() > MAX_FEATURES
        || model.features().length < model.width()
        || model.outputs() > 1) {
      return null;
    }
    Objective objective = Objective.of(design, design.problem().penalties());
    if (!objective.regularizer().isSmooth()) {
      return null;
    }
    BlockSet data = design.data();
    int p = design.features();
    Hessian hessian = Hessian.ofAll(objective, design.coordinates().fromInput(model));
    double[] sums = hessian.withIntercepts()[p];
    // Each reported number is a linear function c of the solvers' coefficients, of variance cᵀH⁻¹c.
    double[] scales = design.frame().value().scales();
    double[] centre = new double[p];
    Arrays.setAll(centre, j -> data.shift(j) * scales[j] + sums[j] / sums[p]);
    double[] solved = new double[p * (p + 1)];
    IntStream.range(0, p).forEach(j -> solved[j * p + j] = 1);
    System.arraycopy(centre, 0, solved, p * p, p);
    new Cholesky(
            hessian.matrix(),
            IntStream.range(0, p).mapToDouble(objective.regularizer().net()::l2).toArray())
        .solve(solved, p + 1);
    double intercept =
        1 / sums[p] + Dense.dot(centre, Arrays.copyOfRange(solved, p * p, solved.length));
    return IntStream.range(0, design.intercept() ? p + 1 : p)
        .mapToDouble(
            j ->
                (j < p ? scales[j] * scales[j] * solved[j * p + j] : intercept)
                    / data.summary().weight())
        .toArray();
  }
}
