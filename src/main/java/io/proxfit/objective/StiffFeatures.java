package io.proxfit.objective;

import io.proxfit.penalty.ElasticNet;
import java.util.BitSet;

/**
 * The few features that keep a duality gap open on their own, such as unstandardised timestamps.
 * Their curvature dwarfs their penalty, so a slope that is worth next to nothing in F is still far
 * from balancing that penalty. A tilt of the rows' tangents can bring it there cheaply.
 *
 * @param features ascending
 * @param aims the slope that each is to have, by output and place among them
 */
record StiffFeatures(int[] features, double[][] aims) {
  static final StiffFeatures NONE = new StiffFeatures(new int[0], new double[0][]);

  /** If there are more, the gap is open because the fit has not ended. */
  private static final int MOST = 100;

  /** Each adds this many times the allowed gap, which further rounds would be slow to remove. */
  private static final double GLARING = 10;

  /** From the reduced gradient, and the gap that is allowed. */
  static StiffFeatures of(Evaluation at, double[] gradient, double allowed) {
    Design design = at.objective().design();
    ElasticNet net = at.objective().regularizer().net();
    double[] model = at.model();
    BitSet found = new BitSet();
    int count = 0;
    for (int i = 0; i < design.size() && count <= MOST; i++) {
      double miss = Math.abs(gradient[i] - balancing(net, i, model[i], gradient[i], 0));
      // The gap takes the better of what L2 and L1 make of it.
      if (miss * miss > 2 * net.l2(i) * GLARING * allowed
          && miss * at.penalty() > net.l1(i) * GLARING * allowed
          && net.l1(i) + net.l2(i) > 0
          && !found.get(i % design.features())) {
        found.set(i % design.features());
        count++;
      }
    }
    if (count > MOST || Hessian.order(design, count) > Hessian.MAX_ORDER) {
      return NONE;
    }
    int[] features = found.stream().toArray();
    double[][] aims = new double[design.outputs()][count];
    for (int k = 0; k < aims.length; k++) {
      for (int a = 0; a < count; a++) {
        int i = k * design.features() + features[a];
        aims[k][a] =
            balancing(net, i, model[i], gradient[i], allowed / GLARING / count / aims.length);
      }
    }
    return new StiffFeatures(features, aims);
  }

  /**
   * The nearest slope that balances a coefficient's penalty. It stays inside L1's limit by as much
   * as adds {@code spare} to the gap, so that rounding does not carry it beyond.
   */
  private static double balancing(ElasticNet net, int i, double u, double slope, double spare) {
    double l1 = spare == 0 ? net.l1(i) : Math.max(0, net.l1(i) - spare / Math.abs(u));
    double least =
        u <= net.lower(i) ? Double.NEGATIVE_INFINITY : net.l2(i) * u + (u > 0 ? l1 : -l1);
    double most = u >= net.upper(i) ? Double.POSITIVE_INFINITY : net.l2(i) * u + (u < 0 ? -l1 : l1);
    return -slope < least ? -least : -slope > most ? -most : slope;
  }

  /** A gradient as it would be if a tilt moved these features' slopes alone, in place. */
  double[] aimed(double[] gradient) {
    for (int k = 0; k < aims.length; k++) {
      for (int a = 0; a < features.length; a++) {
        gradient[k * (gradient.length / aims.length) + features[a]] = aims[k][a];
      }
    }
    return gradient;
  }
}
