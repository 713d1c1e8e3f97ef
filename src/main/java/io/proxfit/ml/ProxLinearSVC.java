package io.proxfit.ml;

import io.proxfit.internals.MllibInternals;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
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
  public LinearSVCModel train(Dataset<?> data) {
    return new LinearSVCTraining(this, data).fit();
  }

  /**
   * Fits {@code count} strengths of the penalty, and chooses by {@code folds} folds unless that is
   * 0.
   */
  public ProxPath<LinearSVCModel> fitPath(Dataset<?> data, int count, int folds) {
    transformSchema(data.schema());
    return new LinearSVCTraining(this, data).fitPath(count, folds);
  }
}
