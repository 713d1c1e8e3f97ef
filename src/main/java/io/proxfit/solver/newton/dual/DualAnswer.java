package io.proxfit.solver.newton.dual;

import io.proxfit.sparse.FeatureSum;
import java.io.Serializable;
import java.util.Map;

/**
 * What some shards made of their multipliers a. Its sums are all over the new ones, so they make a
 * valid bound whatever the shards were given.
 *
 * @param loss that of the given model
 * @param image Σ aᵢxᵢ
 * @param gain Σ aᵢ(yᵢ − oᵢ)
 * @param imbalance Σ aᵢ
 * @param move the most that a row's own step moved its margin
 * @param residuals for each shard, the multipliers' changes times the roots of their curvatures
 */
record DualAnswer(
    double loss,
    FeatureSum image,
    double gain,
    double imbalance,
    double move,
    Map<Long, double[]> multipliers,
    Map<Long, double[]> residuals)
    implements Serializable {
  /** Both together. This answer must not be used afterwards. */
  DualAnswer plus(DualAnswer other) {
    multipliers.putAll(other.multipliers);
    residuals.putAll(other.residuals);
    return new DualAnswer(
        loss + other.loss,
        image.plus(other.image),
        gain + other.gain,
        imbalance + other.imbalance,
        Math.max(move, other.move),
        multipliers,
        residuals);
  }
}
