package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Block;
import io.proxfit.block.BlockRows;
import io.proxfit.block.Digest;
import io.proxfit.block.Iterators;
import io.proxfit.block.Moments;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import io.proxfit.internals.FrozenPlan;
import io.proxfit.internals.PartitionMerger;
import io.proxfit.local.Shipment;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Rows cached as blocks, with their summary. Any number of fits can share one. */
public final class TrainingSet implements AutoCloseable {

  private final Summary summary;
  private final @Nullable FeatureRanges ranges;
  private final RecomputeCheck first;
  private final Shipment<byte[]> plan;
  private final SharedJobs jobs = new SharedJobs(this::blocks);
  private BlockCache cached;
  private JavaRDD<Block> blocks;

  /** What each partition's blocks weighed when they were loaded. */
  private final long[] sizes;

  private @Nullable Long digest;
  private Shifts shifts = Shifts.NONE;

  private TrainingSet(
      BlockCache cached, RecomputeCheck first, Shipment<byte[]> plan, Contents contents) {
    this.plan = plan;
    this.cached = cached;
    this.first = first;
    sizes = contents.receipts().values().stream().mapToLong(PartitionReceipt::bytes).toArray();
    blocks = cached.blocks(first);
    Summary sent = requireNonNull(contents.summary());
    ranges =
        contents.withheld()
            ? new FeatureRanges(cached.throughPlan(first), contents.features())
            : null;
    summary = ranges == null ? sent : sent.with(ranges.gather());
  }

  /**
   * What a source gave.
   *
   * @param set null if there are no rows
   * @param remarks those of the partitions that made one, in order
   */
  public record Loaded(String source, @Nullable TrainingSet set, List<Serializable> remarks) {
    /** Refuses the absence of rows. */
    public TrainingSet required() {
      if (set == null) {
        throw new InvalidInputException(
            "%s has no rows to train on: it is empty, or every weight is 0. Give data with at least"
                + " one row.",
            source);
      }
      return set;
    }
  }

  /** Caches and summarises the blocks. {@code source} names the data in messages. */
  public static TrainingSet load(JavaRDD<Block> blocks, String source) {
    return loadWithRemarks(blocks, source).required();
  }

  /** As {@link #load}, for partitions that may each have one remark beside their blocks. */
  public static Loaded loadWithRemarks(JavaRDD<? extends Serializable> items, String source) {
    RecomputeCheck first = new RecomputeCheck(source);
    FrozenPlan<? extends Serializable> plan = new FrozenPlan<>(items.rdd());
    BlockCache cached =
        new BlockCache(plan.toJavaRDD().mapPartitionsWithIndex(first::witness, true));
    TrainingSet set = null;
    try {
      long most = FeatureRanges.mostDirect(items);
      Contents contents =
          TreeSum.ofUnknownSize(
              "loading rows",
              cached.items(),
              part -> Contents.of(part, most),
              Contents::plus,
              Contents::bytes);
      Collection<PartitionReceipt> receipts =
          contents == null ? List.of() : contents.receipts().values();
      if (contents != null && contents.summary() != null) {
        JavaSparkContext context = JavaSparkContext.fromSparkContext(items.context());
        first.expect(context, receipts, false);
        Shipment<byte[]> frozen = SparkShipment.of(context, plan.serialise());
        plan.freeze(frozen::value);
        set = new TrainingSet(cached, first, frozen, contents);
      }
      return new Loaded(
          source,
          set,
          receipts.stream().flatMap(each -> Stream.ofNullable(each.remark())).toList());
    } catch (Exception e) {
      throw Jobs.explain(e);
    } finally {
      if (set == null) {
        cached.close();
      }
    }
  }

  public Summary summary() {
    return summary;
  }

  /** Null unless the partitions had too many features to summarise them in one piece. */
  public @Nullable FeatureRanges ranges() {
    return ranges;
  }

  public JavaRDD<Block> blocks() {
    return blocks;
  }

  public SharedJobs jobs() {
    return jobs;
  }

  public int partitions() {
    return blocks.getNumPartitions();
  }

  /** The memory that the blocks took when they were loaded. */
  public long bytes() {
    return Arrays.stream(sizes).sum();
  }

  /**
   * Merges neighbouring partitions, if there are more than this many. Their rows make new blocks,
   * since each block is a share of its own in a round. It can be done once.
   */
  public void mergeInto(int partitions) {
    if (partitions >= partitions()) {
      return;
    }
    RecomputeCheck reading = first;
    int targets = summary.targets();
    recache(
        new PartitionMerger(sizes)
            .merge(cached.items(), partitions)
            .mapPartitionsWithIndex(
                (partition, items) -> {
                  List<Serializable> receipts = new ArrayList<>();
                  return Iterators.followedBy(
                      new BlockRows(reading.blocks(items, receipts::add))
                          .blocks(partition, targets),
                      () -> receipts);
                },
                true));
  }

  private void recache(JavaRDD<Serializable> items) {
    jobs.finish("checking rows");
    BlockCache earlier = cached;
    cached = new BlockCache(items);
    blocks = cached.blocks(first);
    try {
      TreeSum.of("caching rows", cached.items(), item -> 1, Integer::sum, Integer.BYTES);
    } finally {
      earlier.close();
    }
  }

  /** One job. From now on the rows must also keep their order, by which folds are dealt. */
  public void fixOrder() {
    RecomputeCheck reading = first;
    List<PartitionReceipt> receipts = new ArrayList<>();
    Jobs.collect(
            "fixing the order of rows",
            cached.items(),
            items -> {
              List<PartitionReceipt> own = new ArrayList<>();
              reading.blocks(items, own::add).forEachRemaining(block -> {});
              return own;
            })
        .forEach(receipts::addAll);
    first.expect(JavaSparkContext.fromSparkContext(blocks.context()), receipts, true);
  }

  /** The tasks that can run at once. */
  public int cores() {
    return Math.min(partitions(), blocks().context().defaultParallelism());
  }

  /** What the cached blocks have had taken from a feature. */
  public double shift(int feature) {
    return shifts.of(feature);
  }

  public Shifts shifts() {
    return shifts;
  }

  /**
   * Centres the features whose mean is more than {@code ratio} standard deviations from zero, which
   * would cost sums of squares their precision and gradient steps their speed. Such features are
   * seldom zero, so the blocks stay sparse. All later fits must have an intercept, to absorb this.
   */
  public void centre(double ratio) {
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
    recache(
        cached
            .items()
            .map(item -> item instanceof Block block ? block.minus(features, means) : item));
    shifts = shifts.plus(new Shifts(features, means));
  }

  @Override
  public void close() {
    if (ranges != null) {
      ranges.close();
    }
    cached.close();
    first.close();
    plan.close();
  }

  /** A checksum of the rows. The first call takes a job, and should come before {@link #centre}. */
  public long digest() {
    if (digest == null) {
      digest = requireNonNull(TreeSum.of("checksum", blocks(), Digest::of, Long::sum, Long.BYTES));
    }
    return digest;
  }
}
