package io.proxfit.testing;

import io.proxfit.loss.LabelKind;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.Loss;
import org.apache.spark.TaskContext;

/**
 * The logistic loss as a user's own, which makes some trouble whenever a task asks for its value.
 */
public interface TroubledLogistic extends Loss {
  Loss REAL = new LogisticLoss();

  void trouble(TaskContext task);

  @Override
  default double value(double margin, double label) {
    if (TaskContext.get() != null) {
      trouble(TaskContext.get());
    }
    return REAL.value(margin, label);
  }

  @Override
  default double slope(double margin, double label) {
    return REAL.slope(margin, label);
  }

  @Override
  default double curvature(double margin, double label) {
    return REAL.curvature(margin, label);
  }

  @Override
  default LabelKind labels() {
    return LabelKind.BINARY;
  }
}
