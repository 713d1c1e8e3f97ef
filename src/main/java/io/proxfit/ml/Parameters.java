package io.proxfit.ml;

import static io.proxfit.option.DataOptions.CLASS_WEIGHT;
import static io.proxfit.option.DataOptions.OFFSET;
import static io.proxfit.option.ModelOptions.FOLDS;
import static io.proxfit.option.ModelOptions.L1;
import static io.proxfit.option.ModelOptions.L2;
import static io.proxfit.option.ModelOptions.PATH;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;
import io.proxfit.option.EstimatorWords;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.option.Topic;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.FeatureNumbers;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.solver.mllib.MllibModels;
import java.util.List;
import java.util.UUID;
import java.util.function.IntFunction;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.Param;
import org.jspecify.annotations.Nullable;

/** Turns an estimator's parameters into settings, penalties and a start. */
final class Parameters {
  private final ProxParams<?> estimator;
  private Settings settings = Settings.DEFAULT;

  Parameters(ProxParams<?> estimator) {
    this.estimator = estimator;
    for (Option<?> option : Topic.allOptions().toList()) {
      Option.Parameter param = option.parameter();
      if (param != null && estimator.hasParam(param.name())) {
        Object value = given(estimator.getParam(param.name()), Object.class);
        // MLlib's empty text, and an empty list, stand for none.
        Object kept =
            ObjectUtils.isEmpty(value) ? null : param.type() == null ? value : param.name();
        settings = EstimatorWords.during(() -> settings.withGiven(option, kept));
      }
    }
  }

  static String newUid(String prefix) {
    return prefix + "_" + UUID.randomUUID().toString().substring(24);
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Every estimator is its own E.
  static <E extends ModellingParams<E>, T> E with(
      ModellingParams<E> estimator, Param<T> param, T value) {
    estimator.set(param, value);
    return (E) estimator;
  }

  static <T> ProxFormula with(ProxFormulaBase estimator, Param<T> param, T value) {
    estimator.set(param, value);
    return (ProxFormula) estimator;
  }

  static <E extends ProxParams<E>> E startingFrom(ProxParams<E> estimator, Transformer model) {
    LinearModel start = MllibModels.coefficientsOf(model);
    return estimator
        .setInitialCoefficients(MllibModels.matrix(start))
        .setInitialIntercepts(Vectors.dense(start.intercepts()));
  }

  ProxParams<?> estimator() {
    return estimator;
  }

  Settings settings() {
    return settings;
  }

  /** Makes these the parameters of a path. */
  void askForPath(int count, int folds) {
    settings =
        EstimatorWords.during(
            () -> settings.with(PATH, count).with(FOLDS, folds == 0 ? null : folds));
  }

  /** The settings, unless they break a rule. */
  Settings checked() {
    return EstimatorWords.during(() -> settings.checked(option -> option.estimatorName() != null));
  }

  /** The value that the user set for a parameter, of MLlib's or of Proxfit's; null if none. */
  <T> @Nullable T given(Param<?> param, Class<T> type) {
    scala.Option<?> value = estimator.get(param);
    return value.isDefined() ? type.cast(value.get()) : null;
  }

  /** The value or default of one of the parameters that all four of MLlib's estimators have. */
  <T> T shared(String paramName, Class<T> type) {
    return type.cast(estimator.getOrDefault(estimator.getParam(paramName)));
  }

  /** Proxfit's own terms, on top of the L2 and L1 that {@code regParam} stands for. */
  Penalties penalties(
      int width,
      IntFunction<String> names,
      double l2,
      double l1,
      double @Nullable [] lower,
      double @Nullable [] upper) {
    ProxParams<?> e = estimator;
    return Penalties.of(
        settings.with(L2, l2 + settings.value(L2)).with(L1, l1 + settings.value(L1)),
        given(e.groups(), int[].class),
        given(e.customPenalty(), Penalty.class),
        named(e.penaltyFactorsByName(), given(e.penaltyFactors(), double[].class), width, names, 1),
        named(
            e.lowerBoundsByName(),
            either(e.lowerBounds(), lower),
            width,
            names,
            Double.NEGATIVE_INFINITY),
        named(
            e.upperBoundsByName(),
            either(e.upperBounds(), upper),
            width,
            names,
            Double.POSITIVE_INFINITY));
  }

  private double @Nullable [] named(
      Param<String[]> param,
      double @Nullable [] listed,
      int width,
      IntFunction<String> names,
      double otherwise) {
    String[] entries = given(param, String[].class);
    if (entries == null || entries.length == 0) {
      return listed;
    }
    if (listed != null) {
      throw new InvalidInputException(
          "%s is set, and so are the same numbers in the features' order. Clear one of them.",
          param.name());
    }
    return FeatureNumbers.ofEntries(Message.option(param.name()), List.of(entries))
        .resolve(width, names, names, otherwise);
  }

  @Nullable StandardErrors standardErrors() {
    return StandardErrors.of(settings);
  }

  boolean isBalanced() {
    return settings.has(CLASS_WEIGHT);
  }

  /** For an estimator whose model has no offset column, and so would predict without it. */
  void requireNoOffset(String remedy) {
    if (settings.has(OFFSET)) {
      throw new InvalidInputException(
          "offsetCol is set, but the model of %s has no offset, and would predict without it. Use"
              + " ProxGeneralizedLinearRegression %s.",
          estimator.getClass().getSimpleName(), remedy);
    }
  }

  private double @Nullable [] either(DoubleArrayParam param, double @Nullable [] mllibs) {
    double[] own = given(param, double[].class);
    if (own != null && mllibs != null) {
      throw new InvalidInputException(
          "%s and %sOnCoefficients are both set. Clear one of them.", param.name(), param.name());
    }
    return own != null ? own : mllibs;
  }

  /** The user's loss if there is one, which must take the same kind of label as the usual one. */
  Loss loss(Loss usual) {
    Loss custom = given(estimator.customLoss(), Loss.class);
    if (custom != null
        && (custom.labels() == LabelKind.CLASSES
            || (custom.labels() == LabelKind.BINARY) != (usual.labels() == LabelKind.BINARY))) {
      throw new InvalidInputException(
          "customLoss %s takes %s labels, which %s does not have. Use ProxLinearSVC for two"
              + " classes, and ProxLinearRegression for quantities.",
          custom.name(), custom.labels(), estimator.getClass().getSimpleName());
    }
    return custom != null ? custom : usual;
  }

  @Nullable LinearModel warmStart() {
    Matrix coefficients = given(estimator.initialCoefficients(), Matrix.class);
    Vector intercepts = given(estimator.initialIntercepts(), Vector.class);
    return coefficients == null
        ? null
        : MllibModels.of(
            coefficients,
            intercepts == null ? new double[coefficients.numRows()] : intercepts.toArray());
  }
}
