package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Dense;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * All that L-BFGS needs of some slices, over their free coefficients. The vectors v are the pairs'
 * changes of the slope, and last the least slope of F.
 *
 * @param bends each step times each v from its own on
 * @param scaled each v times each v over the diagonal, outside the dense block
 * @param block each v's entries in that block
 * @param spreads the variance of each of its features, or 0 if that is not free
 */
record Products(double[][] bends, double[][] scaled, double[][] block, double[] spreads)
    implements Serializable {
  /** So many entries of all vectors stay in the processor's cache. */
  private static final int RUN = 512;

  static Products of(Slice slice, SliceState state, int width) {
    int pairs = state.pairs().size();
    Products products =
        new Products(
            new double[pairs][pairs + 1],
            new double[pairs + 1][pairs + 1],
            new double[pairs + 1][width],
            new double[width]);
    Run run = new Run(slice, state, products);
    for (int j = 0; j < slice.size(); j++) {
      run.add(j);
    }
    run.multiply();
    for (int a = 0; a <= pairs; a++) {
      for (int b = 0; b < a; b++) {
        products.scaled[a][b] = products.scaled[b][a];
      }
    }
    return products;
  }

  /** About their size as a message. */
  static long bytes(int width) {
    return Double.BYTES * (SliceState.MEMORY + 3L) * (width + 2 * SliceState.MEMORY);
  }

  /** Both together. The other may have no block. */
  Products plus(Products other) {
    return new Products(
        sum(bends, other.bends),
        sum(scaled, other.scaled),
        sum(block, other.block),
        sum(spreads, other.spreads));
  }

  private static double[][] sum(double[][] a, double[][] b) {
    return IntStream.range(0, a.length).mapToObj(r -> sum(a[r], b[r])).toArray(double[][]::new);
  }

  private static double[] sum(double[] a, double[] b) {
    double[] sum = a.clone();
    Dense.add(1, b, sum);
    return sum;
  }

  /** Free coefficients, gathered until there are enough to multiply. */
  private static final class Run {
    private final Slice slice;
    private final SliceState state;
    private final Products products;
    private final int[] places = new int[RUN];

    private final double[] inverses = new double[RUN];
    private final double[] other = new double[RUN];
    private final double[][] vectors;
    private int count;

    Run(Slice slice, SliceState state, Products products) {
      this.slice = slice;
      this.state = state;
      this.products = products;
      vectors = new double[state.pairs().size() + 1][RUN];
    }

    void add(int j) {
      if (state.isFree(j, slice.net().l1())) {
        places[count] = j;
        inverses[count] = slice.columns()[j] >= 0 ? 0 : 1 / state.diagonal(slice, j);
        if (slice.columns()[j] >= 0) {
          products.spreads[slice.columns()[j]] = slice.spreads()[j];
        }
        vectors[vectors.length - 1][count] = state.steepest(j, slice.net().l1());
        if (++count == RUN) {
          multiply();
        }
      }
    }

    void multiply() {
      int pairs = vectors.length - 1;
      Arrays.fill(vectors[pairs], count, RUN, 0);
      for (int r = 0; r < pairs; r++) {
        gather(state.pairs().get(r).change(), vectors[r]);
      }
      for (int a = 0; a <= pairs; a++) {
        for (int e = 0; e < RUN; e++) {
          other[e] = vectors[a][e] * inverses[e];
        }
        addProducts(a, products.scaled[a]);
        if (a < pairs) {
          gather(state.pairs().get(a).step(), other);
          addProducts(a, products.bends[a]);
        }
        for (int e = 0; e < count; e++) {
          if (slice.columns()[places[e]] >= 0) {
            products.block[a][slice.columns()[places[e]]] = vectors[a][e];
          }
        }
      }
      count = 0;
    }

    private void gather(float[] all, double[] out) {
      for (int e = 0; e < count; e++) {
        out[e] = all[places[e]];
      }
      Arrays.fill(out, count, RUN, 0);
    }

    private void addProducts(int first, double[] out) {
      for (int b = first; b < vectors.length; b++) {
        out[b] += Dense.dot(other, vectors[b]);
      }
    }
  }
}
