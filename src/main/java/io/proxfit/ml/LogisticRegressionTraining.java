package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.internals.MllibInternals;
import io.proxfit.internals.TrainingSummaries;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.SoftmaxLoss;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.problem.SeparatingFeatures;
import io.proxfit.problem.StopReason;
import io.proxfit.selection.Analysis;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.training.Fitted;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.BinaryAttribute;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** {@link ProxLogisticRegression}'s training. */
final class LogisticRegressionTraining extends Training<LogisticRegressionModel> {
  /** How far below the others the intercept of a class without rows is put. */
  private static final double NEVER = 100;

  private final ProxLogisticRegression estimator;

  LogisticRegressionTraining(ProxLogisticRegression estimator, Dataset<?> data) {
    super(estimator, data);
    this.estimator = estimator;
    parameters.requireNoOffset("with the binomial family");
    for (Param<Vector> bound :
        List.of(estimator.lowerBoundsOnIntercepts(), estimator.upperBoundsOnIntercepts())) {
      if (estimator.isSet(bound)
          && Arrays.stream(estimator.getOrDefault(bound).toArray()).anyMatch(Double::isFinite)) {
        throw new InvalidInputException(
            "%s is not supported: the intercept is always free. Clear it, or turn fitIntercept off"
                + " and bound a constant feature.",
            bound.name());
      }
    }
  }

  /** As in MLlib, a label that never varies gives zero coefficients and an infinite intercept. */
  @Override
  LogisticRegressionModel fit(TrainingSet set, Settings settings) {
    Summary summary = set.summary();
    requireThresholds(summary);
    if (summary.classes().count() > 1 || !estimator.getFitIntercept()) {
      return super.fit(set, settings);
    }
    int label = (int) summary.labelValues()[0];
    double[] intercepts = new double[isMultinomial(summary) ? classes(summary) : 1];
    intercepts[Math.min(label, intercepts.length - 1)] =
        isMultinomial(summary) || label == 1 ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
    LinearModel constant =
        new LinearModel(summary.width(), new int[0], new double[intercepts.length][0], intercepts);
    Fit fit =
        new Fit(
            settings.solver(),
            constant,
            summary.labelValues(),
            StopReason.TOLERANCE,
            SeparatingFeatures.NONE,
            List.of(new Round(0, 0, 0, 0, null)),
            0,
            Map.of());
    if (parameters.standardErrors() != null) {
      throw new InvalidInputException(
          "standardErrors needs rows of two classes, but every label in column \"%s\" is %d. Give"
              + " rows of both.",
          labelCol(), label);
    }
    return finish(
        set,
        Analysis.of(
            new Fitted(
                Problem.of(new LogisticLoss(), Penalties.elasticNet(0, 0), true, false), fit)),
        null);
  }

  @Override
  Problem problem(Summary summary) {
    requireThresholds(summary);
    boolean multinomial = isMultinomial(summary);
    int outputs = multinomial ? classes(summary) : 1;
    double[] lower = bounds(estimator.lowerBoundsOnCoefficients(), outputs, summary.width());
    double[] upper = bounds(estimator.upperBoundsOnCoefficients(), outputs, summary.width());
    double l1 = estimator.getRegParam() * estimator.getElasticNetParam();
    if (multinomial && estimator.isSet(estimator.customLoss())) {
      throw new InvalidInputException(
          "customLoss cannot replace the multinomial loss, whose margins interact. Clear it, or fit"
              + " two classes.");
    }
    // A class without rows has no finite intercept, so it is left out where shapes allow.
    boolean onlyPresent =
        multinomial
            && estimator.getFitIntercept()
            && lower == null
            && upper == null
            && parameters.warmStart() == null;
    return new Problem(
        multinomial ? new SoftmaxLoss() : new PointwiseLoss(parameters.loss(new LogisticLoss())),
        penalties(summary, estimator.getRegParam() - l1, l1, lower, upper),
        estimator.getFitIntercept(),
        estimator.getStandardization(),
        onlyPresent
            ? summary.labelValues()
            : IntStream.range(0, Math.max(2, outputs)).asDoubleStream().toArray());
  }

  private void requireThresholds(Summary summary) {
    double[] thresholds = parameters.given(estimator.thresholds(), double[].class);
    if (thresholds != null && thresholds.length != classes(summary)) {
      throw new InvalidInputException(
          "thresholds has %d numbers, but column \"%s\" has %d classes. Give one for each class.",
          thresholds.length, labelCol(), classes(summary));
    }
  }

  private double @Nullable [] bounds(Param<Matrix> param, int outputs, int features) {
    Matrix bounds = parameters.given(param, Matrix.class);
    if (bounds != null && (bounds.numRows() != outputs || bounds.numCols() != features)) {
      throw new InvalidInputException(
          "%s is %d × %d, but the coefficients are %d × %d. Give it their shape.",
          param.name(), bounds.numRows(), bounds.numCols(), outputs, features);
    }
    return bounds == null ? null : bounds.transpose().toArray();
  }

  private int classes(Summary summary) {
    int seen = classCount(summary, Summary.MAX_CLASSES);
    Metadata metadata =
        List.of(data.columns()).contains(labelCol())
            ? data.schema().apply(labelCol()).metadata()
            : data.select(labelCol()).schema().fields()[0].metadata();
    Attribute attribute =
        Attribute.fromStructField(new StructField("label", DataTypes.DoubleType, false, metadata));
    if (attribute instanceof NominalAttribute nominal && nominal.getNumValues().isDefined()) {
      return Math.max(seen, (Integer) nominal.getNumValues().get());
    }
    return attribute instanceof BinaryAttribute ? Math.max(seen, 2) : seen;
  }

  private boolean isMultinomial(Summary summary) {
    int classes = classes(summary);
    String family = estimator.getFamily().toLowerCase(Locale.ROOT);
    if (family.equals("binomial") && classes > 2) {
      throw new InvalidInputException(
          "family is binomial, but column \"%s\" has %d classes. Set it to multinomial or auto.",
          labelCol(), classes);
    }
    return family.equals("multinomial") || classes > 2;
  }

  @Override
  LogisticRegressionModel bare(LinearModel model, Summary summary) {
    boolean multinomial = isMultinomial(summary);
    int classes = classes(summary);
    LinearModel whole =
        multinomial && model.outputs() < classes
            ? withAbsentClasses(model, summary.labelValues(), classes)
            : model;
    return MllibInternals.logisticModel(
        estimator.uid(),
        MllibModels.matrix(whole),
        Vectors.dense(whole.intercepts()),
        multinomial ? whole.outputs() : classes,
        multinomial);
  }

  private static LinearModel withAbsentClasses(LinearModel model, double[] present, int classes) {
    double[][] values = new double[classes][model.features().length];
    double[] intercepts = new double[classes];
    Arrays.fill(intercepts, Arrays.stream(model.intercepts()).min().orElseThrow() - NEVER);
    for (int k = 0; k < present.length; k++) {
      values[(int) present[k]] = model.values()[k];
      intercepts[(int) present[k]] = model.intercepts()[k];
    }
    return new LinearModel(model.width(), model.features(), values, intercepts);
  }

  @Override
  void summarise(
      LogisticRegressionModel model, Analysis found, double[] history, double[] inverseHessian) {
    TrainingSummaries.attach(model, withAllOutputs(model), data, weightCol(), history);
  }
}
