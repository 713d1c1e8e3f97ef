package io.proxfit.cluster;

import io.proxfit.engine.JobLabel;
import org.apache.spark.SparkContext;
import org.jspecify.annotations.Nullable;

/**
 * A part of the description that Spark's web UI gives this thread's jobs, until it is closed. Parts
 * nest, as in "Proxfit: emso-newton, round 3, statistics". The caller's own description stays in
 * front, and its job group is left alone.
 */
public final class JobName implements JobLabel {
  private static final String DESCRIPTION = "spark.job.description";
  private static final String MARK = "Proxfit: ";

  private final SparkContext context;
  private final @Nullable String outer;

  public JobName(SparkContext context, String part) {
    this.context = context;
    outer = context.getLocalProperty(DESCRIPTION);
    set(part);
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
    context.setJobDescription(outer);
  }
}
