package io.proxfit.solver.newton.secant;

import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import java.util.Arrays;

/**
 * Under L1 and L2, evens out the coefficients of features that are copies of each other, such as
 * the words that occur in one text alone. L2 wants them equal, but coordinate descent gives the
 * first of them nearly all, and takes hundreds of passes to share it out.
 *
 * <p>Copies are known by their equal slopes and curvatures. A chance match does no harm: the mean
 * has the same slope and no larger a penalty, so the target still leads downhill.
 */
final class FeatureCopies {
  private FeatureCopies() {}

  /** Gives each set of copies the mean of its targets, in place. */
  static void even(Evaluation at, DiagonalModel diagonal, double[] target) {
    ElasticNet net = at.objective().regularizer().net();
    if (net.l1() == 0 || net.l2() == 0 || !net.isUniform()) {
      return;
    }
    double[] gradient = diagonal.gradient();
    long[] keys = new long[gradient.length];
    int count = 0;
    for (int i = 0; i < keys.length; i++) {
      if (target[i] != 0 || diagonal.trial()[i] != 0) {
        keys[count++] = (long) Float.floatToRawIntBits((float) at.curvature(i)) << Integer.SIZE | i;
      }
    }
    Arrays.sort(keys, 0, count);
    for (int from = 0, to = 0; from < count; from = to) {
      int first = (int) keys[from];
      double sum = 0;
      for (; to < count && (to == from || areCopies(at, gradient, first, (int) keys[to])); to++) {
        sum += target[(int) keys[to]];
      }
      for (int k = from; k < to; k++) {
        target[(int) keys[k]] = sum / (to - from);
      }
    }
  }

  private static boolean areCopies(Evaluation at, double[] gradient, int a, int b) {
    return isClose(gradient[a], gradient[b]) && isClose(at.curvature(a), at.curvature(b));
  }

  private static boolean isClose(double a, double b) {
    // Copies differ only by the order in which their sums were rounded.
    return Math.abs(a - b) <= 1e-12 * Math.abs(a);
  }
}
