package io.proxfit.loss.row;

import io.proxfit.loss.BuiltInLoss;
import io.proxfit.loss.DualLoss;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Link;
import io.proxfit.loss.Loss;
import io.proxfit.loss.LossScale;
import io.proxfit.loss.LossShape;
import org.jspecify.annotations.Nullable;

/** The sum of one loss over the outputs of a row, each with its own label. */
public record PointwiseLoss(Loss pointwise) implements RowLoss {
  @Override
  public String name() {
    return pointwise.name();
  }

  @Override
  public LabelKind labels() {
    return pointwise.labels();
  }

  @Override
  public double differentiate(
      int rows, double[][] margins, double[][] labels, double[] weights, Derivatives out) {
    double sum = 0;
    for (int k = 0; k < margins.length; k++) {
      sum +=
          pointwise.differentiate(
              rows, margins[k], labels[k], weights, out.slopes()[k], out.curvatures()[k]);
    }
    return sum;
  }

  @Override
  public double infimum(double label) {
    return pointwise.infimum(label);
  }

  @Override
  public double dualRadius() {
    return pointwise.dualRadius();
  }

  @Override
  public double maxCurvature(double largestLabel) {
    return pointwise.maxCurvature(largestLabel);
  }

  @Override
  public LossShape shape() {
    return pointwise instanceof BuiltInLoss known ? known.shape() : LossShape.OTHER;
  }

  @Override
  public Link link() {
    return pointwise instanceof BuiltInLoss known
        ? known.link()
        : classifies() ? Link.SIGN : Link.IDENTITY;
  }

  @Override
  public LossScale scale(double label, double spread) {
    return pointwise instanceof BuiltInLoss known
        ? known.scale(label, spread)
        : LossScale.of(labels(), spread);
  }

  @Override
  public @Nullable DualLoss dual() {
    return pointwise instanceof BuiltInLoss known ? known.dual() : null;
  }

  @Override
  public boolean isZeroAtBest() {
    return pointwise instanceof BuiltInLoss known && known.isZeroAtBest();
  }

  @Override
  public BuiltInLoss.@Nullable Parameter parameter() {
    return pointwise instanceof BuiltInLoss known ? known.parameter() : null;
  }
}
