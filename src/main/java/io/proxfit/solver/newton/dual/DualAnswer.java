package io.proxfit.solver.newton.dual;

import io.proxfit.local.Sum;
import java.io.Serializable;
import java.util.Map;

/**
 * What some shards made of their multipliers a. Its sums are all over the new ones, so they make a
 * valid bound whatever the shards were given.
 *
 * @param loss that of the given model
 * @param curvature the rows' curvatures at that model, summed over all outputs
 * @param image for each output the layer Σ aᵢxᵢ, and the scalar Σ aᵢ
 * @param gain the sum of what {@link DualLoss#settle} returns, less Σ aᵢ times the offset
 * @param move the most that a row's own step moved its margin
 * @param residuals for each shard, the multipliers' changes times the roots of their curvatures
 */
record DualAnswer(
    double loss,
    double curvature,
    Sum image,
    double gain,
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
        curvature + other.curvature,
        image.plus(other.image),
        gain + other.gain,
        Math.max(move, other.move),
        multipliers,
        residuals);
  }

  DualAnswer with(double ownLoss, double ownCurvature) {
    return new DualAnswer(ownLoss, ownCurvature, image, gain, move, multipliers, residuals);
  }
}
