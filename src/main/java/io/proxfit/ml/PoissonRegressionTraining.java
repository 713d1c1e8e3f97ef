package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.internals.MllibInternals;
import io.proxfit.internals.TrainingSummaries;
import io.proxfit.loss.PoissonLoss;
import io.proxfit.objective.Design;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Settings;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.training.Trainer;
import java.util.List;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;

/**
 * {@link ProxPoissonRegression}'s training. MLlib's reweighted least squares measures {@code
 * regParam} against the sum of its working weights, so its L2 strength is regParam times the mean
 * fitted rate. With an intercept that is the mean label; without one it is found by iteration.
 */
final class PoissonRegressionTraining extends Training<GeneralizedLinearRegressionModel> {
  private static final int MAX_REFITS = 50;

  private final ProxPoissonRegression estimator;

  PoissonRegressionTraining(ProxPoissonRegression estimator, Dataset<?> data) {
    super(estimator, data);
    this.estimator = estimator;
    if (!estimator.getFamily().equalsIgnoreCase("poisson")) {
      throw new InvalidInputException(
          "family is \"%s\", but ProxPoissonRegression fits only poisson. Use ProxLinearRegression"
              + " or ProxLogisticRegression, or MLlib's estimator.",
          estimator.getFamily());
    }
    if (estimator.isSet(estimator.link()) && !estimator.getLink().equalsIgnoreCase("log")) {
      throw new InvalidInputException(
          "link is \"%s\", but ProxPoissonRegression has only the log link. Clear it, or use"
              + " MLlib's estimator.",
          estimator.getLink());
    }
    for (DoubleParam tweedie : List.of(estimator.variancePower(), estimator.linkPower())) {
      if (estimator.isSet(tweedie)) {
        throw new InvalidInputException(
            "%s belongs to the Tweedie family, which ProxPoissonRegression does not fit. Clear it.",
            tweedie.name());
      }
    }
  }

  @Override
  Problem problem(Summary summary) {
    return problem(Math.max(0, summary.labels().means()[0]));
  }

  private Problem problem(double meanRate) {
    return Problem.of(
        parameters.loss(new PoissonLoss()),
        parameters.penalties(estimator.getRegParam() * meanRate, 0, null, null),
        estimator.getFitIntercept(),
        parameters.flag(estimator.standardization()));
  }

  @Override
  GeneralizedLinearRegressionModel fit(TrainingSet set, Settings settings) {
    if (estimator.getFitIntercept() || estimator.getRegParam() == 0) {
      return super.fit(set, settings);
    }
    double rate = Math.max(0, set.summary().labels().means()[0]);
    LinearModel start = parameters.warmStart();
    for (int refit = 1; ; refit++) {
      Problem problem = problem(rate);
      Fit fit = Trainer.fit(set, problem, settings.forPart("refit-" + refit), start, round -> {});
      double fitted = Trainer.meanCurvature(set, problem, fit.model());
      if (Math.abs(fitted - rate) <= settings.budget().tolerance() * rate || refit == MAX_REFITS) {
        try (Design design = new Design(set, problem, null)) {
          return finish(set, design, fit);
        }
      }
      rate = fitted;
      start = fit.model();
    }
  }

  @Override
  boolean hasStandardErrors() {
    return !estimator.isSet(estimator.customLoss());
  }

  @Override
  GeneralizedLinearRegressionModel bare(LinearModel model, Summary summary) {
    GeneralizedLinearRegressionModel bare =
        MllibInternals.generalisedModel(
            estimator.uid(), MllibModels.vector(model, 0), model.intercepts()[0]);
    // As a mere default it would give way to PySpark's own, gaussian, once the model is loaded
    // there.
    bare.set(bare.family(), "poisson");
    return bare;
  }

  @Override
  void summarise(
      GeneralizedLinearRegressionModel model, double[] history, double[] inverseHessian) {
    TrainingSummaries.attach(
        model, data, inverseHessian, history.length - 1, estimator.getSolver());
  }
}
