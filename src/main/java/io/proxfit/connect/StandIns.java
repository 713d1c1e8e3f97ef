package io.proxfit.connect;

import io.proxfit.InvalidInputException;
import io.proxfit.internals.MllibInternals;
import io.proxfit.ml.ProxGeneralizedLinearRegression;
import io.proxfit.ml.ProxLinearRegression;
import io.proxfit.ml.ProxLinearSVC;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.objective.Hessian;
import io.proxfit.training.Covariance;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the server runs in place of MLlib's estimators. Whatever Proxfit refuses goes to MLlib, so
 * stock code gets the model, or the error, that it got before. They are saved as the stock classes.
 */
public final class StandIns {
  private static final Logger LOG = LoggerFactory.getLogger("io.proxfit.connect");

  private static final int NORMAL_FEATURES = 4096;

  private StandIns() {}

  private static <P extends Params> P like(Params original, Function<String, P> withUid) {
    return original.copyValues(withUid.apply(original.uid()), ParamMap.empty());
  }

  private static <M extends Transformer> M either(
      Params estimator, Supplier<M> proxfit, Supplier<M> mllib) {
    try {
      M model = proxfit.get();
      ProxSummary.of(model)
          .warnings()
          .forEach(text -> MllibInternals.warnClient(estimator.uid() + ": " + text));
      return model;
    } catch (InvalidInputException refusal) {
      return fallBack(estimator, String.valueOf(refusal.getMessage()), mllib);
    }
  }

  private static <M> M fallBack(Params estimator, String reason, Supplier<M> mllib) {
    String warning = estimator.uid() + " runs on MLlib, and not on Proxfit: " + reason;
    LOG.warn(warning);
    MllibInternals.warnClient(warning);
    return mllib.get();
  }

  /**
   * Whether there are more features than this, and still few enough for MLlib's normal equation.
   */
  private static boolean hasWidth(Dataset<?> data, String column, int above) {
    return data.select(column).takeAsList(1).stream()
        .anyMatch(
            row ->
                row.get(0) instanceof Vector features
                    && features.size() > above
                    && features.size() <= NORMAL_FEATURES);
  }

  /** For {@link LogisticRegression}. */
  public static final class Logistic extends LogisticRegression {
    private static final long serialVersionUID = 1L;

    public Logistic() {}

    public Logistic(String uid) {
      super(uid);
    }

    public static Logistic load(String path) {
      return MllibInternals.loadParams(path, LogisticRegression.class, Logistic::new);
    }

    @Override
    public LogisticRegressionModel train(Dataset<?> data) {
      return either(
          this,
          () -> like(this, ProxLogisticRegression::new).train(data),
          () -> like(this, LogisticRegression::new).fit(data));
    }

    @Override
    public MLWriter write() {
      return like(this, LogisticRegression::new).write();
    }
  }

  /** For {@link LinearSVC}. */
  public static final class Svc extends LinearSVC {
    private static final long serialVersionUID = 1L;

    public Svc() {}

    public Svc(String uid) {
      super(uid);
    }

    public static Svc load(String path) {
      return MllibInternals.loadParams(path, LinearSVC.class, Svc::new);
    }

    @Override
    public LinearSVCModel train(Dataset<?> data) {
      return either(
          this,
          () -> like(this, ProxLinearSVC::new).train(data),
          () -> like(this, LinearSVC::new).fit(data));
    }

    @Override
    public MLWriter write() {
      return like(this, LinearSVC::new).write();
    }
  }

  /** For {@link LinearRegression}. */
  public static final class Linear extends LinearRegression {
    private static final long serialVersionUID = 1L;

    public Linear() {}

    public Linear(String uid) {
      super(uid);
    }

    public static Linear load(String path) {
      return MllibInternals.loadParams(path, LinearRegression.class, Linear::new);
    }

    @Override
    public LinearRegressionModel train(Dataset<?> data) {
      if (onlyMllibHasErrors(data)) {
        return fallBack(
            this,
            "Proxfit's summary has no standard errors beyond "
                + Covariance.MAX_FEATURES
                + " features. If you need none, set solver to l-bfgs.",
            () -> like(this, LinearRegression::new).fit(data));
      }
      return either(
          this,
          () -> like(this, ProxLinearRegression::new).train(data),
          () -> like(this, LinearRegression::new).fit(data));
    }

    @Override
    public MLWriter write() {
      return like(this, LinearRegression::new).write();
    }

    /** MLlib's normal equation gives standard errors, if there is no L1. */
    private boolean onlyMllibHasErrors(Dataset<?> data) {
      if (getSolver().equals("l-bfgs") || getRegParam() * getElasticNetParam() > 0) {
        return false;
      }
      return hasWidth(data, getFeaturesCol(), Covariance.MAX_FEATURES);
    }
  }

  /** For {@link GeneralizedLinearRegression}. */
  public static final class Generalized extends GeneralizedLinearRegression {
    private static final long serialVersionUID = 1L;

    public Generalized() {}

    public Generalized(String uid) {
      super(uid);
    }

    public static Generalized load(String path) {
      return MllibInternals.loadParams(path, GeneralizedLinearRegression.class, Generalized::new);
    }

    @Override
    public GeneralizedLinearRegressionModel train(Dataset<?> data) {
      Supplier<GeneralizedLinearRegressionModel> mllib =
          () -> like(this, GeneralizedLinearRegression::new).fit(data);
      if (hasWidth(data, getFeaturesCol(), Hessian.MAX_ORDER)) {
        return fallBack(
            this,
            "Proxfit's summary has no standard errors beyond " + Hessian.MAX_ORDER + " features.",
            mllib);
      }
      return either(
          this, () -> like(this, ProxGeneralizedLinearRegression::new).train(data), mllib);
    }

    @Override
    public MLWriter write() {
      return like(this, GeneralizedLinearRegression::new).write();
    }
  }
}
