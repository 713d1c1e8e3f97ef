package io.proxfit.internals;

import io.proxfit.InvalidInputException;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;

/**
 * MLlib has no negative binomial family. Its Poisson model predicts the same means, and this is
 * that model, less the figures of a likelihood that was not fitted. It is saved as the stock class.
 */
public final class NegativeBinomialModel extends GeneralizedLinearRegressionModel {
  private static final long serialVersionUID = 1L;

  public NegativeBinomialModel(String uid, Vector coefficients, double intercept) {
    super(uid, coefficients, intercept);
  }

  /** The same model in MLlib's own class. */
  public GeneralizedLinearRegressionModel stock() {
    return super.copy(ParamMap.empty());
  }

  @Override
  public GeneralizedLinearRegressionModel copy(ParamMap extra) {
    return copyValues(new NegativeBinomialModel(uid(), coefficients(), intercept()), extra)
        .setParent(parent());
  }

  @Override
  public MLWriter write() {
    return stock().write();
  }

  @Override
  public org.apache.spark.ml.regression.GeneralizedLinearRegressionSummary evaluate(
      Dataset<?> data) {
    throw new InvalidInputException(
        "evaluate would give Poisson's figures for this negative binomial model. Set standardErrors"
            + " and read ProxSummary, or score transform with an evaluator.");
  }
}
