package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.internals.MllibInternals;
import io.proxfit.training.Covariance;
import java.util.List;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.sql.Dataset;

/**
 * Poisson regression with the log link, in place of MLlib's {@link GeneralizedLinearRegression}, on
 * any number of features. Other families and links are refused.
 */
public final class ProxPoissonRegression extends ProxPoissonRegressionBase {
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
  GeneralizedTraining training(Dataset<?> data) {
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
}
