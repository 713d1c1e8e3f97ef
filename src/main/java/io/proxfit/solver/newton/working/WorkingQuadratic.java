package io.proxfit.solver.newton.working;

import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import java.util.Arrays;

/**
 * Coordinate descent on Newton's quadratic model in a working set. The matrix may be from an
 * earlier model, and is scaled to the centred curvatures of this one.
 *
 * <p>A step costs the length of its row, and a sweep takes only those that gain much for that. Rare
 * features that go together need many steps, and so get them cheaply.
 */
final class WorkingQuadratic {
  /** The part of its uncentred curvature that makes up for a row's single precision. */
  private static final double RIDGE = 1e-5;

  /** The sweeps end once all steps promise this part of what they first did. */
  private static final double ENOUGH = 1e-4;

  /** A step is taken if it gains this many times the mean for its cost. */
  private static final double CHOOSY = 2;

  /** What it costs to look at a row, in entries. */
  private static final long SWEEP = 10;

  private final ElasticNet net;
  private final WorkingMatrix matrix;
  private final double[] gradient;
  private final double[] target;

  /**
   * By row: its mean cell, and what turns a change of its coefficient into a step of the matrix.
   */
  private final double[] means;

  private final double[] scales;

  /** Its curvature, the part of that which the matrix lacks, and its cost. */
  private final double[] stiffnesses;

  private final double[] extra;
  private final int[] lengths;

  /** The uncentred matrix times the steps so far, and their product with the means. */
  private final float[] pushes;

  private double centreStep;

  private long work;

  /** From the reduced gradient, the centred curvature and curvature to add to that. */
  WorkingQuadratic(
      Evaluation at,
      WorkingMatrix matrix,
      double[] gradient,
      double[] curvature,
      double[] restraint) {
    this.matrix = matrix;
    this.gradient = gradient.clone();
    net = at.objective().regularizer().net();
    target = at.model().clone();
    int order = matrix.features().length + 1;
    means = new double[order];
    scales = new double[order];
    stiffnesses = new double[order];
    extra = new double[order];
    lengths = new int[order];
    pushes = new float[order];
    double total = matrix.diagonal(0);
    double root = at.objective().design().intercept() && total > 0 ? 1 / Math.sqrt(total) : 0;
    for (int a = 1; a < order; a++) {
      int j = matrix.features()[a - 1];
      means[a] = matrix.withIntercept(a) * root;
      double centred = matrix.diagonal(a) - means[a] * means[a];
      double ridged = Math.max(0, centred) + RIDGE * Math.max(matrix.diagonal(a), Float.MIN_NORMAL);
      scales[a] = Math.sqrt(curvature[j] / ridged);
      stiffnesses[a] = curvature[j] + restraint[j];
      extra[a] = stiffnesses[a] - scales[a] * scales[a] * centred;
      lengths[a] = matrix.length(a);
    }
  }

  /** Returns whether it got as near as a round needs, in the work of so many steps on every row. */
  boolean minimise(int passes) {
    long pass = Arrays.stream(lengths).asLongStream().sum();
    double first = sweep(Double.POSITIVE_INFINITY);
    double left = first;
    while (left > ENOUGH * first && work < passes * (pass + SWEEP * pushes.length)) {
      left = sweep(CHOOSY * left / pass);
    }
    return left <= ENOUGH * first;
  }

  /** The model so far, with the intercept as it was. */
  double[] target() {
    return target;
  }

  /** Takes the steps that gain this much for each entry. Returns what all steps promised. */
  private double sweep(double price) {
    int[] features = matrix.features();
    double promised = 0;
    for (int a = 1; a < pushes.length; a++) {
      int j = features[a - 1];
      double slope = gradient[j] + scales[a] * (pushes[a] - means[a] * centreStep);
      double next =
          stiffnesses[a] > 0
              ? net.prox(j, target[j] - slope / stiffnesses[a], 1 / stiffnesses[a])
              : target[j];
      double change = next - target[j];
      double gain = stiffnesses[a] * change * change;
      promised += gain;
      // A step onto a corner is always taken, so that zeros are exact.
      if (change != 0 && (gain >= price * lengths[a] || net.isCorner(j, next))) {
        target[j] = next;
        gradient[j] += extra[a] * change;
        centreStep += means[a] * scales[a] * change;
        matrix.addTo(a, (float) (scales[a] * change), pushes);
        work += lengths[a];
      }
    }
    work += SWEEP * pushes.length;
    return promised;
  }
}
