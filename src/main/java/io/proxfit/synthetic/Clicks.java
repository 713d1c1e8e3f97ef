package io.proxfit.synthetic;

import io.proxfit.InvalidInputException;
import io.proxfit.local.Seeds;
import io.proxfit.option.LossKind;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Data like a click log: each row has one value of each field, one-hot. Fields range from tens of
 * values to most of the features, and within a field frequency falls as 1/rank.
 */
public final class Clicks implements ClickLog {
  private static final long serialVersionUID = 1L;

  private final int[] starts;
  private final LossKind loss;
  private final long seed;

  public Clicks(int features, int fields, LossKind loss, long seed) {
    if (fields < 1 || features < 2L * fields) {
      throw new InvalidInputException(
          "%d features cannot make %d fields of at least two values each. Raise {features}, or"
              + " change {fields}.",
          features, fields);
    }
    this.loss = loss;
    this.seed = seed;
    double spare = features - 2.0 * fields;
    double growth = Math.pow(Math.max(2, spare / fields), 1.0 / fields);
    starts =
        IntStream.rangeClosed(0, fields)
            .map(
                f ->
                    2 * f
                        + (int)
                            Math.round(
                                spare * (Math.pow(growth, f) - 1) / (Math.pow(growth, fields) - 1)))
            .toArray();
  }

  @Override
  public int width() {
    return starts[starts.length - 1];
  }

  @Override
  public double coefficient(int feature) {
    return ClickLog.effect(seed, feature, starts.length - 1);
  }

  @Override
  public double intercept() {
    return -1.5;
  }

  @Override
  public Sample row(long index) {
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, index, 1));
    int[] features = new int[starts.length - 1];
    double margin = intercept();
    for (int f = 0; f < features.length; f++) {
      features[f] = starts[f] + ClickLog.zipf(starts[f + 1] - starts[f], random.nextDouble());
      margin += coefficient(features[f]);
    }
    double[] ones = new double[features.length];
    Arrays.fill(ones, 1);
    return new Sample(Synthetic.draw(loss, margin, random), features, ones);
  }
}
