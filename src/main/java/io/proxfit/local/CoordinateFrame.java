package io.proxfit.local;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How blocks appear in the solvers' coordinates.
 *
 * @param kept the input's features that take part, ascending
 * @param scales what multiplies each kept feature
 * @param classes the label values in the order of their codes, or empty for quantities
 * @param weight the total weight of the rows that take part
 * @param fold the rows that take part, or null for all
 */
public record CoordinateFrame(
    int[] kept, double[] scales, int outputs, double[] classes, double weight, @Nullable Fold fold)
    implements Serializable {

  /** The same rows with other features. */
  public CoordinateFrame over(int[] features, double[] factors) {
    return new CoordinateFrame(features, factors, outputs, classes, weight, fold);
  }

  /** Labels as the loss sees them. Two classes with one output are −1 and +1. */
  double[] code(double[] labels) {
    if (classes.length == 0) {
      return labels;
    }
    double[] codes = new double[labels.length];
    for (int i = 0; i < codes.length; i++) {
      if (outputs == 1) {
        codes[i] = labels[i] == classes[1] ? 1 : -1;
      } else {
        codes[i] = Arrays.binarySearch(classes, labels[i] + 0.0);
      }
    }
    return codes;
  }

  /** The same for copies of rows that are known to take part. */
  public CoordinateFrame withoutFold() {
    return new CoordinateFrame(kept, scales, outputs, classes, weight, null);
  }
}
