package io.proxfit.report;

import static io.proxfit.option.ModelOptions.CHOOSE_BY;

import io.proxfit.data.schema.Decimals;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A report's keys and values as a page says them. */
final class Words {
  /** Those that are more than their own words. */
  private static final Map<String, String> KEYS =
      Map.ofEntries(
          Map.entry("nonzeros", "Nonzero coefficients"),
          Map.entry("stopReason", "Ended because"),
          Map.entry("dualityGap", "Above the optimum by at most"),
          Map.entry("loadSeconds", "Seconds to load"),
          Map.entry("fitSeconds", "Seconds to fit"),
          Map.entry("analysisSeconds", "Of those, after the solver"),
          Map.entry("devianceExplained", "Share of the deviance explained"),
          Map.entry("actualOverExpected", "A/E"),
          Map.entry("roundKinds", "Kinds of round"),
          Map.entry("strength", "Chosen strength"),
          Map.entry("l1Share", "L1 share"),
          Map.entry("remlTurns", "Turns of REML and the solver"),
          Map.entry("remlPasses", "Rounds that were passes of REML"),
          Map.entry("byColumn", "A model for each"),
          Map.entry("groupCount", "Groups"),
          Map.entry("aic", "AIC"),
          Map.entry("aliased", "Aliased features"),
          Map.entry("areaUnderROC", "Area under the ROC curve"),
          Map.entry("areaUnderPR", "Average precision"),
          Map.entry("rmse", "Root mean squared error"),
          Map.entry("mae", "Mean absolute error"),
          Map.entry("r2", "R²"),
          Map.entry("gini", "Gini index"),
          Map.entry("maxStaleness", "Greatest staleness"));

  private static final Map<String, String> STOPS =
      Map.of(
          "tolerance",
          "the tolerance was met",
          "max-rounds",
          "the rounds ran out",
          "max-passes",
          "the passes ran out",
          "max-seconds",
          "the time ran out",
          "stalled",
          "the search stalled",
          "separable",
          "no finite model is best");
  private static final int LISTED = 12;

  private Words() {}

  static String ofKey(String key) {
    return KEYS.getOrDefault(
        key, StringUtils.capitalize(key.replaceAll("(?=\\p{Lu})", " ").toLowerCase(Locale.ROOT)));
  }

  static String ofLoss(String name) {
    return name.equals("squared")
        ? "least-squares"
        : name.matches("poisson|gamma|tweedie|huber") ? StringUtils.capitalize(name) : name;
  }

  static String ofValue(String key, @Nullable Object value) {
    if (value instanceof Map<?, ?> counts) {
      return ofValue(
          key,
          counts.entrySet().stream()
              .map(
                  entry ->
                      entry.getValue()
                          + " "
                          + (entry.getKey().equals("newton") ? "Newton" : entry.getKey()))
              .toList());
    }
    if (value instanceof List<?> list) {
      return list.isEmpty()
          ? "none"
          : list.stream()
              .limit(LISTED)
              .map(String::valueOf)
              .collect(Collectors.joining(", ", "", list.size() > LISTED ? ", …" : ""));
    }
    if (value instanceof Boolean flag) {
      return flag ? "yes" : "no";
    }
    if (value instanceof Double number) {
      return number == Math.rint(number) ? Decimals.format(number) : FitTables.figure(number);
    }
    String text = Objects.toString(value, key.equals("dualityGap") ? "no bound exists" : "none");
    return key.equals("stopReason")
        ? STOPS.getOrDefault(text, text)
        : key.equals("chosenBy") ? "held-out " + CHOOSE_BY.accept(text).word() : text;
  }
}
