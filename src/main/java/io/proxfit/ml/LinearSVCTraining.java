package io.proxfit.ml;

import io.proxfit.block.Summary;
import io.proxfit.internals.MllibInternals;
import io.proxfit.internals.TrainingSummaries;
import io.proxfit.loss.HingeLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.selection.Analysis;
import io.proxfit.solver.mllib.MllibModels;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.sql.Dataset;

/** {@link ProxLinearSVC}'s training. */
final class LinearSVCTraining extends Training<LinearSVCModel> {
  private final ProxLinearSVC estimator;

  LinearSVCTraining(ProxLinearSVC estimator, Dataset<?> data) {
    super(estimator, data);
    this.estimator = estimator;
    parameters.requireNoOffset(
        "with the binomial family, or for the hinge loss the command, which takes an offset");
  }

  @Override
  Problem problem(Summary summary) {
    classCount(summary, 2);
    return new Problem(
        new PointwiseLoss(parameters.loss(new HingeLoss())),
        penalties(summary, estimator.getRegParam(), 0, null, null),
        estimator.getFitIntercept(),
        estimator.getStandardization(),
        new double[] {0, 1});
  }

  @Override
  LinearSVCModel bare(LinearModel model, Summary summary) {
    return MllibInternals.svcModel(
        estimator.uid(), MllibModels.vector(model, 0), model.intercepts()[0]);
  }

  @Override
  void summarise(LinearSVCModel model, Analysis found, double[] history, double[] inverseHessian) {
    TrainingSummaries.attach(model, withAllOutputs(model), data, weightCol(), history);
  }
}
