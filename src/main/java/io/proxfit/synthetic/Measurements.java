package io.proxfit.synthetic;

import io.proxfit.data.schema.Decimals;
import io.proxfit.local.Seeds;
import io.proxfit.option.LossKind;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Tall dense data: normal features, each correlated by 0.5 with the one before. Half of them
 * matter.
 */
public record Measurements(int width, LossKind loss, long seed) implements Synthetic {
  @Override
  public double coefficient(int feature) {
    return feature % 2 == 1
        ? 0
        : new SplittableRandom(Seeds.mix(seed, feature, 0)).nextGaussian()
            * Math.sqrt((loss.hasRate() ? 1.0 : 6.0) / width);
  }

  @Override
  public double intercept() {
    return 0.5;
  }

  @Override
  public Sample row(long index) {
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, index, 1));
    double[] values = new double[width];
    double margin = intercept();
    double previous = random.nextGaussian();
    for (int j = 0; j < width; j++) {
      previous = 0.5 * previous + Math.sqrt(0.75) * random.nextGaussian();
      values[j] = Synthetic.rounded(previous);
      margin += coefficient(j) * values[j];
    }
    return new Sample(
        Synthetic.draw(loss, margin, random), IntStream.range(0, width).toArray(), values);
  }

  @Override
  public String header() {
    return IntStream.range(0, width)
        .mapToObj(this::name)
        .collect(Collectors.joining(",", "label,", "\n"));
  }

  @Override
  public String line(Sample row) {
    return Arrays.stream(row.values())
        .mapToObj(Decimals::format)
        .collect(Collectors.joining(",", Decimals.format(row.label()) + ",", "\n"));
  }

  @Override
  public String name(int feature) {
    return "x" + (feature + 1);
  }
}
