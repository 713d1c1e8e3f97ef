package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.objective.Design;
import java.io.Serializable;
import java.util.BitSet;

/**
 * How far the shards' subproblems expect a multiplier to move the margins.
 *
 * @param scales for each feature, the root of its copies over its stiffness; 0 if L1 holds it at 0
 * @param centre the features' means times those scales
 * @param pull the augmented Lagrangian's ρ, which ties the multipliers' sum to 0; 0 if it is free
 * @param centreSquare the squared length of the centre, plus ρ as a feature of every shard
 */
record DualMetric(double[] scales, double[] centre, double pull, double centreSquare)
    implements Serializable {

  /** The multipliers' sum is curved this many times as much as one multiplier. */
  private static final double STIFFNESS = 10;

  /** {@code own} is what the loss adds to a multiplier's curvature. */
  static DualMetric of(
      Design design, DualLayout layout, double[] stiffnesses, BitSet moving, double own) {
    double[] scales = new double[stiffnesses.length];
    double curvature = own;
    for (int j = moving.nextSetBit(0); j >= 0; j = moving.nextSetBit(j + 1)) {
      scales[j] = Math.sqrt(layout.copies()[j] / stiffnesses[j]);
      curvature += layout.squares()[j] / stiffnesses[j];
    }
    double[] centre = Dense.times(scales, layout.means());
    double pull = design.intercept() ? STIFFNESS * curvature / design.rows() : 0;
    return new DualMetric(
        scales,
        centre,
        pull,
        Dense.dot(centre, centre) + Math.sqrt(layout.stretches().size()) * pull);
  }
}
