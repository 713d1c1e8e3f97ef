package io.proxfit.penalty;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The whole term R of the objective: an elastic net and at most one structured penalty.
 *
 * <p>It works on the solvers' vectors, where entry {@code k * features + j} is the coefficient of
 * feature j for output k. Entries past those, the intercepts, are left alone.
 */
public final class Regularizer implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int features;
  private final int outputs;
  private final ElasticNet net;
  private final @Nullable Structure structure;
  private final double strength;

  /** The features that the structure sees: all but those with a penalty factor of zero. */
  private final int[] members;

  private transient @Nullable ThreadLocal<double[][]> scratch;

  /** With a structure, the net's factors are 0 or 1, and the structure covers those with 1. */
  public Regularizer(
      int features, int outputs, ElasticNet net, @Nullable Structure structure, double strength) {
    this.features = features;
    this.outputs = outputs;
    this.net = net;
    this.structure = structure;
    this.strength = strength;
    double[] factors = net.factors();
    members =
        IntStream.range(0, structure == null ? 0 : features)
            .filter(j -> factors == null || factors[j] > 0)
            .toArray();
  }

  public int features() {
    return features;
  }

  public int outputs() {
    return outputs;
  }

  /** The number of coefficients, without intercepts. */
  public int size() {
    return features * outputs;
  }

  public ElasticNet net() {
    return net;
  }

  public @Nullable Structure structure() {
    return structure;
  }

  /** What multiplies the structure. */
  public double strength() {
    return strength;
  }

  /**
   * For each feature, its set among the structure's {@link Structure#freeLevels} if R has those; or
   * −1.
   */
  public int[] freeLevels() {
    int[] sets = new int[features];
    Arrays.fill(sets, -1);
    if (structure != null && net.l1() == 0 && net.l2() == 0) {
      int[] own = structure.freeLevels(members.length);
      IntStream.range(0, members.length).forEach(m -> sets[members[m]] = own[m]);
    }
    return sets;
  }

  /** Whether R is a quadratic. */
  public boolean isSmooth() {
    return structure == null && net.isSmooth();
  }

  /** Whether R is zero everywhere. */
  public boolean isAbsent() {
    return isSmooth() && net.l2() == 0;
  }

  /** R(u), for u within the bounds. */
  public double value(double[] u) {
    return net.value(u, size()) + (structure == null ? 0 : strength * structure.value(gather(u)));
  }

  /** R(to) − R(from). Without a structure it keeps its digits, however small it is. */
  public double rise(double[] from, double[] to) {
    if (structure != null) {
      return value(to) - value(from);
    }
    double rise = 0;
    for (int i = 0, size = size(); i < size; i++) {
      rise +=
          net.l2(i) * (to[i] - from[i]) * (to[i] + from[i]) / 2
              + net.l1(i) * (Math.abs(to[i]) - Math.abs(from[i]));
    }
    return rise;
  }

  /** Replaces u by the v that minimises step · R(v) + ‖v − u‖²/2. */
  public void prox(double[] u, double step) {
    prox(u, step, null);
  }

  /** The proximal operator with a step for each coefficient, the inverse of a levelled metric. */
  public void prox(double[] u, double[] steps) {
    prox(u, 0, steps);
  }

  private void prox(double[] u, double step, double @Nullable [] steps) {
    boolean thresholdLast =
        structure != null && structure.thresholding() == Structure.Thresholding.AFTER;
    int size = size();
    for (int i = 0; i < size; i++) {
      double t = steps == null ? step : steps[i];
      u[i] = thresholdLast ? u[i] / (1 + t * net.l2(i)) : net.prox(i, u[i], t);
    }
    if (structure == null) {
      return;
    }
    // Folding L2 into the quadratic shortens the step that the other terms see.
    double[][] matrix = gather(u);
    if (steps == null) {
      structure.prox(matrix, strength * shortened(step));
    } else {
      double[] shortened = new double[members.length];
      Arrays.setAll(shortened, m -> strength * shortened(steps[members[m]]));
      structure.prox(matrix, shortened);
    }
    for (int k = 0; k < outputs; k++) {
      for (int m = 0; m < members.length; m++) {
        double amount =
            thresholdLast ? net.l1() * shortened(steps == null ? step : steps[members[m]]) : 0;
        u[k * features + members[m]] = ElasticNet.threshold(matrix[k][m], amount);
      }
    }
  }

  private double shortened(double step) {
    return step / (1 + step * net.l2());
  }

  /** Evens out a diagonal metric wherever the proximal operator needs equal steps. */
  public void level(double[] metric) {
    if (structure == null) {
      return;
    }
    int[] parts =
        structure.takesAnySteps() && net.l1() == 0
            ? IntStream.range(0, members.length).toArray()
            : structure.parts(members.length);
    double[] largest = new double[members.length];
    for (int k = 0; k < outputs; k++) {
      for (int m = 0; m < members.length; m++) {
        largest[parts[m]] = Math.max(largest[parts[m]], metric[k * features + members[m]]);
      }
    }
    for (int k = 0; k < outputs; k++) {
      for (int m = 0; m < members.length; m++) {
        metric[k * features + members[m]] = largest[parts[m]];
      }
    }
  }

  /** R on the sorted features {@code kept}, with the others at zero. */
  public Regularizer restrictedTo(int[] kept) {
    if (kept.length == features) {
      return this;
    }
    int[] keptMembers =
        Arrays.stream(kept, 0, structure == null ? 0 : kept.length)
            .map(j -> Arrays.binarySearch(members, j))
            .filter(m -> m >= 0)
            .toArray();
    return new Regularizer(
        kept.length,
        outputs,
        net.restrictedTo(kept, features),
        structure == null ? null : structure.restrictedTo(keptMembers, members.length),
        strength);
  }

  /** R less its L2 term. */
  public Regularizer withoutL2() {
    ElasticNet rest = net.withStrengths(0, net.l1());
    return new Regularizer(features, outputs, rest, structure, strength);
  }

  private double[][] gather(double[] u) {
    ThreadLocal<double[][]> local = scratch;
    if (local == null) {
      int height = outputs;
      int width = members.length;
      local = ThreadLocal.withInitial(() -> new double[height][width]);
      scratch = local;
    }
    double[][] matrix = local.get();
    for (int k = 0; k < outputs; k++) {
      for (int m = 0; m < members.length; m++) {
        matrix[k][m] = u[k * features + members[m]];
      }
    }
    return matrix;
  }
}
