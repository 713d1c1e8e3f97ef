package io.proxfit.ml;

import io.proxfit.internals.MllibInternals;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;

/**
 * Binomial and multinomial logistic regression, in place of MLlib's {@link LogisticRegression}.
 * Bounds on intercepts are refused.
 */
public final class ProxLogisticRegression extends LogisticRegression
    implements ProxParams<ProxLogisticRegression> {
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
  public LogisticRegressionModel fit(Dataset<?> data, ParamMap setting) {
    return Grid.tuning(this, data, () -> copy(setting).fit(data));
  }

  @Override
  public LogisticRegressionModel train(Dataset<?> data) {
    return new LogisticRegressionTraining(this, data).fit();
  }

  /**
   * Fits {@code count} strengths of the penalty, and chooses by {@code folds} folds unless that is
   * 0.
   */
  public ProxPath<LogisticRegressionModel> fitPath(Dataset<?> data, int count, int folds) {
    transformSchema(data.schema());
    return new LogisticRegressionTraining(this, data).fitPath(count, folds);
  }

  /** The same as {@link #setWarmStart}. */
  @Override
  public ProxLogisticRegression setInitialModel(LogisticRegressionModel model) {
    return setWarmStart(model);
  }

  @Override
  public ProxLogisticRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  // MLlib's setters, narrowed so that chains keep this type.

  @Override
  public ProxLogisticRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setElasticNetParam(double value) {
    super.setElasticNetParam(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setThreshold(double value) {
    super.setThreshold(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setThresholds(double[] value) {
    super.setThresholds(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setProbabilityCol(String value) {
    super.setProbabilityCol(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setRawPredictionCol(String value) {
    super.setRawPredictionCol(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setLowerBoundsOnCoefficients(Matrix value) {
    super.setLowerBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setUpperBoundsOnCoefficients(Matrix value) {
    super.setUpperBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setLowerBoundsOnIntercepts(Vector value) {
    super.setLowerBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setUpperBoundsOnIntercepts(Vector value) {
    super.setUpperBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public ProxLogisticRegression setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }
}
