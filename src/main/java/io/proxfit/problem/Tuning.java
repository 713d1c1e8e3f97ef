package io.proxfit.problem;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Solver settings; null leaves one to be chosen from the data.
 *
 * @param decay α in the step schedules: the number of steps after which they begin to fall
 * @param asPublished whether the papers' solvers keep to the papers' rules, in place of those that
 *     suit sparse data
 */
public record Tuning(
    @Nullable Long batchSize,
    @Nullable Double gamma,
    @Nullable Double step,
    @Nullable Double decay,
    @Nullable Integer localPasses,
    boolean asPublished)
    implements Serializable {
  public static final Tuning DEFAULT = new Tuning(null, null, null, null, null);

  public Tuning {
    Require.positive("--batch-size", batchSize);
    Require.notNegative("--gamma", gamma);
    Require.positive("--step", step);
    Require.positive("--decay", decay);
    Require.positive("--local-passes", localPasses);
  }

  /** With the rules that suit sparse data. */
  public Tuning(
      @Nullable Long batchSize,
      @Nullable Double gamma,
      @Nullable Double step,
      @Nullable Double decay,
      @Nullable Integer localPasses) {
    this(batchSize, gamma, step, decay, localPasses, false);
  }

  /** The same settings, with the papers' rules. */
  public Tuning published() {
    return new Tuning(batchSize, gamma, step, decay, localPasses, true);
  }
}
