package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Dense;
import java.io.Serializable;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A step as a few weights, from which each slice works out its own part. With v the changes of the
 * slope and last the slope itself, the step is −(Σ slopes · v over the diagonal + the coarse
 * columns' moves + Σ steps · the earlier steps).
 */
record Move(double[] slopes, double[] coarse, double[] steps) implements Serializable {
  static final Move STAY = new Move(new double[0], new double[0], new double[0]);

  boolean stays() {
    return slopes.length == 0;
  }

  Move times(double length) {
    return new Move(
        Dense.times(length, slopes), Dense.times(length, coarse), Dense.times(length, steps));
  }

  /** The same for the intercept, which has no coarse column. */
  Move withoutCoarse() {
    return new Move(slopes, new double[1], steps);
  }

  /** L-BFGS's two loops, on dot products. A pair that is not curved upward is passed over. */
  static Move of(Products products, UnaryOperator<double[]> correction) {
    double[][] bends = products.bends();
    int pairs = bends.length;
    int[] used = IntStream.range(0, pairs).filter(r -> bends[r][r] > 0).toArray();
    double[] slopes = new double[pairs + 1];
    slopes[pairs] = 1;
    for (int u = used.length - 1; u >= 0; u--) {
      slopes[used[u]] = -Dense.dot(bends[used[u]], slopes) / bends[used[u]][used[u]];
    }
    double scale = 1;
    if (used.length > 0) {
      int latest = used[used.length - 1];
      double[] column = products.coarse()[latest];
      scale =
          bends[latest][latest]
              / (products.scaled()[latest][latest] + Dense.dot(column, correction.apply(column)));
    }
    double[] pooled = new double[products.coarse()[pairs].length];
    for (int k = 0; k <= pairs; k++) {
      Dense.add(slopes[k], products.coarse()[k], pooled);
    }
    double[] coarse = Dense.times(scale, correction.apply(pooled));
    double[] steps = new double[pairs];
    for (int r : used) {
      double reached =
          scale * Dense.dot(products.scaled()[r], slopes) + Dense.dot(products.coarse()[r], coarse);
      for (int earlier = 0; earlier < r; earlier++) {
        reached += steps[earlier] * bends[earlier][r];
      }
      steps[r] = -slopes[r] - reached / bends[r][r];
    }
    return new Move(Dense.times(scale, slopes), coarse, steps);
  }
}
