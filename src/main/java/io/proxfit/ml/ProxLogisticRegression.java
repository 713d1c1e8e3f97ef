package io.proxfit.ml;

import io.proxfit.internals.MllibInternals;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Binomial and multinomial logistic regression, in place of MLlib's {@link LogisticRegression}.
 * Bounds on intercepts are refused.
 */
public final class ProxLogisticRegression extends ProxLogisticRegressionBase {
  private static final long serialVersionUID = 1L;

  public ProxLogisticRegression() {
    this(Parameters.newUid("proxLogReg"));
  }

  public ProxLogisticRegression(String uid) {
    super(uid);
  }

  /** Loads an estimator that {@code save} wrote. */
  public static ProxLogisticRegression load(String path) {
    return MllibInternals.loadParams(
        path, ProxLogisticRegression.class, ProxLogisticRegression::new);
  }

  @Override
  LogisticRegressionTraining training(Dataset<?> data) {
    return new LogisticRegressionTraining(this, data);
  }

  /** The same as {@link #setWarmStart}. */
  @Override
  public ProxLogisticRegression setInitialModel(LogisticRegressionModel model) {
    return setWarmStart(model);
  }
}
