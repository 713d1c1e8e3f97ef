package io.proxfit.problem;

import io.proxfit.InvalidInputException;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The settings of dap, tap and psgd; null leaves one to be chosen from the data and the cluster.
 *
 * @param maxStaleness the most updates that may pass between reading the model and updating it
 * @param localSteps the steps that one Spark task takes
 */
public record Asynchrony(
    @Nullable Integer workers,
    @Nullable Integer maxStaleness,
    @Nullable Integer localSteps,
    @Nullable Schedule schedule,
    boolean average,
    boolean varianceReduction,
    boolean sharedMemory)
    implements Serializable {
  public static final Asynchrony DEFAULT =
      new Asynchrony(null, null, null, null, false, false, false);

  /** How the step changes over a run. */
  public enum Schedule {
    DIMINISHING,
    CONSTANT;

    /** The schedule that users call by this name. */
    public static Schedule named(String name) {
      return Arrays.stream(values())
          .filter(schedule -> schedule.name().equalsIgnoreCase(name))
          .findFirst()
          .orElseThrow(
              () ->
                  new InvalidInputException(
                      "There is no schedule \"%s\". Choose diminishing or constant.", name));
    }
  }

  public Asynchrony {
    Require.positive("--workers", workers);
    Require.notNegative("--max-staleness", maxStaleness);
    Require.positive("--local-steps", localSteps);
  }
}
