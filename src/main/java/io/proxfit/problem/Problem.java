package io.proxfit.problem;

import io.proxfit.loss.Loss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What to minimise.
 *
 * @param classes the label values by their codes, where the caller has fixed them; under a binary
 *     loss the second is the positive one. Null takes the data's values in ascending order.
 */
public record Problem(
    RowLoss loss,
    Penalties penalties,
    boolean intercept,
    boolean standardize,
    double @Nullable [] classes)
    implements Serializable {
  /** A problem with one loss on each margin, and the classes that the data has. */
  public static Problem of(Loss loss, Penalties penalties, boolean intercept, boolean standardize) {
    return new Problem(new PointwiseLoss(loss), penalties, intercept, standardize, null);
  }

  public Problem with(RowLoss other) {
    return new Problem(other, penalties, intercept, standardize, classes);
  }

  public Problem with(Penalties others) {
    return new Problem(loss, others, intercept, standardize, classes);
  }
}
