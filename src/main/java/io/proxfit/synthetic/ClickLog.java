package io.proxfit.synthetic;

import io.proxfit.data.schema.Decimals;
import io.proxfit.local.Seeds;
import java.util.SplittableRandom;

/** Generated rows of ones, written as LIBSVM. */
interface ClickLog extends Synthetic {
  /** A value below {@code size} whose frequency falls as 1/rank, from a uniform number. */
  static int zipf(int size, double uniform) {
    return Math.min(size, (int) Math.pow(size + 1.0, uniform)) - 1;
  }

  /** A third of the features matter, and a row's give its margin a deviation of about 1.5. */
  static double effect(long seed, int feature, int perRow) {
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, feature, 0));
    return random.nextInt(3) > 0 ? 0 : 1.5 * Math.sqrt(3.0 / perRow) * random.nextGaussian();
  }

  @Override
  default String header() {
    return "";
  }

  @Override
  default String line(Sample row) {
    StringBuilder line = new StringBuilder(Decimals.format(row.label()));
    for (int feature : row.features()) {
      line.append(' ').append(feature + 1).append(":1");
    }
    return line.append('\n').toString();
  }

  @Override
  default String name(int feature) {
    return Integer.toString(feature + 1);
  }
}
