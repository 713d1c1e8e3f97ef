package io.proxfit.solver.newton.dual;

import io.proxfit.local.Sum;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;

/**
 * What some shards made of their multipliers a. Its sums are all over the new ones, so they make a
 * valid bound whatever the shards were given.
 *
 * @param loss that of the given model
 * @param curvature the rows' curvatures at that model, summed over all outputs
 * @param image for each output the layer Σ aᵢxᵢ, and the scalar Σ aᵢ
 * @param gain the sum of what {@link io.proxfit.loss.DualLoss#settle} returns, less Σ aᵢ times the
 *     offset
 * @param move the most that a row's own step moved its margin
 */
record DualAnswer(
    double loss, double curvature, Sum image, double gain, double move, Map<Long, Part> shards)
    implements Serializable {

  /**
   * A shard's multipliers, and their changes times the roots of their curvatures. They travel as
   * bytes, which Java does not serialise one by one.
   */
  record Part(byte[] bytes) implements Serializable {
    static Part of(double[] multipliers, float[] residuals) {
      Part part = new Part(new byte[(Double.BYTES + Float.BYTES) * multipliers.length]);
      part.from(0).asDoubleBuffer().put(multipliers);
      part.from(Double.BYTES * part.count()).asFloatBuffer().put(residuals);
      return part;
    }

    int count() {
      return bytes.length / (Double.BYTES + Float.BYTES);
    }

    void copyTo(double[] multipliers, float[] residuals, int first) {
      from(0).asDoubleBuffer().get(multipliers, first, count());
      from(Double.BYTES * count()).asFloatBuffer().get(residuals, first, count());
    }

    private ByteBuffer from(int position) {
      return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(position);
    }
  }

  /** Both together. This answer must not be used afterwards. */
  DualAnswer plus(DualAnswer other) {
    shards.putAll(other.shards);
    return new DualAnswer(
        loss + other.loss,
        curvature + other.curvature,
        image.plus(other.image),
        gain + other.gain,
        Math.max(move, other.move),
        shards);
  }
}
