package io.proxfit.data.schema;

import java.util.Arrays;

/** One row as a model sees it. A cursor fills the same one again and again. */
public final class Example {
  public final double[] labels;
  public final String[] kept;
  public int[] features = new int[64];
  public double[] values = new double[64];
  public int count;

  /** One more than the largest feature named, even with the value zero. */
  public int width;

  public double weight = 1;

  /** With the logarithm of the exposure. */
  public double offset;

  public double exposure = 1;

  public Example(int targets, int keptColumns) {
    labels = new double[targets];
    kept = new String[keptColumns];
  }

  public void add(int feature, double value) {
    if (count == features.length) {
      features = Arrays.copyOf(features, 2 * count);
      values = Arrays.copyOf(values, 2 * count);
    }
    features[count] = feature;
    values[count++] = value;
  }
}
