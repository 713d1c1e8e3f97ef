package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/** The core's messages name the command's flags. An estimator's user needs its parameters. */
final class Wording {
  /** Those that no parameter of Proxfit's stands for. The others begin their documentation. */
  private static final Map<String, String> OTHERS =
      Map.ofEntries(
          Map.entry("--max-rounds", "maxIter"),
          Map.entry("--tolerance", "tol"),
          Map.entry("--weight", "weightCol"),
          Map.entry("--path", "fitPath"),
          Map.entry("--folds", "folds"),
          Map.entry("--no-intercept", "fitIntercept=false"),
          Map.entry("--no-standardize", "standardization=false"),
          Map.entry("--loss squared", "ProxLinearRegression"),
          Map.entry("--loss multinomial", "the multinomial family"),
          Map.entry("--loss hinge", "the hinge loss"),
          Map.entry("--loss squared-hinge", "customLoss io.proxfit.loss.SquaredHingeLoss"),
          Map.entry("--loss tweedie", "the tweedie family"),
          Map.entry("--loss poisson", "the poisson family"),
          Map.entry("--loss gamma", "the gamma family"));

  /** What stands in quotes is the user's own text, and is matched only to be passed over. */
  private static final Pattern FLAG =
      Pattern.compile("\"[^\"]*\"|(?<!\\S)--(loss (?!is )[a-z-]+|[a-z][a-z0-9-]*)");

  private Wording() {}

  static String of(Params estimator, String message) {
    Map<String, String> names = new HashMap<>(OTHERS);
    for (Param<?> param : estimator.params()) {
      if (param.doc().startsWith("--")) {
        names.putIfAbsent(param.doc().substring(0, param.doc().indexOf(':')), param.name());
      }
    }
    return FLAG.matcher(message)
        .replaceAll(
            flag -> Matcher.quoteReplacement(names.getOrDefault(flag.group(), flag.group())));
  }

  /** Does the work, and rewords its refusal. */
  static <T> T during(Params estimator, Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException refusal) {
      InvalidInputException reworded =
          new InvalidInputException("%s", of(estimator, String.valueOf(refusal.getMessage())));
      reworded.setStackTrace(refusal.getStackTrace());
      throw reworded;
    }
  }
}
