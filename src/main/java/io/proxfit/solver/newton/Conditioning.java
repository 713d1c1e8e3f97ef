package io.proxfit.solver.newton;

import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import java.util.stream.IntStream;

/**
 * What the diagonal of the Hessian tells about which kind of round will do well.
 *
 * @param reach λ times a partition's rows, over the Hessian's trace. A pass by rows shrinks the
 *     error by about exp(−reach) in the directions that only L2 curves, which are its slowest.
 * @param isUnderdetermined whether the data curves more features than it has rows, more than L2
 *     does. Rows are then nearly orthogonal: the problem is well conditioned, and each shard's part
 *     of it is a poor guide.
 */
record Conditioning(double reach, boolean isUnderdetermined) {
  static final Conditioning UNKNOWN = new Conditioning(0, false);

  /** The same judgement before any job, from evenly curved rows. */
  static boolean isUnderdetermined(Objective objective) {
    Design design = objective.design();
    double least = objective.regularizer().net().l2() / design.usualCurvature();
    return IntStream.range(0, design.features())
            .filter(j -> design.coordinates().spread(j) > least)
            .count()
        > design.rows();
  }

  /** For an objective with L2. */
  static Conditioning at(Evaluation at) {
    Design design = at.objective().design();

    double l2 = at.objective().regularizer().net().l2();
    double largestTrace = Double.MIN_NORMAL;
    long curved = 0;

    for (int k = 0; k < design.outputs(); k++) {
      double trace = Double.MIN_NORMAL;

      for (int j = 0; j < design.features(); j++) {
        double curvature = at.curvature(k * design.features() + j);
        trace += curvature;
        curved += curvature > l2 ? 1 : 0;
      }
      largestTrace = Math.max(largestTrace, trace);
    }
    return new Conditioning(
        l2 * design.rows() / design.data().partitions() / largestTrace,
        curved > design.rows() * design.outputs());
  }
}
