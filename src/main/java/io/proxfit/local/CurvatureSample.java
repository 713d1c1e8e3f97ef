package io.proxfit.local;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;

/** A mini-batch for estimating curvature: rows drawn in proportion to theirs, and reweighted. */
public record CurvatureSample(double rate, long seed) implements Serializable {
  /** All rows. */
  public static final CurvatureSample ALL = new CurvatureSample(Double.POSITIVE_INFINITY, 0);

  /** About {@code rows} rows, of data whose curvatures add up to {@code curvature}. */
  public static CurvatureSample of(long rows, double curvature, long seed) {
    return curvature > 0 ? new CurvatureSample(rows / curvature, seed) : ALL;
  }

  public boolean isAll() {
    return Double.isInfinite(rate);
  }

  /** For each row, the inverse of its chance if it is drawn, and 0 if not. */
  double[] draw(Shard shard, double[][] curvatures) {
    double[] factors = new double[shard.rows];
    if (isAll()) {
      Arrays.fill(factors, 1);
      return factors;
    }
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, shard.id, 0));
    for (int i = 0; i < shard.rows; i++) {
      double curvature = 0;
      for (double[] output : curvatures) {
        curvature += output[i];
      }
      double chance = Math.min(1, rate * curvature);
      factors[i] = random.nextDouble() < chance ? 1 / chance : 0;
    }
    return factors;
  }
}
