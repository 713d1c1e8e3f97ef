package io.proxfit.ml;

import io.proxfit.internals.MllibInternals;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.sql.Dataset;

/** A linear support vector machine, in place of MLlib's {@link LinearSVC}. */
public final class ProxLinearSVC extends ProxLinearSVCBase {
  private static final long serialVersionUID = 1L;

  public ProxLinearSVC() {
    this(Parameters.newUid("proxLinearSvc"));
  }

  public ProxLinearSVC(String uid) {
    super(uid);
  }

  /** Loads an estimator that {@code save} wrote. */
  public static ProxLinearSVC load(String path) {
    return MllibInternals.loadParams(path, ProxLinearSVC.class, ProxLinearSVC::new);
  }

  @Override
  LinearSVCTraining training(Dataset<?> data) {
    return new LinearSVCTraining(this, data);
  }
}
