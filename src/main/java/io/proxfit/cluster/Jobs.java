package io.proxfit.cluster;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.internals.CoreInternals;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import scala.reflect.ClassTag;

/** Runs one function on every partition. {@link TreeSum} sums the answers. */
public final class Jobs {
  /** Set this to false to have local mode send its messages as a cluster does. */
  public static final String BY_REFERENCE = "spark.proxfit.handover";

  private static final String REFUSAL = "Proxfit refuses: ";

  private Jobs() {}

  /** Whether messages are references, as in local mode. */
  public static boolean passesByReference(SparkContext context) {
    return LocalReference.isPossible(context);
  }

  /** The most that the answers of one job may bring to the driver. */
  public static long resultLimit(SparkContext context) {
    long limit = CoreInternals.settings(context).getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return limit > 0 && !LocalReference.isPossible(context) ? limit : Long.MAX_VALUE;
  }

  /** An RDD with one of the values in each partition. Each task carries only its own. */
  public static <T> JavaRDD<T> onePerPartition(JavaSparkContext context, List<T> values) {
    boolean asBytes = AddedJar.applies(context.sc());
    return context
        .parallelize(
            values.stream().map(value -> Serialised.seal(value, asBytes)).toList(), values.size())
        .map(Serialised::open);
  }

  /** The elements on the driver, a partition at a time. */
  public static <T> Iterator<T> fetch(JavaRDD<T> data) {
    return IteratorUtils.transformedIterator(
        Serialised.sealEach(data).toLocalIterator(), Serialised::open);
  }

  /** Each partition's answer, in order, from a job that is named after a step. */
  @SuppressWarnings("unchecked") // Spark fills the array with what the task returned.
  public static <B, R> List<R> collect(
      String step, JavaRDD<B> data, Function<Iterator<B>, R> task) {
    ClassTag<SerializableWritable<Serialised<R>>> tag = Serialised.tag();
    SparkContext context = data.context();
    try (JobName name = new JobName(context, step)) {
      return Arrays.stream(
              (Object[])
                  context.runJob(
                      data.rdd(), new SparkFunctions.Task<>(task, AddedJar.applies(context)), tag))
          .map(wrapped -> Serialised.peek((SerializableWritable<Serialised<R>>) wrapped))
          .toList();
    }
  }

  /**
   * What a task throws for bad input, and {@link #explain} turns back. Spark reports an exception
   * from an {@link AddedJar} as "UnknownReason", so this one is of the JDK's own class.
   */
  static IllegalArgumentException fromTask(InvalidInputException refusal) {
    return new IllegalArgumentException(REFUSAL + refusal.mention().marked());
  }

  /** The bad input behind a failed job, or the failure itself if there is none. */
  public static RuntimeException explain(Exception failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InvalidInputException invalid) {
        return invalid;
      }
      String message = String.valueOf(cause.getMessage());
      if (cause instanceof IllegalArgumentException && message.startsWith(REFUSAL)) {
        return new InvalidInputException("%s", new Message(message.substring(REFUSAL.length())));
      }
    }
    return failure instanceof RuntimeException unchecked
        ? unchecked
        : new IllegalStateException(failure.getMessage(), failure);
  }
}
