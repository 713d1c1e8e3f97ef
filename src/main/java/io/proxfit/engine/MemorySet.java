package io.proxfit.engine;

import io.proxfit.block.Block;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import io.proxfit.block.level.Grouping;
import io.proxfit.block.level.LevelParcel;
import io.proxfit.block.level.RowsByLevel;
import io.proxfit.local.Shipment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** Blocks in this JVM, for a fit inside one task or without Spark. Each counts as a partition. */
public final class MemorySet extends BlockSet {
  private final Summary summary;
  private final AtomicLong shipments = new AtomicLong();
  private List<Block> blocks;

  /** Copies of a larger set's blocks, with its summary and what they lack. */
  public MemorySet(List<Block> blocks, Summary summary, Shifts shifts) {
    super(shifts);
    this.blocks = blocks.stream().map(Block::withoutMemo).toList();
    this.summary = summary;
  }

  /** Of at least one block. */
  public static MemorySet of(List<Block> blocks) {
    return new MemorySet(
        blocks, blocks.stream().map(Summary::of).reduce(Summary::merge).orElseThrow(), Shifts.NONE);
  }

  @Override
  public Summary summary() {
    return summary;
  }

  @Override
  public int partitions() {
    return blocks.size();
  }

  @Override
  public int cores() {
    return 1;
  }

  @Override
  public boolean isDistributed() {
    return false;
  }

  @Override
  public long resultLimit() {
    return Long.MAX_VALUE;
  }

  @Override
  public <T> Shipment<T> ship(T value, long bytes) {
    return new AtHand<>(shipments.incrementAndGet(), value);
  }

  @Override
  public JobLabel nameJobs(String part) {
    return () -> {};
  }

  @Override
  public JobLabel offTheClock() {
    return () -> {};
  }

  @Override
  protected <R> R run(String step, Task<Block, R> task, Merge<R> merge, long bytes) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The fit was interrupted.");
    }
    return blocks.stream().map(task::call).reduce(merge).orElseThrow();
  }

  @Override
  public Extract extract(Task<Block, int[]> pick) {
    Block joined =
        Block.joined(blocks.stream().map(block -> block.only(pick.call(block))).toList());
    return new Extract() {
      @Override
      public <R> R ask(String step, Task<Block, R> task) {
        return task.call(joined);
      }
    };
  }

  @Override
  public <R> R regrouped(Grouping grouping, Function<BlockSet, R> use) {
    Grouping whole =
        new Grouping(grouping.starts(), grouping.levels(), grouping.apart(), new int[0]);
    List<Block> sorted = new ArrayList<>();
    new RowsByLevel(
            blocks.stream().flatMap(block -> LevelParcel.ofAll(block, whole).stream()).toList(), 0)
        .blocks()
        .forEachRemaining(sorted::add);
    return use.apply(of(sorted));
  }

  @Override
  protected void rewrite(Task<Block, Block> change) {
    blocks = blocks.stream().map(change::call).toList();
  }

  /** It holds nothing that needs releasing. */
  private record AtHand<T>(long id, T value) implements Shipment<T> {
    @Override
    public void close() {}
  }
}
