package io.proxfit.inference;

import static io.proxfit.option.DataOptions.CLASS_WEIGHT;
import static io.proxfit.option.DataOptions.EXPOSURE;
import static io.proxfit.option.DataOptions.WEIGHT;
import static io.proxfit.option.ModelOptions.LOSS;
import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;
import static io.proxfit.option.ModelOptions.WEIGHT_KIND;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.block.Summary;
import io.proxfit.engine.BlockSet;
import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.family.ProportionLoss;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Hessian;
import io.proxfit.option.Settings;
import io.proxfit.option.WeightKind;
import io.proxfit.problem.Problem;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The kind of standard errors that a user asks for.
 *
 * @param cluster the column within whose values errors may be correlated, for that kind
 * @param weighted whether the rows have a column of weights
 * @param weightKind null if the user has not said
 * @param balanced whether the classes were reweighted
 */
public record StandardErrors(
    Kind kind,
    @Nullable String cluster,
    boolean weighted,
    @Nullable WeightKind weightKind,
    boolean balanced) {
  /** The inverse of the information, or the sandwich over rows or clusters. */
  public enum Kind {
    MODEL,
    ROBUST,
    CLUSTER
  }

  /**
   * Null if none are asked for. Refuses a kind of weight that has no use, or under which the errors
   * are wrong.
   */
  public static @Nullable StandardErrors of(Settings settings) {
    String text = settings.get(STANDARD_ERRORS);
    WeightKind weights = settings.has(WEIGHT_KIND) ? settings.get(WEIGHT_KIND) : null;
    boolean balanced = settings.has(CLASS_WEIGHT);
    if (weights != null && !settings.has(WEIGHT)) {
      throw new InvalidInputException(
          "{weight-kind} has no effect without {weight}. Add that, or leave it out.");
    }
    if (text == null) {
      return null;
    }
    if (!text.matches("(?s)model|robust|cluster:.+")) {
      throw new InvalidInputException(
          "{standard-errors} is \"%s\". Give model, robust or cluster:COLUMN.", text);
    }
    Kind kind =
        text.equals("model") ? Kind.MODEL : text.equals("robust") ? Kind.ROBUST : Kind.CLUSTER;
    if (kind == Kind.MODEL && weights == WeightKind.SAMPLING) {
      throw new InvalidInputException(
          "{standard-errors} of the kind model do not hold under sampling weights, which say"
              + " nothing of a row's variance. Give robust or cluster:COLUMN.");
    }
    boolean rates = settings.has(EXPOSURE) && settings.value(LOSS).create().fitsRates();
    if (weights == WeightKind.FREQUENCY && (balanced || rates)) {
      throw new InvalidInputException(
          "{weight-kind frequency} cannot go with %s, which multiplies the weights here so that"
              + " they count no rows. Repeat the rows instead.",
          balanced ? CLASS_WEIGHT : EXPOSURE);
    }
    return new StandardErrors(
        kind,
        kind == Kind.CLUSTER ? text.substring(text.indexOf(':') + 1) : null,
        settings.has(WEIGHT),
        weights,
        balanced);
  }

  public WeightKind weights() {
    return requireNonNullElse(weightKind, WeightKind.PRECISION);
  }

  /** The n of the formulas. */
  public long observations(Summary rows) {
    return weightKind == WeightKind.FREQUENCY ? Math.round(rows.weight()) : rows.rows();
  }

  /** What is doubtful about the weights. It may take a job. */
  public List<Message> warnings(BlockSet data, Family family) {
    if (balanced) {
      return kind != Kind.MODEL
          ? List.of()
          : List.of(
              Message.of(
                  "Standard errors of the kind model take weights for counts of rows, which"
                      + " balanced class weights are not. Use the kind robust."));
    }
    boolean trials = family.labels() == LabelKind.BINARY || family instanceof ProportionLoss;
    boolean counted =
        weightKind == null
            ? trials || (kind == Kind.MODEL && !Goodness.hasScale(family))
            : weightKind == WeightKind.FREQUENCY;
    if (!weighted || !counted || hasWholeWeights(data)) {
      return List.of();
    }
    return List.of(
        Message.of(
            "The weights are taken as %s, but they are no whole %s. For a survey's weights, set"
                + " {weight-kind} to sampling and {standard-errors} to robust.",
            weightKind == null ? "precision weights" : "frequency weights",
            trials ? "trials" : "numbers"));
  }

  private static boolean hasWholeWeights(BlockSet data) {
    return data.now(
        "checking weights",
        block -> IntStream.range(0, block.rows()).allMatch(i -> block.weight(i) % 1 == 0),
        Boolean::logicalAnd,
        1);
  }

  /** As the user gave it. */
  public String label() {
    return cluster == null ? kind.name().toLowerCase(Locale.ROOT) : "cluster:" + cluster;
  }

  /** Refuses a loss without a likelihood, and a penalty under which no such errors hold. */
  public static void requireSuited(Problem problem) {
    if (problem.loss().family() == null) {
      throw new InvalidInputException(
          "{standard-errors} needs a generalised linear model with one output, and the %s loss is"
              + " none. Choose another loss, or leave it out.",
          problem.loss().name());
    }
    Message selecting = problem.penalties().selectingOption();
    if (selecting != null) {
      throw selects(selecting);
    }
  }

  /** The refusal of a term that selects features. */
  public static InvalidInputException selects(Message option) {
    return new InvalidInputException(
        "{standard-errors} cannot be combined with %s, which selects features by holding"
            + " coefficients at zero or at a bound. The usual intervals ignore that choice, and"
            + " would be too narrow. Use no penalty or {l2}, or refit the chosen features on other"
            + " rows.",
        option);
  }

  /** Refuses those, and too many coefficients. It takes no job. */
  public static void requirePossible(BlockSet data, Problem problem) {
    requireSuited(problem);
    if (data.summary().targets() > 1) {
      throw new InvalidInputException(
          "{standard-errors} takes one label column, but there are %d. Fit each on its own.",
          data.summary().targets());
    }
    int count = coefficients(data, problem);
    if (count > Hessian.MAX_ORDER) {
      throw new InvalidInputException(
          "{standard-errors} is for up to %,d coefficients, and this model has %,d. Leave out some"
              + " features, or merge rare categories.",
          Hessian.MAX_ORDER, count);
    }
  }

  static int coefficients(BlockSet data, Problem problem) {
    return new Coordinates(data.summary(), data.shifts(), problem, 1).features();
  }
}
