package io.proxfit.ml;

import static io.proxfit.option.DataOptions.OFFSET;
import static io.proxfit.option.ModelOptions.STANDARDIZATION;

import io.proxfit.block.Summary;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.inference.Goodness;
import io.proxfit.inference.Inference;
import io.proxfit.inference.Information;
import io.proxfit.internals.MllibInternals;
import io.proxfit.internals.NegativeBinomialModel;
import io.proxfit.internals.TrainingSummaries;
import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.loss.family.GammaLoss;
import io.proxfit.loss.family.PowerLinkLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.objective.Design;
import io.proxfit.option.Settings;
import io.proxfit.option.WeightKind;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.selection.Analysis;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.Fitted;
import io.proxfit.training.Refits;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * The training of {@link ProxGeneralizedLinearRegression} and {@link ProxPoissonRegression}.
 *
 * <p>MLlib's reweighted least squares measures {@code regParam} against the sum of its working
 * weights, so its L2 strength is regParam times the rows' mean information, which is found by
 * iteration. Its least squares is the normal equation of {@link ProxLinearRegression}.
 */
final class GeneralizedTraining extends Training<GeneralizedLinearRegressionModel> {
  private final GeneralizedLinearRegression estimator;
  private final LinkedFamily pair;
  private final @Nullable Loss counts;
  private final int mostWithErrors;

  /** What regParam is multiplied by, until a fit tells better. */
  private double multiplier;

  /**
   * For one of the two estimators, and a pair that is convex.
   *
   * @param counts the loss in place of Poisson's, if any
   * @param mostWithErrors the features up to which MLlib's summary gets standard errors
   */
  GeneralizedTraining(
      GeneralizedLinearRegression estimator,
      Dataset<?> data,
      @Nullable Loss counts,
      int mostWithErrors) {
    super((ProxParams<?>) estimator, data);
    this.estimator = estimator;
    this.counts = counts;
    this.mostWithErrors = mostWithErrors;
    pair = LinkedFamily.of(estimator);
  }

  private boolean standardizes() {
    return parameters.settings().get(STANDARDIZATION, pair.isLeastSquares());
  }

  @Override
  Problem posed(TrainingSet set) {
    Summary summary = set.summary();
    double mean = summary.labels().means()[0];
    if (estimator.getRegParam() == 0 || pair.isPoisson()) {
      multiplier = Math.max(0, mean);
    } else if (pair.isLeastSquares()) {
      double deviation = labelDeviation(set);
      multiplier =
          (standardizes() && summary.freedom() > 0 ? summary.freedom() : 1)
              / (deviation > 0 ? deviation : 1);
    } else {
      Family family = pair.loss(summary);
      double information =
          family.information(
              family.constantMargin(family.labels() == LabelKind.BINARY ? 2 * mean - 1 : mean));
      multiplier = information > 0 && Double.isFinite(information) ? information : 1;
    }
    return super.posed(set);
  }

  /** That of the labels less their offsets, which takes a job if there are any. */
  private double labelDeviation(TrainingSet set) {
    Summary summary = set.summary();
    if (!parameters.settings().has(OFFSET)) {
      return summary.labelDeviation(0);
    }
    try (Design design =
        new Design(
            set, Problem.of(new SquaredLoss(), Penalties.elasticNet(0, 0), true, false), null)) {
      double[] constant = new double[design.features() + 1];
      constant[design.features()] = summary.labels().means()[0] - summary.labels().means()[1];
      return Math.sqrt(
          Goodness.of(design, new SquaredLoss(), constant).deviance() / summary.weight());
    }
  }

  @Override
  Problem problem(Summary summary) {
    return problem(summary, multiplier);
  }

  private Problem problem(Summary summary, double times) {
    Loss loss = parameters.loss(counts != null ? counts : pair.loss(summary));
    // MLlib has no such family, and so no meaning of regParam to keep.
    double l2 = estimator.getRegParam() * (counts != null ? 1 : times);
    return new Problem(
        new PointwiseLoss(loss),
        penalties(summary, l2, 0, null, null),
        estimator.getFitIntercept(),
        standardizes(),
        loss.labels() == LabelKind.BINARY ? new double[] {0, 1} : null);
  }

  @Override
  GeneralizedLinearRegressionModel fit(TrainingSet set, Settings settings) {
    Problem problem = posed(set);
    // With an intercept, Poisson's mean information is the mean label. Gamma's is always 1.
    boolean known =
        estimator.getRegParam() == 0
            || counts != null
            || problem.loss().family() instanceof GammaLoss
            || pair.isLeastSquares()
            || (pair.isPoisson() && estimator.getFitIntercept());
    Fitted fitted =
        known
            ? DispersionSearch.fit(
                set, problem, settings, warmStart(problem, settings), round -> {})
            : new Refits(
                    times -> problem(set.summary(), times),
                    (times, design, model) -> Information.mean(design, model))
                .run(set, multiplier, settings, warmStart(problem, settings), round -> {});
    Analysis found = analysed(set, Analysis.of(fitted));
    LinearModel model = found.fit().model();
    if (problem.loss().family() instanceof PowerLinkLoss loss) {
      warnOfEdge(set, found.problem(), loss, model);
    }
    return finish(
        set,
        found,
        counts != null || found.inference() != null
            ? null
            : Information.diagonal(set, found.problem(), model, mostWithErrors));
  }

  private void warnOfEdge(TrainingSet set, Problem problem, PowerLinkLoss loss, LinearModel model) {
    try (Design design = new Design(set, problem, null)) {
      long rows = Goodness.of(design, loss, design.coordinates().fromInput(model)).rowsAtEdge();
      if (rows > 0) {
        warn(
            "Under the %s, only a positive margin has a mean, and that limit holds the model back in %s of the rows. Other rows may get no valid prediction, and standard errors do not hold. The log link has no such limit."
                .formatted(pair.name(), rows));
      }
    }
  }

  @Override
  GeneralizedLinearRegressionModel bare(LinearModel model, Summary summary) {
    Vector coefficients = MllibModels.vector(model, 0);
    GeneralizedLinearRegressionModel bare =
        counts != null
            ? new NegativeBinomialModel(estimator.uid(), coefficients, model.intercepts()[0])
            : MllibInternals.generalisedModel(estimator.uid(), coefficients, model.intercepts()[0]);
    // As a mere default it would give way to PySpark's own once the model is loaded there.
    bare.set(bare.family(), estimator.getFamily());
    return bare;
  }

  /** There is none where MLlib's would be that of another family, other weights or another n. */
  @Override
  void summarise(
      GeneralizedLinearRegressionModel model,
      Analysis found,
      double[] history,
      double[] inverseHessian) {
    Inference inference = found.inference();
    boolean repeated =
        inference != null
            && inference.kind().weights() == WeightKind.FREQUENCY
            && !Double.isNaN(inference.dispersion());
    if (counts == null && !parameters.isBalanced() && !repeated) {
      TrainingSummaries.attach(
          model, summarised(found), inverseHessian, history.length - 1, estimator.getSolver());
    }
  }
}
