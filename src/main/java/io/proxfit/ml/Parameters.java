package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.ClassBalance;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.Asynchrony;
import io.proxfit.problem.Budget;
import io.proxfit.problem.CoupledTerm;
import io.proxfit.problem.FeatureNumbers;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Require;
import io.proxfit.problem.Settings;
import io.proxfit.problem.SolverKind;
import io.proxfit.problem.Tuning;
import io.proxfit.selection.Choice;
import io.proxfit.selection.Criterion;
import io.proxfit.solver.mllib.MllibModels;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.jspecify.annotations.Nullable;

/** Turns an estimator's parameters into the solvers' settings. */
record Parameters(ProxParams<?> estimator) {
  static String newUid(String prefix) {
    return prefix + "_" + UUID.randomUUID().toString().substring(24);
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Every estimator is its own E.
  static <E extends ModellingParams<E>, T> E with(
      ModellingParams<E> estimator, Param<T> param, T value) {
    estimator.set(param, value);
    return (E) estimator;
  }

  /** The value that the user set for a parameter, of MLlib's or of Proxfit's; null if none. */
  <T> @Nullable T given(Param<?> param, Class<T> type) {
    scala.Option<?> value = estimator.get(param);
    return value.isDefined() ? type.cast(value.get()) : null;
  }

  double number(DoubleParam param, double otherwise) {
    return Objects.requireNonNullElse(given(param, Double.class), otherwise);
  }

  boolean flag(BooleanParam param) {
    return Boolean.TRUE.equals(given(param, Boolean.class));
  }

  /** A column's name or another word, or null if it is not set or empty. */
  @Nullable String column(String paramName) {
    String name = given(estimator.getParam(paramName), String.class);
    return name == null || name.isEmpty() ? null : name;
  }

  /** The value or default of one of the parameters that all four of MLlib's estimators have. */
  <T> T shared(String paramName, Class<T> type) {
    return type.cast(estimator.getOrDefault(estimator.getParam(paramName)));
  }

  Settings settings() {
    return Wording.during(estimator, this::readSettings);
  }

  private Settings readSettings() {
    ProxParams<?> e = estimator;
    String algorithm = given(e.algorithm(), String.class);
    String schedule = given(e.schedule(), String.class);
    SolverKind solver = algorithm == null ? SolverKind.EMSO_NEWTON : SolverKind.named(algorithm);
    requireWith(e.initialIntercepts(), e.initialCoefficients());
    requireWith(e.customStrength(), e.customPenalty());
    return new Settings(
            solver,
            new Budget(
                shared("tol", Double.class),
                given(e.getParam("maxIter"), Integer.class),
                given(e.maxPasses(), Double.class),
                given(e.maxSeconds(), Double.class)),
            new Tuning(
                given(e.batchSize(), Long.class),
                given(e.gamma(), Double.class),
                given(e.stepSize(), Double.class),
                given(e.decay(), Double.class),
                given(e.localPasses(), Integer.class),
                flag(e.asPublished())),
            new Asynchrony(
                given(e.workers(), Integer.class),
                given(e.maxStaleness(), Integer.class),
                given(e.localSteps(), Integer.class),
                schedule == null ? null : Asynchrony.Schedule.named(schedule),
                flag(e.average()),
                flag(e.varianceReduction()),
                flag(e.sharedMemory())),
            Objects.requireNonNullElse(given(e.seed(), Long.class), Settings.DEFAULT_SEED),
            given(e.checkpointDir(), String.class))
        .usedBy(List.of(solver));
  }

  private void requireWith(Param<?> param, Param<?> other) {
    if (estimator.isSet(param) && !estimator.isSet(other)) {
      throw new InvalidInputException(
          "%s has no effect without %s. Set that too, or clear it.", param.name(), other.name());
    }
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
    Require.notNegative("l2", number(e.l2(), 0));
    Require.notNegative("l1", number(e.l1(), 0));
    Penalty custom = given(e.customPenalty(), Penalty.class);
    CoupledTerm term =
        CoupledTerm.choose(
            given(e.groupLasso(), Double.class),
            given(e.groups(), int[].class),
            given(e.fused(), Double.class),
            given(e.nuclear(), Double.class),
            custom == null ? null : new CoupledTerm(custom, number(e.customStrength(), 1)));
    return new Penalties(
        l2 + number(e.l2(), 0),
        l1 + number(e.l1(), 0),
        term == null ? null : term.penalty(),
        term == null ? 0 : term.strength(),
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
    return FeatureNumbers.ofEntries(param.name(), List.of(entries))
        .resolve(width, names, names, otherwise);
  }

  @Nullable StandardErrors standardErrors() {
    return StandardErrors.parse(
        column("standardErrors"), column("weightKind"), column("weightCol") != null, isBalanced());
  }

  boolean isBalanced() {
    return ClassBalance.isAsked(column("classWeight"));
  }

  Choice choice(int count, int folds) {
    double[] shares = given(estimator.l1Shares(), double[].class);
    String criterion = column("chooseBy");
    return new Choice(
        count,
        shares == null ? List.of() : Arrays.stream(shares).boxed().toList(),
        folds,
        column("foldCol"),
        column("groupCol"),
        column("validationIndicatorCol") != null,
        criterion == null ? null : Criterion.named(criterion),
        flag(estimator.oneStandardError()));
  }

  /** Refuses those that only a path has a use for. */
  void requireNoPath() {
    ProxParams<?> e = estimator;
    Stream.<Param<?>>of(
            e.foldCol(),
            e.groupCol(),
            e.validationIndicatorCol(),
            e.chooseBy(),
            e.oneStandardError(),
            e.l1Shares())
        .filter(param -> e.isSet(param) && !List.of(false, "").contains(e.getOrDefault(param)))
        .findFirst()
        .ifPresent(
            param -> {
              throw new InvalidInputException(
                  "%s has no effect on fit. Call fitPath, or clear it.", param.name());
            });
  }

  /** For an estimator whose model has no offset column, and so would predict without it. */
  void requireNoOffset(String remedy) {
    if (column("offsetCol") != null) {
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
