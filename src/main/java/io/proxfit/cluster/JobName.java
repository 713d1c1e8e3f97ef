package io.proxfit.cluster;

import org.apache.spark.SparkContext;
import org.jspecify.annotations.Nullable;

/**
 * A part of the description that Spark's web UI gives this thread's jobs, until it is closed. Parts
 * nest, as in "Proxfit: emso-newton, round 3, statistics". The caller's own description stays in
 * front, and its job group is left alone.
 */
public final class JobName implements AutoCloseable {
  private static final String DESCRIPTION = "spark.job.description";
  private static final String MARK = "Proxfit: ";

  private final SparkContext context;
  private final @Nullable String outer;
  private final @Nullable String before;

  public JobName(SparkContext context, String part) {
    this(context, current(context), part);
  }

  /** A part after another description than this thread's. */
  JobName(SparkContext context, @Nullable String outer, String part) {
    this.context = context;
    this.outer = outer;
    before = current(context);
    set(part);
  }

  static @Nullable String current(SparkContext context) {
    return context.getLocalProperty(DESCRIPTION);
  }

  /** Replaces this part. */
  public void set(String part) {
    String front =
        outer == null || outer.isEmpty()
            ? MARK
            : outer.contains(MARK) ? outer + ", " : outer + " | " + MARK;
    context.setJobDescription(front + part);
  }

  @Override
  public void close() {
    context.setJobDescription(before);
  }
}
