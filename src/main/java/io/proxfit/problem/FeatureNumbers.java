package io.proxfit.problem;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/**
 * Bounds or penalty factors as a user gives them: in the features' order, or by their names.
 *
 * @param named by the name of a feature, of a column, or "*" for all others
 * @param heading the first cell of a line that was taken for a header
 */
public record FeatureNumbers(
    Message option, double[] listed, Map<String, Double> named, @Nullable String heading) {
  private static final String OTHERS = "*";

  public static FeatureNumbers inOrder(Message option, double... numbers) {
    return new FeatureNumbers(option, numbers, Map.of(), null);
  }

  /** From entries such as "age=0". A name may itself hold an equals sign. */
  public static FeatureNumbers ofEntries(Message option, List<String> entries) {
    FeatureNumbers numbers = new FeatureNumbers(option, new double[0], new LinkedHashMap<>(), null);
    for (String entry : entries) {
      int split = entry.lastIndexOf('=');
      double value = number(entry.substring(split + 1).strip());
      if (split < 1 || Double.isNaN(value)) {
        throw new InvalidInputException(
            "%s has the entry \"%s\". Give a feature's name, an equals sign and a number with a"
                + " decimal point, as in age=0.5.",
            option, entry);
      }
      if (numbers.named.put(entry.substring(0, split).strip(), value) != null) {
        throw new InvalidInputException(
            "%s names \"%s\" twice. Give it one number.",
            option, entry.substring(0, split).strip());
      }
    }
    return numbers;
  }

  public FeatureNumbers under(@Nullable String heading) {
    return new FeatureNumbers(option, listed, named, heading);
  }

  /** A plain number, "inf" or "-inf"; otherwise NaN. */
  public static double number(String text) {
    String plain = text.replace('−', '-');
    if (plain.matches("(?i)[-+]?inf(inity)?")) {
      return plain.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    return plain.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")
        ? Double.parseDouble(plain)
        : Double.NaN;
  }

  /** The numbers as far as they are known without the data. */
  public double[] before(double otherwise) {
    return named.isEmpty() ? listed : new double[] {otherwise};
  }

  /** The numbers in the features' order. A feature's own name counts before its column's. */
  public double[] resolve(
      int width, IntFunction<String> features, IntFunction<String> columns, double otherwise) {
    if (named.isEmpty()) {
      return listed;
    }
    Set<String> unknown = new LinkedHashSet<>(named.keySet());
    unknown.remove(OTHERS);
    double[] numbers = new double[width];
    for (int j = 0; j < width; j++) {
      String feature = features.apply(j);
      String column = columns.apply(j);
      if (feature.equals(heading) || column.equals(heading) || OTHERS.equals(heading)) {
        throw new InvalidInputException(
            "The first line of %s gives \"%s\" no number. Give it one, or remove the line if it is"
                + " a header.",
            option, String.valueOf(heading));
      }
      unknown.remove(feature);
      unknown.remove(column);
      numbers[j] =
          named.getOrDefault(
              feature, named.getOrDefault(column, named.getOrDefault(OTHERS, otherwise)));
    }
    if (!unknown.isEmpty()) {
      String name = unknown.iterator().next();
      String nearest =
          IntStream.range(0, Math.min(width, 100_000))
              .mapToObj(features)
              .min(
                  Comparator.comparingInt(
                      other -> LevenshteinDistance.getDefaultInstance().apply(other, name)))
              .orElse("");
      throw new InvalidInputException(
          "%s names \"%s\", but the data has no such feature. Did you mean \"%s\"?",
          option, name, nearest);
    }
    return numbers;
  }
}
