package io.proxfit.reml;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A run of features whose coefficients share the penalty λ‖β‖²/2, which makes φ/λ their variance.
 *
 * @param name its key in the report
 * @param factor that of a random effect. Runs with the same one have a feature for the same levels.
 *     Null for a spline, whose first feature is free of the penalty
 * @param sign 1 or −1 if no coefficient may have the other, and otherwise 0
 */
public record VarianceComponent(String name, int start, int size, @Nullable String factor, int sign)
    implements Serializable {
  public boolean isSpline() {
    return factor == null;
  }

  public boolean holds(int feature) {
    return feature >= start && feature < start + size;
  }

  int firstPenalised() {
    return isSpline() ? start + 1 : start;
  }
}
