package io.proxfit.option;

import static io.proxfit.option.Range.NOT_NEGATIVE;
import static io.proxfit.option.Range.POSITIVE;

/** The options that say what to minimise, how to choose among models, and what to infer. */
public final class ModelOptions {
  private static final String GENERALIZED = "ProxGeneralizedLinearRegression";

  public static final Topic LOSSES = new Topic("The loss");
  public static final Option<LossKind> LOSS =
      LOSSES.of(LossKind.class, "loss NAME", "The loss.").orElse(LossKind.LOGISTIC);
  public static final Option<Double> HUBER_DELTA =
      LOSSES
          .number(
              "huber-delta D",
              POSITIVE,
              "The residual at which the Huber loss turns linear. It gives an estimator that loss.")
          .orElse(1.0)
          .param("ProxLinearRegression")
          .onlyWith(LOSS, LossKind.HUBER::equals);
  public static final Option<Double> POWER =
      LOSSES
          .number(
              "power P",
              new Range("between 1, which is poisson, and 2, which is gamma", p -> p > 1 && p < 2),
              "Tweedie's variance power.")
          .orElse(1.5)
          .called("variancePower")
          .onlyWith(LOSS, LossKind.TWEEDIE::equals);
  public static final Option<Boolean> NEGATIVE_BINOMIAL =
      LOSSES
          .toggle("negativeBinomial", "Make the poisson family negative binomial.")
          .withoutFlag()
          .param(GENERALIZED);
  public static final Option<Double> DISPERSION =
      LOSSES
          .number(
              "dispersion A",
              new Range(
                  "positive and finite; 0 would be poisson", a -> a > 0 && Double.isFinite(1 / a)),
              "The negative binomial's dispersion; by default, estimated.")
          .param(GENERALIZED)
          .onlyWith(LOSS, LossKind.NEGATIVE_BINOMIAL::equals)
          .needs(NEGATIVE_BINOMIAL);
  public static final Option<String> CUSTOM_LOSS =
      LOSSES.param("customLoss", ParamType.LOSS, "A loss in place of the estimator's own.");
  public static final Option<Boolean> NO_INTERCEPT =
      LOSSES
          .toggle("no-intercept", "Fit no intercept.")
          .called("fitIntercept=false")
          .inFormula("fitIntercept=false");

  public static final Topic PENALTIES = new Topic("Penalties");
  public static final Option<Double> L2 = strength("l2", "the L2 (ridge) penalty").orElse(0.0);
  public static final Option<Double> L1 = strength("l1", "the L1 (lasso) penalty").orElse(0.0);
  public static final Option<Double> GROUP_LASSO = strength("group-lasso", "the group lasso");
  public static final Option<String> GROUPS =
      PENALTIES
          .text("groups FILE|columns", "A group id for each feature; or a group for each column.")
          .param("groups", ParamType.INTS)
          .needs(GROUP_LASSO);
  public static final Option<Double> FUSED = strength("fused", "the fused lasso");
  public static final Option<Double> NUCLEAR = strength("nuclear", "the nuclear norm");
  public static final Option<String> CUSTOM_PENALTY =
      PENALTIES.param("customPenalty", ParamType.PENALTY, "A penalty of your own.");
  public static final Option<Double> CUSTOM_STRENGTH =
      strength("customStrength", "{customPenalty}").orElse(1.0).withoutFlag().needs(CUSTOM_PENALTY);
  public static final Option<String> PENALTY_FACTORS =
      PENALTIES
          .text("penalty-factors FILE|NAME=X", "A multiplier of L1 and L2 for each feature.")
          .param("penaltyFactors", ParamType.DOUBLES);
  public static final Option<String> LOWER =
      PENALTIES
          .text("lower X|FILE|NAME=X", "A lower bound for all coefficients, or for each.")
          .param("lowerBounds", ParamType.DOUBLES);
  public static final Option<String> UPPER =
      PENALTIES
          .text("upper X|FILE|NAME=X", "An upper bound for all coefficients, or for each.")
          .param("upperBounds", ParamType.DOUBLES);
  public static final Option<String> FACTORS_BY_NAME = byName(PENALTY_FACTORS);
  public static final Option<String> LOWER_BY_NAME = byName(LOWER);
  public static final Option<String> UPPER_BY_NAME = byName(UPPER);
  public static final Option<Boolean> NO_STANDARDIZE =
      PENALTIES
          .toggle("no-standardize", "Penalise coefficients as they are, not per deviation.")
          .called("standardization=false")
          .inFormula("standardization=false");
  public static final Option<Boolean> STANDARDIZATION =
      PENALTIES
          .toggle(
              "standardization",
              "Penalise per standard deviation; by default, only in least squares.")
          .withoutFlag()
          .param(GENERALIZED, "ProxPoissonRegression");

