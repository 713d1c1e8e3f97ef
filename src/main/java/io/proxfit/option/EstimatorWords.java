package io.proxfit.option;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Messages for the user of an estimator, who knows options as its parameters. */
public final class EstimatorWords {
  private static final Map<String, String> LOSS_WORDS =
      Map.of(
          "squared",
          "ProxLinearRegression",
          "hinge",
          "the hinge loss",
          "squared-hinge",
          "customLoss io.proxfit.loss.SquaredHingeLoss");

  private EstimatorWords() {}

  public static String of(Message message) {
    return message.worded(EstimatorWords::of);
  }

  /** An option that estimators lack keeps its flag. */
  private static String of(String mention) {
    String[] parts = mention.split(" ", 2);
    if (parts[0].equals(ModelOptions.LOSS.key()) && parts.length > 1) {
      return LOSS_WORDS.getOrDefault(parts[1], "the " + parts[1] + " family");
    }
    return Topic.allOptions()
            .filter(option -> option.key().equals(parts[0]))
            .flatMap(option -> Stream.ofNullable(option.estimatorName()))
            .findFirst()
            .orElse("--" + parts[0])
        + mention.substring(parts[0].length());
  }

  /** For ProxFormula, which has nearly every option. */
  public static String ofFormula(Message message) {
    return message.worded(
        mention -> {
          String key = mention.split(" ", 2)[0];
          return Topic.allOptions()
                  .filter(option -> option.key().equals(key))
                  .findFirst()
                  .map(
                      option ->
                          requireNonNullElse(
                              option.formulaName(),
                              key.matches("label|features|interact") ? "formula" : key))
                  .orElse(key)
              + mention.substring(key.length());
        });
  }

  /** Does the work, and words its refusal. */
  public static <T> T during(Supplier<T> work) {
    return during(EstimatorWords::of, work);
  }

  public static <T> T during(Function<Message, String> words, Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException refusal) {
      InvalidInputException worded =
          new InvalidInputException("%s", words.apply(refusal.mention()));
      worded.setStackTrace(refusal.getStackTrace());
      throw worded;
    }
  }
}
