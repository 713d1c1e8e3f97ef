package io.proxfit.objective;

import io.proxfit.loss.LabelKind;
import io.proxfit.penalty.ElasticNet;

/**
 * The sizes against which changes of F and of the margins are judged at one model.
 *
 * @param value F
 * @param terms the sum of the sizes of its two terms
 */
public record Yardstick(Objective objective, double value, double terms) {
  private static final double ROUNDING = 1e-13;

  /** The size of F, which the tolerance is relative to. */
  public double size() {
    return Math.max(Math.abs(value), objective.design().negligible());
  }

  /** The size of F without its constant, and without what wild rows add to it. */
  public double scale() {
    Design design = objective.design();
    double aboveFloor = design.floor() == 0 ? size() : Math.max(value - design.floor(), noise());
    return Math.min(Math.min(size(), aboveFloor), design.ordinaryRow().loss());
  }

  /**
   * What F would be in size if all rows were like this one. Within a small part of that of the
   * optimum, such rows' margins are right; as they are when L2 alone leaves them no room.
   */
  public double scaleFor(OrdinaryRow row) {
    ElasticNet net = objective.regularizer().net();
    double room = marginUnit() / objective.design().coordinates().rowLength();
    double held = net.factors() == null && net.l2() > 0 ? net.l2() * room * room : 0;
    return Math.min(scale(), Math.max(row.weight() * Math.min(scale(), row.loss()), held));
  }

  /** The size of a change of margin that matters: for quantities, at most that of a residual. */
  public double marginUnit() {
    Design design = objective.design();
    double unit = design.ordinaryRow().margin();
    if (design.loss().labels() == LabelKind.REAL) {
      unit = Math.min(unit, Math.sqrt(2 * size()));
    }
    return unit > 0 ? unit : 1;
  }

  /** The difference in value that rounding alone can make. */
  public double noise() {
    return ROUNDING * Math.max(size(), terms);
  }

  /** The same for a gain that is taken from the slopes. */
  public double resolution() {
    return noise() * scale() / Math.max(size(), Double.MIN_NORMAL);
  }

  /** Whether a lower bound on the optimum proves F to be within the relative tolerance of it. */
  public boolean isProvenBy(double lower, double tolerance) {
    return value - lower
        <= tolerance
            * Math.max(objective.design().negligible(), Math.min(Math.abs(value), Math.abs(lower)));
  }

  /**
   * The most that one coefficient's change between two models moves an ordinary margin, in units.
   */
  public double distance(double[] model, double[] other) {
    Design design = objective.design();
    Coordinates coordinates = design.coordinates();
    int features = design.features();
    double largest = 0;
    for (int k = 0, i = 0; k < design.outputs(); k++) {
      for (int j = 0; j < features; j++, i++) {
        double move = Math.abs(other[i] - model[i]) * coordinates.cellSize(j);
        largest = move <= largest ? largest : move;
      }
      largest = Math.max(largest, Math.abs(other[design.size() + k] - model[design.size() + k]));
    }
    return largest / marginUnit();
  }

  /** What rounding a model's coefficients could move an ordinary margin by, in units. */
  public double rounding(double[] model) {
    return Math.ulp(1.0) * distance(model, new double[model.length]);
  }
}
