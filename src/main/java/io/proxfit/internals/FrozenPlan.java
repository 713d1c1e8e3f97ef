package io.proxfit.internals;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.function.Supplier;
import org.apache.spark.Partition;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * An RDD as it is, whose plan tasks unpack only if they have to compute it.
 *
 * <p>Spark serialises the whole plan behind a cache for each job, and every task reads it back. For
 * a DataFrame that takes longer than a light round's arithmetic. The scheduler still sees the plan,
 * so it places tasks and repairs shuffles as usual.
 */
public final class FrozenPlan<T> extends RDD<T> {
  private static final long serialVersionUID = 1L;

  private final RDD<T> plan;
  private transient volatile @Nullable StandIn<T> standIn;

  /** Where a task gets the serialised plan from. */
  public interface Bytes extends Supplier<byte[]>, Serializable {}

  public FrozenPlan(RDD<T> plan) {
    super(plan, plan.elementClassTag());
    this.plan = plan;
  }

  /** The plan as bytes. A job must have run on it, which completes it. */
  public byte[] serialise() {
    ByteBuffer buffer = SparkEnv.get().closureSerializer().newInstance().serialize(plan, tag());
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }

  /** From now on, tasks carry only this way to what {@link #serialise} gave. */
  public void freeze(Bytes bytes) {
    standIn = new StandIn<>(context().emptyRDD(plan.elementClassTag()), bytes);
  }

  @Override
  public Partition[] getPartitions() {
    return plan.partitions();
  }

  @Override
  public Iterator<T> compute(Partition partition, TaskContext task) {
    return plan.iterator(partition, task);
  }

  private Object writeReplace() {
    StandIn<T> light = standIn;
    return light == null ? this : light;
  }

  private static <T> ClassTag<RDD<T>> tag() {
    return ClassTag$.MODULE$.apply(RDD.class);
  }

  /** What tasks get in place of the plan. */
  private static final class StandIn<T> extends RDD<T> {
    private static final long serialVersionUID = 1L;

    private final Bytes bytes;

    StandIn(RDD<T> empty, Bytes bytes) {
      super(empty, empty.elementClassTag());
      this.bytes = bytes;
    }

    @Override
    public Partition[] getPartitions() {
      throw new IllegalStateException("Only the driver lists partitions, and it has the plan.");
    }

    @Override
    public Iterator<T> compute(Partition partition, TaskContext task) {
      ClassLoader loader = Thread.currentThread().getContextClassLoader();
      return SparkEnv.get()
          .closureSerializer()
          .newInstance()
          .deserialize(ByteBuffer.wrap(bytes.get()), loader, FrozenPlan.<T>tag())
          .iterator(partition, task);
    }
  }
}
