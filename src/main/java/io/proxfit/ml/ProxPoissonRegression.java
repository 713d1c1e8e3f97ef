package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.internals.MllibInternals;
import io.proxfit.training.Covariance;
import java.util.List;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Poisson regression with the log link, in place of MLlib's {@link GeneralizedLinearRegression}, on
 * any number of features. Other families and links are refused.
 */
public final class ProxPoissonRegression extends GeneralizedLinearRegression
    implements ProxParams<ProxPoissonRegression> {
  private static final long serialVersionUID = 1L;

  public ProxPoissonRegression() {
    this(Parameters.newUid("proxPoisson"));
  }

  public ProxPoissonRegression(String uid) {
    super(uid);
    setDefault(family(), "poisson");
  }

  /** Loads an estimator that {@code save} wrote. */
  public static ProxPoissonRegression load(String path) {
    return MllibInternals.loadParams(path, ProxPoissonRegression.class, ProxPoissonRegression::new);
  }

  @Override
  public GeneralizedLinearRegressionModel fit(Dataset<?> data, ParamMap setting) {
    return Grid.tuning(this, data, () -> copy(setting).fit(data));
  }

  @Override
  public GeneralizedLinearRegressionModel train(Dataset<?> data) {
    return training(data).fit();
  }

  /**
   * Fits {@code count} strengths of the penalty, and chooses by {@code folds} folds unless that is
   * 0.
   */
  public ProxPath<GeneralizedLinearRegressionModel> fitPath(Dataset<?> data, int count, int folds) {
    transformSchema(data.schema());
    return training(data).fitPath(count, folds);
  }

  private GeneralizedTraining training(Dataset<?> data) {
    if (!getFamily().equalsIgnoreCase("poisson")) {
      throw new InvalidInputException(
          "family is \"%s\", but ProxPoissonRegression fits only poisson. Use"
              + " ProxGeneralizedLinearRegression.",
          getFamily());
    }
    if (isSet(link()) && !getLink().equalsIgnoreCase("log")) {
      throw new InvalidInputException(
          "link is \"%s\", but ProxPoissonRegression has only the log link. Clear it, or use"
              + " ProxGeneralizedLinearRegression.",
          getLink());
    }
    for (DoubleParam tweedie : List.of(variancePower(), linkPower())) {
      if (isSet(tweedie)) {
        throw new InvalidInputException(
            "%s belongs to the Tweedie family, which ProxPoissonRegression does not fit. Clear it.",
            tweedie.name());
      }
    }
    return new GeneralizedTraining(this, data, null, Covariance.MAX_FEATURES);
  }

  public BooleanParam standardization() {
    return new BooleanParam(
        uid(),
        "standardization",
        "whether penalties apply to standardised features; false if not set, as in MLlib's Poisson"
            + " regression");
  }

  public ProxPoissonRegression setStandardization(boolean value) {
    return Parameters.with(this, standardization(), value);
  }

  @Override
  public ProxPoissonRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  // MLlib's setters, narrowed so that chains keep this type.

  @Override
  public ProxPoissonRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setLink(String value) {
    super.setLink(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setVariancePower(double value) {
    super.setVariancePower(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setLinkPower(double value) {
    super.setLinkPower(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setLinkPredictionCol(String value) {
    super.setLinkPredictionCol(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setOffsetCol(String value) {
    super.setOffsetCol(value);
    return this;
  }

  @Override
  public ProxPoissonRegression setSolver(String value) {
    super.setSolver(value);
    return this;
  }
}
