package io.proxfit.cluster;

import io.proxfit.block.Block;
import io.proxfit.internals.CoreInternals;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.SerializableWritable;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Blocks in Spark's cache: in memory where they fit, and otherwise on disk.
 *
 * <p>Spark weighs a partition only every sixteen elements, and a Java stream on disk holds on to
 * the last hundred. So each block is cached as a hundred slots, of which one holds it and each
 * weighs a hundredth of it. A partition that does not fit in memory then streams block by block.
 */
final class BlockCache implements AutoCloseable {
  private static final int SLOTS = 100;

  private final JavaRDD<SerializableWritable<Slot>> slots;
  private final JavaRDD<Serializable> items;
  private final @Nullable LocalReference<BlockCache> nearby;

  /** The first job on {@link #items} fills the cache. What is no block takes one slot. */
  BlockCache(JavaRDD<? extends Serializable> source) {
    slots = source.flatMap(BlockCache::slotsOf);
    slots.setName("Proxfit blocks").persist(StorageLevel.MEMORY_AND_DISK());
    items = slots.mapPartitions(BlockCache::itemsOf, true);
    nearby = LocalReference.isPossible(source.context()) ? new LocalReference<>(this) : null;
  }

  private static Iterator<SerializableWritable<Slot>> slotsOf(Serializable item) {
    long bytes = item instanceof Block block ? block.bytes() : 0;
    return IntStream.range(0, item instanceof Block ? SLOTS : 1)
        .mapToObj(
            slot -> new SerializableWritable<>(new Slot(slot == 0 ? item : null, bytes / SLOTS)))
        .iterator();
  }

  private static Iterator<Serializable> itemsOf(Iterator<SerializableWritable<Slot>> slots) {
    return IteratorUtils.filteredIterator(
        IteratorUtils.transformedIterator(slots, slot -> slot.value().item), Objects::nonNull);
  }

  /** What is cached, with the plan that makes it. */
  JavaRDD<Serializable> items() {
    return items;
  }

  /**
   * The blocks of a cache that has been filled. In local mode, tasks reach them by reference, and
   * need not carry the plan that made them.
   */
  JavaRDD<Block> blocks(RecomputeCheck first) {
    LocalReference<BlockCache> cache = nearby;
    if (cache == null) {
      return throughPlan(first);
    }
    return JavaSparkContext.fromSparkContext(items.context())
        .parallelize(List.<Integer>of(), items.getNumPartitions())
        .mapPartitionsWithIndex(
            (partition, none) -> first.blocks(cache.value().open(partition), receipt -> {}), true);
  }

  /** The same with their plan, which can compute them again even after this is closed. */
  JavaRDD<Block> throughPlan(RecomputeCheck first) {
    return items.mapPartitions(part -> first.blocks(part, receipt -> {}), true);
  }

  /** The tasks share one plan here, so lost partitions are computed again one at a time. */
  private synchronized Iterator<Serializable> open(int partition) {
    if (!slots.getStorageLevel().isValid()) {
      slots.persist(StorageLevel.MEMORY_AND_DISK());
    }
    return itemsOf(slots.iterator(slots.rdd().partitions()[partition], TaskContext.get()));
  }

  @Override
  public void close() {
    if (nearby != null) {
      nearby.close();
    }
    slots.unpersist(false);
  }

  /** It is wrapped as an {@link Serialised} is, and for the same reason. */
  private static final class Slot implements org.apache.hadoop.io.Writable, CoreInternals.Weighed {
    private @Nullable Serializable item;
    private long bytes;

    Slot(@Nullable Serializable item, long bytes) {
      this.item = item;
      this.bytes = bytes;
    }

    @SuppressWarnings("UnusedMethod") // Hadoop makes a slot with this, and then reads into it.
    Slot() {}

    @Override
    public long estimatedSize() {
      return bytes;
    }

    @Override
    public void write(DataOutput out) throws IOException {
      out.writeLong(bytes);
      out.writeBoolean(item != null);
      if (item != null) {
        AddedJar.write(item, (OutputStream) out);
      }
    }

    @Override
    public void readFields(DataInput in) throws IOException {
      bytes = in.readLong();
      item = in.readBoolean() ? (Serializable) AddedJar.read((InputStream) in) : null;
    }
  }
}
