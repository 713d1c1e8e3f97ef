package io.proxfit.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The distinct values of the first target, ascending, and the weight of each. They are cut off at
 * one more than {@link Summary#MAX_CLASSES}.
 */
public record LabelWeights(double[] values, double[] weights) implements Serializable {
  public static LabelWeights of(Block block) {
    // Adding zero turns −0 into 0.
    double[] labels = Arrays.stream(block.labels()[0]).map(label -> label + 0.0).toArray();
    LabelWeights found = unweighed(labels.clone());
    for (int i = 0; i < labels.length; i++) {
      found.add(labels[i], block.weight(i));
    }
    return found;
  }

  /** It takes over the array. */
  private static LabelWeights unweighed(double[] labels) {
    Arrays.sort(labels);
    int count = 0;
    for (int i = 0; i < labels.length && count <= Summary.MAX_CLASSES; i++) {
      if (count == 0 || labels[i] != labels[count - 1]) {
        labels[count++] = labels[i];
      }
    }
    return new LabelWeights(Arrays.copyOf(labels, count), new double[count]);
  }

  private void add(double label, double weight) {
    int place = label <= values[values.length - 1] ? Arrays.binarySearch(values, label) : -1;
    if (place >= 0) {
      weights[place] += weight;
    }
  }

  public LabelWeights merge(LabelWeights other) {
    if (count() > Summary.MAX_CLASSES) {
      return this;
    }
    LabelWeights both = unweighed(ArrayUtils.addAll(values, other.values));
    for (LabelWeights part : List.of(this, other)) {
      for (int c = 0; c < part.count(); c++) {
        both.add(part.values[c], part.weights[c]);
      }
    }
    return both;
  }

  public int count() {
    return values.length;
  }

  /** 0 for a label that does not occur. */
  public double weightOf(double label) {
    int place = Arrays.binarySearch(values, label);
    return place < 0 ? 0 : weights[place];
  }
}