  public static final Topic ERRORS = new Topic("Standard errors");
  public static final Option<String> STANDARD_ERRORS =
      ERRORS
          .text("standard-errors KIND", "The kind to compute: model, robust or cluster:COLUMN.")
          .param()
          .excludes(SolverOptions.UPDATE);
  public static final Option<WeightKind> WEIGHT_KIND =
      ERRORS
          .of(WeightKind.class, "weight-kind KIND", "What the weights mean for them.")
          .orElse(WeightKind.PRECISION)
          .param()
          .needs(STANDARD_ERRORS);

  public static final Topic PATHS = new Topic("Choosing a strength");
  public static final Option<Integer> PATH =
      PATHS
          .count("path N", POSITIVE, "Fit N strengths, from the least that zeroes the model.")
          .called("fitPath")
          .excludes(SolverOptions.WARM_START, SolverOptions.UPDATE)
          .onlyWith(SolverOptions.SOLVER, kind -> kind != SolverKind.MLLIB);
  public static final Option<double[]> L1_SHARE =
      PATHS
          .of(
              double[].class,
              "l1-share X",
              "Fit a path for each of these parts of L1, with L2 as the rest.")
          .within(Range.between(0, 1))
          .paramNamed("l1Shares")
          .needs(PATH);
  public static final Option<Integer> FOLDS =
      PATHS
          .count(
              "folds K",
              new Range("2 or more", k -> k >= 2),
              "Choose by cross-validation, stratified by class.")
          .called("folds")
          .needs(PATH);
  public static final Option<String> FOLD_COLUMN =
      PATHS
          .text("fold-column NAME", "The column whose values are the folds.")
          .paramNamed("foldCol")
          .needs(PATH);
  public static final Option<String> GROUP_COLUMN =
      PATHS
          .text("group-column NAME", "The column whose rows of one value stay in one fold.")
          .paramNamed("groupCol")
          .needs(PATH)
          .excludes(FOLD_COLUMN)
          .needs(FOLDS);
  public static final Option<String> VALIDATION =
      PATHS
          .text(
              "validation DATA",
              "Choose on these rows; for an estimator, on those that a Boolean column marks.")
          .paramNamed("validationIndicatorCol")
          .needs(PATH)
          .excludes(FOLDS, FOLD_COLUMN);
  public static final Option<Criterion> CHOOSE_BY =
      PATHS
          .of(
              Criterion.class,
              "choose-by NAME",
              "The score; by default the deviance, if the loss has one.")
          .param()
          .needs(PATH)
          .needs(FOLDS, FOLD_COLUMN, VALIDATION);
  public static final Option<Boolean> ONE_STANDARD_ERROR =
      PATHS
          .toggle(
              "one-standard-error",
              "Choose the strongest penalty within a standard error of the best.")
          .param()
          .needs(PATH)
          .needs(FOLDS, FOLD_COLUMN);

  static {
    GROUP_LASSO.needs(GROUPS);
  }

  private ModelOptions() {}

  private static Option<Double> strength(String key, String penalty) {
    return PENALTIES.number(key + " X", NOT_NEGATIVE, "The strength of " + penalty + ".").param();
  }

  private static Option<String> byName(Option<String> inOrder) {
    String name = inOrder.estimatorName();
    return PENALTIES
        .param(name + "ByName", ParamType.BY_NAME, name + " by name, as in age=0.")
        .excludes(inOrder);
  }
}
