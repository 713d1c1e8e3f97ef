package io.proxfit.ml;

import io.proxfit.internals.MllibInternals;
import java.util.List;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Least squares, in place of MLlib's {@link LinearRegression}, and with its meaning of {@code
 * regParam}: the L2 part is divided by the label's standard deviation. {@link #setL2} is not.
 */
public final class ProxLinearRegression extends LinearRegression
    implements ProxParams<ProxLinearRegression> {
  private static final long serialVersionUID = 1L;

  public ProxLinearRegression() {
    this(Parameters.newUid("proxLinReg"));
  }

  public ProxLinearRegression(String uid) {
    super(uid);
  }

  /** Loads an estimator that {@code save} wrote. */
  public static ProxLinearRegression load(String path) {
    return MllibInternals.loadParams(path, ProxLinearRegression.class, ProxLinearRegression::new);
  }

  @Override
  public LinearRegressionModel fit(Dataset<?> data, ParamMap setting) {
    return Grid.tuning(this, data, () -> copy(setting).fit(data));
  }

  @Override
  public LinearRegressionModel train(Dataset<?> data) {
    return new LinearRegressionTraining(this, data).fit();
  }

  /**
   * Fits {@code count} strengths of the penalty, and chooses by {@code folds} folds unless that is
   * 0.
   */
  public ProxPath<LinearRegressionModel> fitPath(Dataset<?> data, int count, int folds) {
    transformSchema(data.schema());
    return new LinearRegressionTraining(this, data).fitPath(count, folds);
  }

  public DoubleParam huberDelta() {
    return new DoubleParam(
        uid(),
        "huberDelta",
        "--huber-delta: use the Huber loss that turns linear at this residual");
  }

  public ProxLinearRegression setHuberDelta(double value) {
    return Parameters.with(this, huberDelta(), value);
  }

  /**
   * Fits several label columns together, as the nuclear norm needs, and returns a model for each.
   */
  public List<LinearRegressionModel> fitTargets(Dataset<?> data, String... labelCols) {
    for (String label : labelCols) {
      copy(ParamMap.empty()).setLabelCol(label).transformSchema(data.schema());
    }
    return new LinearRegressionTraining(this, data).fitTargets(List.of(labelCols));
  }

  @Override
  public ProxLinearRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  // MLlib's setters, narrowed so that chains keep this type.

  @Override
  public ProxLinearRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public ProxLinearRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public ProxLinearRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public ProxLinearRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public ProxLinearRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public ProxLinearRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public ProxLinearRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public ProxLinearRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public ProxLinearRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public ProxLinearRegression setElasticNetParam(double value) {
    super.setElasticNetParam(value);
    return this;
  }

  @Override
  public ProxLinearRegression setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public ProxLinearRegression setSolver(String value) {
    super.setSolver(value);
    return this;
  }

  @Override
  public ProxLinearRegression setLoss(String value) {
    super.setLoss(value);
    return this;
  }

  @Override
  public ProxLinearRegression setEpsilon(double value) {
    super.setEpsilon(value);
    return this;
  }

  @Override
  public ProxLinearRegression setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }
}
