package io.proxfit.solver.newton.sliced;

import io.proxfit.objective.CoordinateCheck;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import java.io.Serializable;

/**
 * Some slices' part of the {@link DualityGap} and of the {@link CoordinateCheck}. Unless the round
 * was curved, they take all rows to be evenly curved, and are only a forecast.
 *
 * @param product the reduced gradient times the model
 * @param conjugate R* of minus that gradient, if there is L2
 * @param steepest the largest entry of that gradient in size
 * @param move the most that one coefficient's own Newton step would move a row, in units
 */
record GapTerms(double penalty, double product, double conjugate, double steepest, double move)
    implements Serializable {

  static GapTerms of(Slice slice, double[] model, Slopes slopes, double unit) {
    ElasticNet net = slice.net();
    double[][] layers = slopes.layers();

    double penalty = 0;
    double product = 0;
    double conjugate = 0;
    double steepest = 0;
    double move = 0;
    for (int j = 0; j < model.length; j++) {
      double centre = slopes.isCurved() ? slopes.centre(j) : slice.means()[j];
      double slope = layers[0][j] - slopes.interceptSlope() * centre;
      penalty += net.value(j, model[j]);
      product += slope * model[j];
      conjugate += net.l2() > 0 ? net.conjugate(j, -slope) : 0;
      steepest = Math.max(steepest, Math.abs(slope));
      if (slopes.isCurved()) {

        double step =
            1
                / (slopes.centredCurvature(j)
                    + DiagonalModel.LEAST_DAMPING * slopes.curvature() * slice.spreads()[j]);
        double next = net.prox(j, model[j] - step * slope, step);
        move =
            Math.max(move, CoordinateCheck.rowMove(model[j], next, slice.largestCells()[j], unit));
      }
    }
    return new GapTerms(penalty, product, conjugate, steepest, move);
  }

  GapTerms plus(GapTerms other) {
    return new GapTerms(
        penalty + other.penalty,
        product + other.product,
        conjugate + other.conjugate,
        Math.max(steepest, other.steepest),
        Math.max(move, other.move));
  }

  /**
   * The gap of all slices, given the price of levelling the intercept, and how far the loss is
   * above its floor.
   */
  double gap(ElasticNet net, double price, double aboveFloor) {
    double drop = price + product;
    double best = net.l2() > 0 ? drop + conjugate : Double.POSITIVE_INFINITY;
    if (net.l1() > 0) {
      double share = Math.min(1, net.l1() / steepest);
      best = Math.min(best, share * drop + (share < 1 ? (1 - share) * aboveFloor : 0));
    }
    return penalty + best;
  }
}
