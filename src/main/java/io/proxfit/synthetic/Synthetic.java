package io.proxfit.synthetic;

import static io.proxfit.option.ModelOptions.NEGATIVE_BINOMIAL;
import static io.proxfit.option.SolverOptions.GAMMA;

import io.proxfit.block.Block;
import io.proxfit.block.RowFeed;
import io.proxfit.option.LossKind;
import java.util.PrimitiveIterator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/** Generated rows that any machine can also make as numbers. */
public interface Synthetic extends Generated {
  /** One row; its features ascend. */
  record Sample(double label, int[] features, double[] values) {}

  Sample row(long index);

  /** A row as a line of its file. */
  String line(Sample row);

  @Override
  default String line(long index) {
    return line(row(index));
  }

  /** The first {@code rows} rows, made by the executors. */
  default JavaRDD<Block> blocks(JavaSparkContext context, long rows, int partitions) {
    return context
        .parallelize(IntStream.range(0, partitions).boxed().toList(), partitions)
        .flatMap(
            partition -> {
              PrimitiveIterator.OfLong indices =
                  LongStream.range(
                          rows * partition / partitions, rows * (partition + 1) / partitions)
                      .iterator();
              RowFeed feed =
                  builder -> {
                    if (!indices.hasNext()) {
                      return false;
                    }
                    Sample row = row(indices.nextLong());
                    for (int e = 0; e < row.features.length; e++) {
                      builder.add(row.features[e], row.values[e]);
                    }
                    builder.widen(width());
                    builder.label(0, row.label);
                    builder.endRow(1, 0);
                    return true;
                  };
              return feed.blocks(partition, 1);
            });
  }

  /**
   * A label that follows the loss's own distribution at this margin. Tweedie's has the power 1.5,
   * and the negative binomial the dispersion 1.
   */
  static double draw(LossKind loss, double margin, SplittableRandom random) {
    return switch (loss) {
      case LOGISTIC -> random.nextDouble() * (1 + Math.exp(-margin)) < 1 ? 1 : 0;
      case PROBIT -> random.nextGaussian() < margin ? 1 : 0;
      case CLOGLOG -> random.nextExponential() < Math.exp(margin) ? 1 : 0;
      case POISSON -> events(Math.exp(margin), random);
      case NEGATIVE_BINOMIAL -> events(Math.exp(margin) * random.nextExponential(), random);
      case GAMMA -> amounts(2, Math.exp(margin) / 2, random);
      case TWEEDIE -> amounts(events(Math.exp(margin / 2), random), Math.exp(margin / 2), random);
      default -> rounded(margin + random.nextGaussian());
    };
  }

  /** A Poisson count. */
  static int events(double mean, SplittableRandom random) {
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }

  /** The sum of some exponential amounts of this mean, to four decimals and rounded up. */
  static double amounts(int count, double mean, SplittableRandom random) {
    double sum = 0;
    for (int amount = 0; amount < count; amount++) {
      sum += mean * random.nextExponential();
    }
    return Math.ceil(sum * 1e4) / 1e4;
  }

  /** To four decimals, so that a file holds exactly the number that was used. */
  static double rounded(double value) {
    return Math.rint(value * 1e4) / 1e4;
  }
}
