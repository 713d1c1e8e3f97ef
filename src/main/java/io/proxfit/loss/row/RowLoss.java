package io.proxfit.loss.row;

import io.proxfit.loss.BuiltInLoss;
import io.proxfit.loss.DualLoss;
import io.proxfit.loss.Family;
import io.proxfit.loss.KinkedLoss;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Link;
import io.proxfit.loss.Loss;
import io.proxfit.loss.LossScale;
import io.proxfit.loss.LossShape;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A loss on all the margins of a row, which is how the solvers see every loss. */
public interface RowLoss extends Serializable {
  String name();

  LabelKind labels();

  /** The loss on each margin, or null if the margins of a row interact. */
  @Nullable Loss pointwise();

  /** The weighted loss of the first {@code rows} rows; their derivatives go to {@code out}. */
  double differentiate(
      int rows, double[][] margins, double[][] labels, double[] weights, Derivatives out);

  /** See {@link Loss#infimum}. */
  double infimum(double label);

  /** See {@link Loss#dualRadius}. */
  double dualRadius();

  /** See {@link Loss#maxCurvature}. */
  double maxCurvature(double largestLabel);

  /** Whether a row's Hessian has entries off its diagonal. */
  default boolean isCoupled() {
    return pointwise() == null;
  }

  /** Whether labels are classes rather than quantities. */
  default boolean classifies() {
    return labels() == LabelKind.BINARY || labels() == LabelKind.CLASSES;
  }

  /** The loss as a generalised linear model's, if it is one. */
  default @Nullable Family family() {
    return pointwise() instanceof Family family ? family : null;
  }

  /** See {@link BuiltInLoss}, also for the next five. An envelope has none of its own. */
  LossShape shape();

  Link link();

  LossScale scale(double label, double spread);

  @Nullable DualLoss dual();

  boolean isZeroAtBest();

  BuiltInLoss.@Nullable Parameter parameter();

  /** Whether the slope jumps, as the hinge's does. */
  default boolean hasCorner() {
    return pointwise() instanceof KinkedLoss kinked && kinked.ownWidth() == 0;
  }

  /**
   * Whether an exposure divides the label and weighs the row. Under a variance μᵖ with p above 1,
   * an offset alone would count short records for more. Poisson's fit is the same either way.
   */
  default boolean fitsRates() {
    Family family = family();
    return family != null && family.variancePower() > 1;
  }
}
