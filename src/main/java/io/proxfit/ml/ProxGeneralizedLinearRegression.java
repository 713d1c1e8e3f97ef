package io.proxfit.ml;

import static io.proxfit.option.ModelOptions.NEGATIVE_BINOMIAL;

import io.proxfit.InvalidInputException;
import io.proxfit.internals.MllibInternals;
import io.proxfit.loss.Loss;
import io.proxfit.objective.Hessian;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * Every family and link of MLlib's {@link GeneralizedLinearRegression}, in its place and on any
 * number of features. A pair whose loss is not convex runs MLlib's own solver, with a warning.
 */
public final class ProxGeneralizedLinearRegression extends ProxGeneralizedLinearRegressionBase {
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
  public GeneralizedLinearRegressionModel train(Dataset<?> data) {
    LinkedFamily pair = LinkedFamily.of(this);
    return pair.isConvex() ? training(data).fit() : new NonconvexFit(this, pair).fit(data);
  }

  @Override
  GeneralizedTraining training(Dataset<?> data) {
    if (!LinkedFamily.of(this).isConvex()) {
      throw new NonconvexFit(this, LinkedFamily.of(this)).refusal("fitPath");
    }
    Settings given = new Parameters(this).settings();
    if (given.has(NEGATIVE_BINOMIAL) && !LinkedFamily.of(this).isPoisson()) {
      throw new InvalidInputException(
          "negativeBinomial takes the place of the poisson family with the log link. Set family to"
              + " poisson, and clear link.");
    }
    Loss loss =
        given.has(NEGATIVE_BINOMIAL) ? LossKind.NEGATIVE_BINOMIAL.create(given).pointwise() : null;
    return new GeneralizedTraining(this, data, loss, Hessian.MAX_ORDER);
  }
}
