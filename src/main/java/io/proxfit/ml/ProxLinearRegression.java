package io.proxfit.ml;

import io.proxfit.internals.MllibInternals;
import java.util.List;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Least squares, in place of MLlib's {@link LinearRegression}, and with its meaning of {@code
 * regParam}: the L2 part is divided by the label's standard deviation. {@link #setL2} is not.
 */
public final class ProxLinearRegression extends ProxLinearRegressionBase {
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
  LinearRegressionTraining training(Dataset<?> data) {
    return new LinearRegressionTraining(this, data);
  }

  /**
   * Fits several label columns together, as the nuclear norm needs, and returns a model for each.
   */
  public List<LinearRegressionModel> fitTargets(Dataset<?> data, String... labelCols) {
    for (String label : labelCols) {
      copy(ParamMap.empty()).setLabelCol(label).transformSchema(data.schema());
    }
    return training(data).fitTargets(List.of(labelCols));
  }
}
