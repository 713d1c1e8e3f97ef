package io.proxfit.solver;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Block;
import io.proxfit.block.Digest;
import io.proxfit.block.Moments;
import io.proxfit.block.Summary;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** Rows cached as blocks, with their summary. Any number of fits can share one. */
public final class TrainingSet implements AutoCloseable {

  private final Summary summary;
  private BlockCache cached;

  private @Nullable Long digest;
  private int[] shifted = new int[0];
  private double[] shifts = new double[0];

  private TrainingSet(BlockCache cached, Summary summary) {
    this.cached = cached;

    this.summary = summary;
  }

  /** Caches and summarises the blocks in one pass. {@code source} names the data in messages. */
  public static TrainingSet load(JavaRDD<Block> blocks, String source) {
    return required(loadIfAny(blocks), source);
  }

  /** As {@link #load}, but null if there are no rows. */
  public static @Nullable TrainingSet loadIfAny(JavaRDD<Block> blocks) {
    BlockCache cached = new BlockCache(blocks);
    Summary summary = null;
    try {
      // The size of a summary is not known yet; this guess sends many partitions through a tree.
      summary = Jobs.mapReduce(cached.blocks(), Summary::of, Summary::merge, 2 << 20);
      return summary == null ? null : new TrainingSet(cached, summary);
    } catch (Exception e) {
      throw Jobs.explain(e);
    } finally {
      if (summary == null) {
        cached.close();
      }
    }
  }

  /** Refuses the absence of rows. */
  public static TrainingSet required(@Nullable TrainingSet set, String source) {
    if (set == null) {
      throw new InvalidInputException(
          "%s has no rows to train on: it is empty, or every weight is 0. Give data with at least"
              + " one row.",
          source);
    }
    return set;
  }

  public Summary summary() {
    return summary;
  }

  public JavaRDD<Block> blocks() {
    return cached.blocks();
  }

  public int partitions() {
    return blocks().getNumPartitions();
  }

  /** The tasks that can run at once. */
  public int cores() {
    return Math.min(partitions(), blocks().context().defaultParallelism());
  }

  /** What the cached blocks have had taken from a feature. */
  double shift(int feature) {
    int s = Arrays.binarySearch(shifted, feature);
    return s < 0 ? 0 : shifts[s];
  }

  /**
   * Centres the features whose mean is more than {@code ratio} standard deviations from zero, which
   * would cost sums of squares their precision and gradient steps their speed. Such features are
   * seldom zero, so the blocks stay sparse. All later fits must have an intercept, to absorb this.
   */
  void centre(double ratio) {
    Moments moments = summary.features();
    double weight = summary.weight();
    int[] far =
        IntStream.range(0, moments.ids().length)
            // By Cantelli's inequality, only a feature with few enough zeros can be that far.
            .filter(
                q -> moments.weights()[q] * (1 + ratio * ratio) >= 0.99 * ratio * ratio * weight)
            .filter(
                q ->
                    summary.deviation(q) > 0
                        && Math.abs(moments.mean(q, weight)) > ratio * summary.deviation(q))
            .filter(q -> shift(moments.ids()[q]) == 0)
            .toArray();
    if (far.length == 0) {
      return;
    }
    int[] features = Arrays.stream(far).map(q -> moments.ids()[q]).toArray();
    double[] means = Arrays.stream(far).mapToDouble(q -> moments.mean(q, weight)).toArray();
    BlockCache uncentred = cached;
    cached = new BlockCache(blocks().map(block -> block.minus(features, means)));
    try {
      Jobs.mapReduce(blocks(), block -> 1, Integer::sum, Integer.BYTES);
    } finally {
      uncentred.close();
    }
    int[] all =
        IntStream.concat(Arrays.stream(shifted), Arrays.stream(features)).sorted().toArray();
    shifts =
        Arrays.stream(all)
            .mapToDouble(j -> shift(j) != 0 ? shift(j) : means[Arrays.binarySearch(features, j)])
            .toArray();
    shifted = all;
  }

  @Override
  public void close() {
    cached.close();
  }

  /** A checksum of the rows. The first call takes a job, and should come before {@link #centre}. */
  long digest() {
    if (digest == null) {
      digest = requireNonNull(Jobs.mapReduce(blocks(), Digest::of, Long::sum, Long.BYTES));
    }
    return digest;
  }
}
