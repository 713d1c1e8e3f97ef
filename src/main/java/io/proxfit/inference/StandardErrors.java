package io.proxfit.inference;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Hessian;
import io.proxfit.problem.Problem;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The kind of standard errors that a user asks for.
 *
 * @param cluster the column within whose values errors may be correlated, for that kind
 */
public record StandardErrors(Kind kind, @Nullable String cluster) {
  /** The inverse of the information, or the sandwich over rows or clusters. */
  public enum Kind {
    MODEL,
    ROBUST,
    CLUSTER
  }

  /** Null for null. */
  public static @Nullable StandardErrors parse(@Nullable String text) {
    if (text == null) {
      return null;
    }
    if (text.equals("model") || text.equals("robust")) {
      return new StandardErrors(text.equals("model") ? Kind.MODEL : Kind.ROBUST, null);
    }
    if (!text.matches("(?s)cluster:.+")) {
      throw new InvalidInputException(
          "--standard-errors is \"%s\". Give model, robust or cluster:COLUMN.", text);
    }
    return new StandardErrors(Kind.CLUSTER, text.substring(text.indexOf(':') + 1));
  }

  /** As the user gave it. */
  public String label() {
    return cluster == null ? kind.name().toLowerCase(Locale.ROOT) : "cluster:" + cluster;
  }

  /** Refuses a loss without a likelihood, and a penalty under which no such errors hold. */
  public static void requireSuited(Problem problem) {
    if (problem.loss().family() == null) {
      throw new InvalidInputException(
          "--standard-errors needs a generalised linear model with one output, and the %s loss is"
              + " none. Choose another loss, or leave it out.",
          problem.loss().name());
    }
    String selecting = problem.penalties().selectingOption();
    if (selecting != null) {
      throw selects(selecting);
    }
  }

  /** The refusal of a term that selects features. */
  public static InvalidInputException selects(String option) {
    return new InvalidInputException(
        "--standard-errors cannot be combined with %s, which selects features by holding"
            + " coefficients at zero or at a bound. The usual intervals ignore that choice, and"
            + " would be too narrow. Use no penalty or --l2, or refit the chosen features on other"
            + " rows.",
        option);
  }

  /** Refuses those, and too many coefficients. It takes no job. */
  public static void requirePossible(TrainingSet data, Problem problem) {
    requireSuited(problem);
    if (data.summary().targets() > 1) {
      throw new InvalidInputException(
          "--standard-errors takes one label column, but there are %d. Fit each on its own.",
          data.summary().targets());
    }
    int count = coefficients(data, problem);
    if (count > Hessian.MAX_ORDER) {
      throw new InvalidInputException(
          "--standard-errors is for up to %,d coefficients, and this model has %,d. Leave out some"
              + " features, or merge rare categories.",
          Hessian.MAX_ORDER, count);
    }
  }

  static int coefficients(TrainingSet data, Problem problem) {
    return new Coordinates(data.summary(), data.shifts(), problem, 1).features();
  }
}
