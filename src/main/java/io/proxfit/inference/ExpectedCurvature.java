package io.proxfit.inference;

import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;

/** A family's loss with the expected information in place of its curvature. */
record ExpectedCurvature(Family family) implements Loss {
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
    return family.information(margin);
  }

  @Override
  public LabelKind labels() {
    return family.labels();
  }
}
