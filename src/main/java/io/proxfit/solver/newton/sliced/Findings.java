package io.proxfit.solver.newton.sliced;

import io.proxfit.objective.Objective;
import java.io.Serializable;

/**
 * What slices tell the driver of a trial.
 *
 * @param totals those of {@link Slopes}, which every slice knows
 * @param predicted what the move would have gained if the slope had stayed as it was
 * @param bend the step times the change of the slope
 */
record Findings(double[] totals, double predicted, double bend, Products products, GapTerms terms)
    implements Serializable {

  static Findings of(
      Slice slice, SliceState from, SliceState to, Slopes slopes, int width, double unit) {
    double predicted = 0;
    double bend = 0;
    for (int j = 0; j < slice.size(); j++) {
      double step = to.model()[j] - from.model()[j];
      predicted -= from.steepest(j, slice.net().l1()) * step;
      bend += step * (to.slope()[j] - from.slope()[j]);
    }
    return new Findings(
        slopes.totals(),
        predicted,
        bend,
        Products.of(slice, to, width),
        GapTerms.of(slice, to.model(), slopes, unit));
  }

  /** Both together. */
  Findings plus(Findings other) {
    return new Findings(
        totals,
        predicted + other.predicted,
        bend + other.bend,
        products.plus(other.products),
        terms.plus(other.terms));
  }

  /** With the intercept's part, which has none in the gap's terms. */
  Findings withIntercept(Findings own) {
    return new Findings(
        totals, predicted + own.predicted, bend + own.bend, products.plus(own.products), terms);
  }

  double loss() {
    return totals[0];
  }

  double value() {
    return loss() + terms.penalty();
  }

  double curvature() {
    return totals[2];
  }

  /** The intercept's own Newton step, in size. */
  double tilt() {
    return totals[1] == 0 ? 0 : Math.abs(totals[1]) / curvature();
  }

  /** The duality gap if the round was curved, and otherwise about that. */
  double gap(Objective objective) {
    return tilt() <= objective.loss().dualRadius()
        ? terms.gap(
            objective.regularizer().net(),
            tilt() * Math.abs(totals[1]),
            loss() - objective.design().floor())
        : Double.POSITIVE_INFINITY;
  }
}
