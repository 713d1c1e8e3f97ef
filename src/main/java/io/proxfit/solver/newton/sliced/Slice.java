package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Dense;
import io.proxfit.objective.Coordinates;
import io.proxfit.penalty.ElasticNet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What stays the same of a range of coefficients, in the solvers' units. Features are centred by
 * their means, so the intercept is a slice of its own that no other is tied to.
 *
 * @param columns each feature's place in the dense block; negative if it has none
 * @param routes for each partition, the place here of each feature that it holds of this range, or
 *     −1 for one that takes no part
 */
record Slice(
    ElasticNet net,
    double[] scales,
    double[] means,
    double[] spreads,
    double[] largestCells,
    int[] columns,
    int[][] routes)
    implements Serializable {

  /** From the features that each partition holds, and those of the dense block. */
  static Slice of(Coordinates coordinates, ElasticNet net, int[] block, Iterator<int[]> held) {
    int[] features = coordinates.inputFeatures();
    List<int[]> routes = new ArrayList<>();
    held.forEachRemaining(ids -> routes.add(route(ids, features)));
    return new Slice(
        net,
        each(features.length, coordinates::scale),
        each(features.length, coordinates::mean),
        each(features.length, coordinates::spread),
        each(features.length, coordinates::largestCell),
        Arrays.stream(features).map(j -> Arrays.binarySearch(block, j)).toArray(),
        routes.toArray(int[][]::new));
  }

  /** That of the intercept, which is empty if there is none. */
  static Slice ofIntercept(boolean fitted) {
    int size = fitted ? 1 : 0;
    double[] ones = each(size, j -> 1);
    return new Slice(
        new ElasticNet(0, 0, null, null, null),
        ones,
        new double[size],
        ones,
        ones,
        IntStream.range(0, size).map(j -> -1).toArray(),
        new int[0][]);
  }

  private static double[] each(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count).mapToDouble(value).toArray();
  }

  private static int[] route(int[] ids, int[] features) {
    int[] places = new int[ids.length];
    for (int q = 0, j = 0; q < ids.length; q++) {
      while (j < features.length && features[j] < ids[q]) {
        j++;
      }
      places[q] = j < features.length && features[j] == ids[q] ? j : -1;
    }
    return places;
  }

  int size() {
    return scales.length;
  }

  /**
   * For each partition, its features' coefficients in the input's units, and last means · model.
   */
  IntFunction<double[]> deal(double[] model) {
    double[] unscaled = Dense.times(model, scales);
    double centre = Dense.dot(means, model);
    return partition -> {
      int[] places = routes[partition];
      double[] parcel = new double[places.length + 1];
      for (int q = 0; q < places.length; q++) {
        parcel[q] = places[q] < 0 ? 0 : unscaled[places[q]];
      }
      parcel[places.length] = centre;
      return parcel;
    };
  }

  /** The sum of what {@link Holding#answer} sent from each partition, in the solvers' units. */
  Slopes collect(Iterator<double[]> parcels, int layers, boolean centred) {
    double[][] sums = new double[layers][size()];
    double[] totals = new double[Slopes.TOTALS];
    for (int[] places : routes) {
      double[] parcel = parcels.next();
      for (int layer = 0; layer < layers; layer++) {
        double[] sum = sums[layer];
        for (int q = 0, e = layer * places.length; q < places.length; q++, e++) {
          if (places[q] >= 0) {
            sum[places[q]] += parcel[e];
          }
        }
      }
      Dense.add(1, Arrays.copyOfRange(parcel, layers * places.length, parcel.length), totals);
    }
    for (int layer = 0; layer < layers; layer++) {
      for (int j = 0; j < scales.length; j++) {
        sums[layer][j] *= layer == Slopes.SQUARES ? scales[j] * scales[j] : scales[j];
      }
    }
    return new Slopes(sums, totals, centred);
  }
}
