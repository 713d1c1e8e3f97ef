package io.proxfit.inference;

import io.proxfit.local.Recession;
import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;

/**
 * A family's loss with the expected information in place of its curvature.
 *
 * @param separated whether the rows that have gone far down a tail count as being at its end, where
 *     they tell nothing
 */
record ExpectedCurvature(Family family, boolean separated) implements Loss {
  @Override
  public double value(double margin, double label) {
    return family.value(margin, label);
  }

  @Override
  public double slope(double margin, double label) {
    return family.slope(margin, label);
  }

  @Override
  public double curvature(double margin, double label) {
    return separated && Recession.isFar(family, margin, label) ? 0 : family.information(margin);
  }

  @Override
  public LabelKind labels() {
    return family.labels();
  }
}
