package io.proxfit.ml;

import io.proxfit.internals.MllibInternals;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;

/** A linear support vector machine, in place of MLlib's {@link LinearSVC}. */
public final class ProxLinearSVC extends LinearSVC implements ProxParams<ProxLinearSVC> {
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
  public LinearSVCModel fit(Dataset<?> data, ParamMap setting) {
    return Grid.tuning(this, data, () -> copy(setting).fit(data));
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

  @Override
  public ProxLinearSVC copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  // MLlib's setters, narrowed so that chains keep this type.

  @Override
  public ProxLinearSVC setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public ProxLinearSVC setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public ProxLinearSVC setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public ProxLinearSVC setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public ProxLinearSVC setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public ProxLinearSVC setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public ProxLinearSVC setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public ProxLinearSVC setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public ProxLinearSVC setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public ProxLinearSVC setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public ProxLinearSVC setThreshold(double value) {
    super.setThreshold(value);
    return this;
  }

  @Override
  public ProxLinearSVC setRawPredictionCol(String value) {
    super.setRawPredictionCol(value);
    return this;
  }

  @Override
  public ProxLinearSVC setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }
}
