package io.proxfit.loss.row;

import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;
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
}
