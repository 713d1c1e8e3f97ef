package io.proxfit.penalty;

import java.util.stream.IntStream;

/** A penalty that couples coefficients, with what the solvers can exploit about how it does. */
public interface Structure extends Penalty {
  /** Where soft thresholding goes so that it and this proximal operator compose exactly. */
  enum Thresholding {
    BEFORE,
    AFTER,
    IMPOSSIBLE
  }

  /** The penalty itself if it is built in, or a view of a user's penalty that assumes nothing. */
  static Structure of(Penalty penalty) {
    return penalty instanceof Structure structure ? structure : new OpaquePenalty(penalty, null, 0);
  }

  /**
   * This penalty on the sorted features {@code kept}, with the rest of {@code features} at zero.
   */
  Structure restrictedTo(int[] kept, int features);

  /** A label below {@code features} for each feature; the penalty is a sum over the labels. */
  default int[] parts(int features) {
    return new int[features];
  }

  /** Whether {@link #prox(double[][], double[])} takes steps that differ within a part. */
  default boolean takesAnySteps() {
    return false;
  }

  /** The proximal operator with one step for each feature. */
  default void prox(double[][] u, double[] steps) {
    if (steps.length > 0) {
      prox(u, steps[0]);
    }
  }

  /** How the penalty combines with L1. */
  default Thresholding thresholding() {
    return Thresholding.IMPOSSIBLE;
  }

  /** Whether this is a norm, but for its {@link #freeLevels}. */
  default boolean isHomogeneous() {
    return isNorm();
  }

  /**
   * The sets of features to all of which one number can be added at no cost: for each feature the
   * number of its set, counted from 0, or −1.
   */
  default int[] freeLevels(int features) {
    return IntStream.range(0, features).map(j -> -1).toArray();
  }

  /** Whether a feature without data is sure to have coefficient zero. */
  default boolean zeroesAbsentFeatures() {
    return false;
  }
}
