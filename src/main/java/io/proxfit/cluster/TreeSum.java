package io.proxfit.cluster;

import static java.util.Objects.requireNonNull;

import io.proxfit.engine.Merge;
import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.SerializableWritable;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.jspecify.annotations.Nullable;
import scala.reflect.ClassTag;

/**
 * The one way that tasks' answers are summed: in a tree that is as deep as their size demands. Null
 * stands for zero throughout, since Spark would send a dense zero to every task. Each method takes
 * the step that its job is named after.
 *
 * <p>Few or short answers make a tree of one level, which spares a shuffle and sums them in the
 * order of their partitions. In local mode they reach that sum by reference.
 */
public final class TreeSum<R> implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Beyond this much in all, answers are merged on the executors before they reach the driver. */
  private static final long DIRECT_BYTES = 32L << 20;

  /** A further level gains nothing over so few answers. */
  private static final int LEAST_FAN_IN = 4;

  private final Merge<R> merge;
  private final int depth;
  private final boolean endsOnExecutor;
  private final @Nullable LocalReference<PartialSum<R>> onDriver;

  private TreeSum(JavaRDD<?> data, Merge<R> merge, long bytesEach, long bytesMerged) {
    this.merge = merge;
    boolean near = LocalReference.isPossible(data.context());
    onDriver = near ? new LocalReference<>(new PartialSum<>()) : null;
    int partitions = data.getNumPartitions();
    double fanIn = Math.max(LEAST_FAN_IN, (double) DIRECT_BYTES / bytesEach);
    depth =
        bytesEach <= directBytesEach(data)
            ? 1
            : Math.max(2, (int) Math.ceil(Math.log(partitions) / Math.log(fanIn)));
    // The top of Spark's tree can have two branches more than the other levels.
    double atTop = Math.ceil(Math.pow(partitions, 1.0 / depth)) + 2;
    endsOnExecutor = depth > 1 && atTop * bytesMerged > Jobs.resultLimit(data.context()) / 2.0;
  }

  /** The longest answers that go straight to the driver. Half its limit is left for misjudging. */
  static long directBytesEach(JavaRDD<?> data) {
    int partitions = data.getNumPartitions();
    if (partitions <= 1 || LocalReference.isPossible(data.context())) {
      return Long.MAX_VALUE;
    }
    long half = Jobs.resultLimit(data.context()) / 2;
    return (partitions <= LEAST_FAN_IN ? half : Math.min(half, DIRECT_BYTES)) / partitions;
  }

  /** Sums answers of about {@code bytesEach} by Spark's treeAggregate, whatever the depth. */
  public static <R> @Nullable R treeAggregate(
      String step, JavaRDD<R> answers, Merge<R> merge, long bytesEach) {
    return new TreeSum<>(answers, merge, bytesEach, bytesEach)
        .run(step, answers, part -> sumOf(part, answer -> answer, merge), true);
  }

  /**
   * Sums a task's answers for all elements. A tree of one level runs as a plain job here, since
   * treeAggregate takes twice as long as an empty job to scan its closures.
   */
  public static <B, R> @Nullable R of(
      String step, JavaRDD<B> data, Function<B, R> task, Merge<R> merge, long bytesEach) {
    return new TreeSum<>(data, merge, bytesEach, bytesEach)
        .run(step, data, part -> sumOf(part, task, merge), false);
  }

  /**
   * Sums a task's answers for all partitions, where their size is not known beforehand and grows as
   * they merge. A task keeps back one that is too long for one level, and a second job goes deeper.
   */
  public static <B, R> @Nullable R ofUnknownSize(
      String step,
      JavaRDD<B> data,
      Function<Iterator<B>, R> task,
      Merge<R> merge,
      Function<R, Long> bytes) {
    long allowed = directBytesEach(data);
    if (allowed == Long.MAX_VALUE) {
      return new TreeSum<>(data, merge, 0, 0).run(step, data, task, false);
    }
    Merge<Sized<R>> both = (a, b) -> a.plus(b, merge);
    Sized<R> all =
        requireNonNull(
            new TreeSum<>(data, both, 0, 0)
                .run(
                    step,
                    data,
                    part -> {
                      R answer = task.call(part);
                      long size = bytes.call(answer);
                      return new Sized<>(size <= allowed ? answer : null, size, size);
                    },
                    false));
    return all.largest <= allowed
        ? all.answer
        : new TreeSum<>(data, merge, all.largest, all.bytes).run(step, data, task, false);
  }

  private record Sized<R>(@Nullable R answer, long largest, long bytes) implements Serializable {
    Sized<R> plus(Sized<R> other, Merge<R> merge) {
      return new Sized<>(
          merge.either(answer, other.answer),
          Math.max(largest, other.largest),
          bytes + other.bytes);
    }
  }

  private static <B, R> @Nullable R sumOf(Iterator<B> elements, Function<B, R> task, Merge<R> merge)
      throws Exception {
    R total = null;
    while (elements.hasNext()) {
      total = merge.either(total, task.call(elements.next()));
    }
    return total;
  }

  private <B> @Nullable R run(
      String step,
      JavaRDD<B> data,
      Function<Iterator<B>, @Nullable R> task,
      boolean alwaysAggregate) {
    try {
      PartialSum<R> sum = new PartialSum<>();
      if (alwaysAggregate || depth > 1) {
        sum = aggregate(step, data, task);
      } else {
        for (PartialSum<R> leaf : Jobs.collect(step, data, part -> leaf(task.call(part)))) {
          sum = sum.inOrderWith(leaf, merge);
        }
      }
      return (onDriver == null ? sum : onDriver.value()).result(merge);
    } finally {
      if (onDriver != null) {
        onDriver.close();
      }
    }
  }

  private <B> PartialSum<R> aggregate(
      String step, JavaRDD<B> data, Function<Iterator<B>, @Nullable R> task) {
    ClassTag<SerializableWritable<Serialised<PartialSum<R>>>> tag = Serialised.tag();
    boolean asBytes = AddedJar.applies(data.context());
    SparkFunctions.Merger<PartialSum<R>> branch =
        new SparkFunctions.Merger<>(this::branch, asBytes);
    try (JobName name = new JobName(data.context(), step)) {
      SerializableWritable<Serialised<PartialSum<R>>> root =
          data.rdd()
              .mapPartitions(
                  new SparkFunctions.Mapper<B, PartialSum<R>>(
                      part -> leaf(task.call(part)), asBytes),
                  false,
                  tag)
              .treeAggregate(null, branch, branch, depth, endsOnExecutor, tag);
      return root == null ? new PartialSum<>() : Serialised.open(root);
    }
  }

  /** What a task sends of its answer: all of it, or nothing once it is in the driver's own sum. */
  private PartialSum<R> leaf(@Nullable R answer) {
    PartialSum<R> sent = new PartialSum<>();
    (onDriver == null ? sent : onDriver.value()).add(TaskContext.getPartitionId(), answer, merge);
    return sent;
  }

  private PartialSum<R> branch(PartialSum<R> a, PartialSum<R> b) {
    return depth == 1 ? a.inOrderWith(b, merge) : a.atOnceWith(b, merge);
  }
}
