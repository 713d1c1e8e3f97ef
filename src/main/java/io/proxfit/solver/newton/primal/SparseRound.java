package io.proxfit.solver.newton.primal;

import io.proxfit.algebra.SparseFactor;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import io.proxfit.solver.newton.quadratic.SparseHessian;
import io.proxfit.solver.newton.quadratic.SparseQuadratic;
import io.proxfit.solver.newton.search.Target;
import org.jspecify.annotations.Nullable;

/**
 * A Newton round with a {@link SparseHessian}.
 *
 * <p>Rows whose weights or counts are far apart, spread over all features, make the Hessian ill
 * conditioned in a way that no scaling mends. Other rounds then crawl, and a factor does not mind.
 */
final class SparseRound {

  /** An active set settles in far fewer. This ends a cycle, and the next round carries on. */
  private static final int MAX_FACES = 30;

  private final SparseHessian hessian = new SparseHessian();

  /** The round's target, or null if the factor would cost more than {@code allowance}. */
  @Nullable Target target(Evaluation at, DiagonalModel rough, double allowance) {
    Design design = at.objective().design();
    RowLoss loss = at.objective().loss();
    LossShape shape = design.loss().shape();
    Shipment<double[]> model = at.shipment();
    hessian.ask(design, shard -> shard.derivatives(model, loss, shape));
    design.data().finish("sparse Hessian");
    SparseFactor factor = hessian.factor(allowance);
    if (factor == null) {
      return null;
    }
    SparseQuadratic quadratic = new SparseQuadratic(at, hessian.matrix(), rough.restraint());
    int faces = (int) Math.max(2, Math.min(MAX_FACES, allowance / factor.work()));
    double error = quadratic.minimise(factor, faces);
    double[] target = quadratic.model();
    return Double.isFinite(error) && !rough.restrains()
        ? new Target(target, Target.Source.NEWTON, new Target.Accuracy(error, null))
        : new Target(target, Target.Source.PARTIAL_NEWTON);
  }
}
