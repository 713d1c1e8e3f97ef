package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Block;
import io.proxfit.block.BlockRows;
import io.proxfit.block.Iterators;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import io.proxfit.block.level.Grouping;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.Extract;
import io.proxfit.engine.JobLabel;
import io.proxfit.engine.MemorySet;
import io.proxfit.engine.Merge;
import io.proxfit.engine.Task;
import io.proxfit.internals.FrozenPlan;
import io.proxfit.internals.PartitionMerger;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Rows cached as blocks, with their summary. Any number of fits can share one. */
public final class TrainingSet extends BlockSet implements AutoCloseable {

  /** The property that marks the Spark jobs which serve only the history. */
  public static final String OFF_THE_CLOCK = "proxfit.offTheClock";

  /** The nonzeros that one core goes through in the time that a job takes to start and end. */
  private static final long SMALL = 5_000_000;

  private final Summary summary;
  private final @Nullable FeatureRanges ranges;
  private final RecomputeCheck first;
  private final Shipment<byte[]> plan;

  private BlockCache cached;
  private JavaRDD<Block> blocks;

  /** What each partition's blocks weighed when they were loaded. */
  private final long[] sizes;

  private TrainingSet(
      BlockCache cached, RecomputeCheck first, Shipment<byte[]> plan, Contents contents) {
    super(Shifts.NONE);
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

  /** The cached rows behind a set, for the work that only Spark can do. */
  public static TrainingSet behind(BlockSet set) {
    if (set instanceof TrainingSet cached) {
      return cached;
    }
    throw new IllegalArgumentException(
        "Only the default solver runs on rows in memory, and it keeps no checkpoint there.");
  }

  @Override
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

  @Override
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
    finish("checking rows");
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

  @Override
  public int cores() {
    return Math.min(partitions(), blocks().context().defaultParallelism());
  }

  @Override
  public boolean isDistributed() {
    return true;
  }

  @Override
  public long resultLimit() {
    return Jobs.resultLimit(blocks.context());
  }

  @Override
  public <T> Shipment<T> ship(T value, long bytes) {
    return SparkShipment.of(JavaSparkContext.fromSparkContext(blocks.context()), value, bytes);
  }

  @Override
  public JobLabel nameJobs(String part) {
    return new JobName(blocks.context(), part);
  }

  @Override
  public JobLabel offTheClock() {
    blocks.context().setLocalProperty(OFF_THE_CLOCK, "true");
    return () -> blocks.context().setLocalProperty(OFF_THE_CLOCK, null);
  }

  @Override
  protected <R> R run(String step, Task<Block, R> task, Merge<R> merge, long bytes) {
    return requireNonNull(TreeSum.of(step, blocks, task::call, merge, bytes));
  }

  @Override
  public Extract extract(Task<Block, int[]> pick) {
    return new SparkExtract(blocks, pick);
  }

  @Override
  public <R> R regrouped(Grouping grouping, java.util.function.Function<BlockSet, R> use) {
    return LevelShuffle.lend(this, grouping, use);
  }

  @Override
  protected void rewrite(Task<Block, Block> change) {
    recache(cached.items().map(item -> item instanceof Block block ? change.call(block) : item));
  }

  /** Whether a pass over all rows on one core costs less than a job does. */
  public boolean isSmall(int outputs) {
    return summary.entries() * outputs <= SMALL;
  }

  /**
   * One job, in which each of some tasks has all the rows in its own memory. It is for {@link
   * #isSmall small} sets. The answers are in order.
   */
  public <R> List<R> inTasks(String step, List<Task<BlockSet, R>> tasks) {
    finish("checking rows");
    Summary rows = summary;
    Shifts lacking = shifts();
    JavaSparkContext context = JavaSparkContext.fromSparkContext(blocks.context());
    try (Exchange<ArrayList<Block>> copies =
        Exchange.of(
            blocks,
            tasks.size(),
            own -> {
              ArrayList<Block> all = new ArrayList<>(IteratorUtils.toList(own));
              return receiver -> all;
            })) {
      JavaRDD<R> answers =
          copies
              .parcels()
              .flatMap(List::iterator)
              .zipPartitions(
                  Jobs.onePerPartition(context, tasks),
                  (own, task) -> {
                    try {
                      return List.of(
                              task.next()
                                  .call(new MemorySet(IteratorUtils.toList(own), rows, lacking)))
                          .iterator();
                    } catch (InvalidInputException refusal) {
                      throw Jobs.fromTask(refusal);
                    }
                  });
      return Jobs.collect(step, answers, Iterator::next);
    } catch (Exception e) {
      throw Jobs.explain(e);
    }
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

  /**
   * All rows in a frame, on the driver. Only solvers that are made for one machine ask for this.
   */
  public List<RowTable> gather(Shipment<CoordinateFrame> frame) {
    List<RowTable> tables = new ArrayList<>();
    try (JobLabel name = nameJobs("gathering rows")) {
      Jobs.fetch(blocks).forEachRemaining(block -> tables.add(Shard.of(block, frame).table()));
    }
    return tables;
  }
}
