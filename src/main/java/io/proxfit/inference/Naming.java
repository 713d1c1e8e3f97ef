package io.proxfit.inference;

import io.proxfit.data.schema.RowFault;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;

/**
 * How a table shows a model's features, each by its number in the input.
 *
 * @param baselines those to leave out first where features are aliased, and in silence
 * @param ranks their order
 */
public record Naming(IntFunction<String> names, IntPredicate baselines, IntUnaryOperator ranks) {
  private static final int LISTED = 8;

  public static Naming of(IntFunction<String> names) {
    return new Naming(names, feature -> false, IntUnaryOperator.identity());
  }

  /** The first few, for a message. */
  static String some(List<String> names) {
    return names.stream()
        .limit(LISTED)
        .map(RowFault::quoted)
        .collect(Collectors.joining(", ", "", names.size() > LISTED ? ", …" : ""));
  }
}
