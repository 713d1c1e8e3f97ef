package io.proxfit.cluster;

import io.proxfit.internals.CoreInternals;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** An RDD that is computed once, and kept on the executors until this is closed. */
public final class ExecutorCache<T> implements AutoCloseable {
  private final JavaRDD<SerializableWritable<Serialised<T>>> stored;

  private ExecutorCache(JavaRDD<T> source, StorageLevel level) {
    stored = Serialised.sealEach(source).persist(level);
  }

  public static <T> ExecutorCache<T> onDisk(JavaRDD<T> source) {
    return new ExecutorCache<>(source, StorageLevel.DISK_ONLY());
  }

  /** In memory where it fits. */
  public static <T> ExecutorCache<T> inMemory(JavaRDD<T> source) {
    return new ExecutorCache<>(source, StorageLevel.MEMORY_AND_DISK());
  }

  /**
   * The same for a link in a long chain. Once filled it forgets how it was made, so a job fails if
   * a part of it {@link #isLost is lost}.
   */
  public static <T> ExecutorCache<T> withoutLineage(JavaRDD<T> source) {
    ExecutorCache<T> cache = inMemory(source);
    cache.stored.rdd().localCheckpoint();
    return cache;
  }

  /** Whether a job failed for want of a cache without lineage. Spark has no class for that. */
  public static boolean isLost(Exception failure) {
    return String.valueOf(failure.getMessage()).contains("Checkpoint block rdd_");
  }

  /** The first job on these fills the cache. */
  public JavaRDD<T> elements() {
    return stored.map(Serialised::open);
  }

  @Override
  public void close() {
    CoreInternals.dropQuietly(stored.rdd());
  }
}
