package io.proxfit.block;

import java.io.Serializable;
import java.util.Arrays;

/**
 * What cached blocks have had taken from some features.
 *
 * @param features ascending
 */
public record Shifts(int[] features, double[] amounts) implements Serializable {
  public static final Shifts NONE = new Shifts(new int[0], new double[0]);

  public double of(int feature) {
    int s = Arrays.binarySearch(features, feature);
    return s < 0 ? 0 : amounts[s];
  }

  public Shifts plus(Shifts other) {
    int[] all = SortedSets.union(features, other.features);
    return new Shifts(all, Arrays.stream(all).mapToDouble(j -> of(j) + other.of(j)).toArray());
  }
}
