package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.internals.MllibInternals;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.objective.Hessian;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Every family and link of MLlib's {@link GeneralizedLinearRegression}, in its place and on any
 * number of features. A pair whose loss is not convex runs MLlib's own solver, with a warning.
 */
public final class ProxGeneralizedLinearRegression extends GeneralizedLinearRegression
    implements ProxParams<ProxGeneralizedLinearRegression> {
  private static final long serialVersionUID = 1L;

  public ProxGeneralizedLinearRegression() {
    this(Parameters.newUid("proxGlm"));
  }

  public ProxGeneralizedLinearRegression(String uid) {
    super(uid);
  }

  /** Loads an estimator that {@code save} wrote. */
  public static ProxGeneralizedLinearRegression load(String path) {
    return MllibInternals.loadParams(
        path, ProxGeneralizedLinearRegression.class, ProxGeneralizedLinearRegression::new);
  }

  @Override
  public GeneralizedLinearRegressionModel fit(Dataset<?> data, ParamMap setting) {
    return Grid.tuning(this, data, () -> copy(setting).fit(data));
  }

  @Override
  public GeneralizedLinearRegressionModel train(Dataset<?> data) {
    LinkedFamily pair = LinkedFamily.of(this);
    return pair.isConvex() ? training(data).fit() : new NonconvexFit(this, pair).fit(data);
  }

  /**
   * Fits {@code count} strengths of the penalty, and chooses by {@code folds} folds unless that is
   * 0.
   */
  public ProxPath<GeneralizedLinearRegressionModel> fitPath(Dataset<?> data, int count, int folds) {
    transformSchema(data.schema());
    LinkedFamily pair = LinkedFamily.of(this);
    if (!pair.isConvex()) {
      throw new NonconvexFit(this, pair).refusal("fitPath");
    }
    return training(data).fitPath(count, folds);
  }

  private GeneralizedTraining training(Dataset<?> data) {
    Parameters parameters = new Parameters(this);
    Double alpha = parameters.given(dispersion(), Double.class);
    boolean counts = parameters.flag(negativeBinomial());
    if (counts ? !LinkedFamily.of(this).isPoisson() : alpha != null) {
      throw new InvalidInputException(
          counts
              ? "negativeBinomial takes the place of the poisson family with the log link. Set"
                  + " family to poisson, and clear link."
              : "dispersion belongs to the negative binomial loss. Set negativeBinomial, or clear"
                  + " it.");
    }
    NegativeBinomialLoss loss =
        counts
            ? Wording.during(
                this, () -> new NegativeBinomialLoss(alpha == null ? 1 : alpha, alpha == null))
            : null;
    return new GeneralizedTraining(this, data, loss, Hessian.MAX_ORDER);
  }

  public BooleanParam negativeBinomial() {
    return new BooleanParam(
        uid(),
        "negativeBinomial",
        "whether the counts of the poisson family are negative binomial; the model then has no"
            + " summary of MLlib's");
  }

  public ProxGeneralizedLinearRegression setNegativeBinomial(boolean value) {
    return Parameters.with(this, negativeBinomial(), value);
  }

  public DoubleParam dispersion() {
    return new DoubleParam(
        uid(),
        "dispersion",
        "--dispersion: that of the negative binomial counts; estimated if not set");
  }

  public ProxGeneralizedLinearRegression setDispersion(double value) {
    return Parameters.with(this, dispersion(), value);
  }

  public BooleanParam standardization() {
    return new BooleanParam(
        uid(),
        "standardization",
        "whether penalties apply to standardised features; if not set, as in MLlib: only for the"
            + " gaussian family with the identity link");
  }

  public ProxGeneralizedLinearRegression setStandardization(boolean value) {
    return Parameters.with(this, standardization(), value);
  }

  @Override
  public ProxGeneralizedLinearRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  // MLlib's setters, narrowed so that chains keep this type.

  @Override
  public ProxGeneralizedLinearRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setLink(String value) {
    super.setLink(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setVariancePower(double value) {
    super.setVariancePower(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setLinkPower(double value) {
    super.setLinkPower(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setLinkPredictionCol(String value) {
    super.setLinkPredictionCol(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setOffsetCol(String value) {
    super.setOffsetCol(value);
    return this;
  }

  @Override
  public ProxGeneralizedLinearRegression setSolver(String value) {
    super.setSolver(value);
    return this;
  }
}
