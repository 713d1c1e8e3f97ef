package io.proxfit.loss.family;

import io.proxfit.loss.Family;

/** A loss whose curvature dies away faster than exponentially in a tail. */
public interface SteepLoss extends Family {
  /**
   * The margin on a scale that is stretched in the row's tail, so that the curvature changes by a
   * factor of about e for each unit, as that of the logistic loss does.
   */
  double stretched(double margin, double label);
}
