package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.internals.MeasuredSummary;
import io.proxfit.internals.MllibInternals;
import io.proxfit.internals.TrainingSummaries;
import io.proxfit.loss.HuberLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.ResidualWatch;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Residuals;
import io.proxfit.selection.Analysis;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.training.Covariance;
import io.proxfit.training.Fitted;
import io.proxfit.training.Trainer;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/** {@link ProxLinearRegression}'s training. */
final class LinearRegressionTraining extends Training<LinearRegressionModel> {
  /** Up to this many features, MLlib's default solver is the normal equation. */
  private static final int NORMAL_FEATURES = 4096;

  private final ProxLinearRegression estimator;

  /** What a single fit of quantities has found out for its summary. */
  private @Nullable Measured measured;

  private record Measured(Summary rows, Residuals residuals) {}

  LinearRegressionTraining(ProxLinearRegression estimator, Dataset<?> data) {
    super(estimator, data);
    this.estimator = estimator;
    parameters.requireNoOffset("with the gaussian family, or subtract the offset from the label");
    if (estimator.getLoss().equalsIgnoreCase("huber")) {
      throw new InvalidInputException(
          "loss \"huber\" with its epsilon is not supported, because MLlib fits a scale along with"
              + " it. Use setHuberDelta, which takes the threshold in the label's units.");
    }
  }

  @Override
  Problem problem(Summary summary) {
    // MLlib's normal equation uses population deviations, and its L-BFGS sample deviations.
    boolean normal =
        estimator.getSolver().equals("normal")
            || (estimator.getSolver().equals("auto") && summary.width() <= NORMAL_FEATURES);
    double root = summary.freedom() > 0 ? Math.sqrt(summary.freedom()) : 1;
    double labelScale = summary.labelDeviation(0) / (normal ? 1 : root);
    double featureScale = normal && estimator.getStandardization() ? root : 1;
    double l1 = estimator.getRegParam() * estimator.getElasticNetParam();
    double l2 = (estimator.getRegParam() - l1) / (labelScale > 0 ? labelScale : 1);
    Double delta = parameters.given(estimator.huberDelta(), Double.class);
    return Problem.of(
        parameters.loss(delta == null ? new SquaredLoss() : new HuberLoss(delta)),
        penalties(summary, l2 * featureScale * featureScale, l1 * featureScale, null, null),
        estimator.getFitIntercept(),
        estimator.getStandardization());
  }

  @Override
  Fit fit(Design design, Settings settings) {
    if (design.loss().classifies()) {
      return super.fit(design, settings);
    }
    ResidualWatch watch = new ResidualWatch(design);
    Fit fit = super.fit(design, settings);
    measured = new Measured(design.data().summary(), watch.of(fit.model()));
    return fit;
  }

  List<LinearRegressionModel> fitTargets(List<String> labels) {
    if (labels.isEmpty() || estimator.getRegParam() != 0) {
      throw new InvalidInputException(
          "fitTargets needs label columns, and regParam at 0, since that depends on one label's"
              + " deviation. Use setL2 and setL1.");
    }
    Settings settings = parameters.checked();
    return onRows(
        labels,
        set -> {
          Problem problem = posed(set);
          Fit fit = Trainer.fit(set, problem, settings, parameters.warmStart(), round -> {});
          return IntStream.range(0, labels.size())
              .mapToObj(
                  k -> {
                    LinearRegressionModel model =
                        adopt(
                            MllibInternals.linearModel(
                                Parameters.newUid("proxLinReg"),
                                MllibModels.vector(fit.model(), k),
                                fit.model().intercepts()[k]));
                    model.set(model.labelCol(), labels.get(k));
                    model.setPredictionCol(estimator.getPredictionCol() + "_" + labels.get(k));
                    return report(
                        model, analysed(set, Analysis.of(new Fitted(problem, fit))), null);
                  })
              .toList();
        });
  }

  @Override
  double @Nullable [] inverseHessian(Design design, LinearModel model) {
    boolean plain =
        !estimator.getSolver().equals("l-bfgs")
            && !estimator.isSet(estimator.huberDelta())
            && !estimator.isSet(estimator.customLoss());
    return plain ? Covariance.diagonal(design, model) : null;
  }

  @Override
  LinearRegressionModel bare(LinearModel model, Summary summary) {
    return MllibInternals.linearModel(
        estimator.uid(), MllibModels.vector(model, 0), model.intercepts()[0]);
  }

  @Override
  void summarise(
      LinearRegressionModel model, Analysis found, double[] history, double[] inverseHessian) {
    LinearRegressionModel scorer = withAllOutputs(model);
    if (measured == null
        || !MeasuredSummary.attach(
            model, scorer, data, inverseHessian, history, measured.rows, measured.residuals)) {
      TrainingSummaries.attach(model, scorer, summarised(found), inverseHessian, history);
    }
  }
}
