package io.proxfit.problem;

import io.proxfit.block.SortedSets;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * Coefficients in the units of the input. Features that are not listed have coefficient zero.
 *
 * @param width the length of the feature vectors
 * @param features the listed features, ascending
 * @param values the coefficients by output and listed feature
 */
public record LinearModel(int width, int[] features, double[][] values, double[] intercepts)
    implements Serializable {

  public int outputs() {
    return intercepts.length;
  }

  /** The number of coefficients that are not zero, without the intercepts. */
  public long nonzeros() {
    long count = 0;
    for (double[] output : values) {
      for (double value : output) {
        count += value != 0 ? 1 : 0;
      }
    }
    return count;
  }

  /** One coefficient. */
  public double coefficient(int output, int feature) {
    int q = Arrays.binarySearch(features, feature);
    return q < 0 ? 0 : values[output][q];
  }

  /** The same coefficients at other places, among this many. A negative place drops one. */
  public LinearModel moved(int newWidth, IntUnaryOperator places) {
    int[] targets = Arrays.stream(features).map(places).toArray();
    if (newWidth == width && Arrays.equals(targets, features)) {
      return this;
    }
    int[] listed = Arrays.stream(targets).filter(place -> place >= 0).sorted().distinct().toArray();
    double[][] carried = new double[outputs()][listed.length];
    for (int q = 0; q < targets.length; q++) {
      for (int k = 0; targets[q] >= 0 && k < carried.length; k++) {
        carried[k][Arrays.binarySearch(listed, targets[q])] = values[k][q];
      }
    }
    return new LinearModel(newWidth, listed, carried, intercepts);
  }

  /** A copy that also lists these features, which ascend. */
  public LinearModel listing(int[] more) {
    int[] places = new int[features.length];
    int[] listed = SortedSets.union(features, more, places, new int[more.length]);
    double[][] spread = new double[outputs()][listed.length];
    for (int k = 0; k < spread.length; k++) {
      for (int q = 0; q < places.length; q++) {
        spread[k][places[q]] = values[k][q];
      }
    }
    return new LinearModel(width, listed, spread, intercepts.clone());
  }
}
