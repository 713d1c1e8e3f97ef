package io.proxfit.solver.newton.secant;

import io.proxfit.local.ColumnDescent;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import io.proxfit.solver.newton.search.Target;
import java.util.Arrays;

/**
 * EMSO's round as a preconditioner: every share of the rows solves its own conservative subproblem
 * by {@link ColumnDescent}, and the answers are averaged. It sees what no block of frequent
 * features does, such as rare ones that share a row.
 *
 * @param caution the conservative term, as a part of the diagonal
 */
public record LocalSolves(
    DiagonalModel diagonal, double caution, int passes, CurvatureSample sample, long seed)
    implements Preconditioner {
  /** With less, shares go too far in the directions that their own rows do not see. */
  public static final double USUAL_CAUTION = 0.3;

  /** Fewer leave the subproblem so rough that they add rounds. */
  public static final int USUAL_PASSES = 3;

  /** One job. A coefficient that the diagonal model leaves at a corner stays there. */
  @Override
  public Target minimise(Evaluation at, double[] slope, double scale) {
    Design design = at.objective().design();
    ElasticNet net = at.objective().regularizer().net();
    int size = design.size();
    double[] model = at.model();
    double[] trial = diagonal.trial();
    double[] global = layers(at, slope, scale);
    double[] target;
    try (Shipment<double[]> layers = design.ship(global);
        Shipment<ElasticNet> penalty =
            design.ship(
                net.withStrengths(scale * net.l2(), scale * net.l1()),
                net.isUniform() ? 0 : 3L * Double.BYTES * size)) {
      ColumnDescent task =
          new ColumnDescent(
              at.objective().loss(),
              at.shipment(),
              layers,
              penalty,
              design.intercept(),
              passes,
              sample,
              seed);
      // Answers come weighted by their shares, which sum to 1.
      target = Arrays.copyOf(design.sum("local solves", task::on, size).values(), model.length);
    }
    for (int i = 0; i < size; i++) {
      // Shares add up to 1 only within rounding, which must not move a coefficient off a bound.
      boolean agrees = Math.abs(target[i] - trial[i]) <= 1e-14 * Math.abs(trial[i]);
      target[i] = global[size + i] == 0 || agrees ? trial[i] : net.clamp(i, target[i]);
    }
    return new Target(at.withIntercepts(target, slope, scale), Target.Source.LOCAL);
  }

  private double[] layers(Evaluation at, double[] slope, double scale) {
    Design design = at.objective().design();
    ElasticNet net = at.objective().regularizer().net();
    int size = design.size();
    double[] model = at.model();
    double[] floored = DiagonalModel.floored(at);
    double[] global = Arrays.copyOf(slope, 3 * size + slope.length - size);
    for (int i = 0; i < size; i++) {
      global[i] = scale * (global[i] - net.l2(i) * model[i]);
      global[size + i] =
          diagonal.trial()[i] == model[i] && net.isCorner(i, model[i]) ? 0 : at.curvature(i);
      global[2 * size + i] =
          Math.max(caution, DiagonalModel.LEAST_DAMPING) * floored[i] + diagonal.restraint()[i];
    }
    return global;
  }
}
