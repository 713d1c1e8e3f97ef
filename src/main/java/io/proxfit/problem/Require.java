package io.proxfit.problem;

import io.proxfit.InvalidInputException;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks of the values that users give, each failing with a message that names the option. */
public final class Require {
  private Require() {}

  /** Passes null, and finite numbers that are at least zero. */
  public static void notNegative(String option, @Nullable Number value) {
    if (value != null && !(value.doubleValue() >= 0 && Double.isFinite(value.doubleValue()))) {
      throw new InvalidInputException(
          "%s is %s, but it must be finite and not negative. Give 0 or a positive number.",
          option, value);
    }
  }

  /** Passes null, and finite numbers above zero. */
  public static void positive(String option, @Nullable Number value) {
    if (value != null && !(value.doubleValue() > 0 && Double.isFinite(value.doubleValue()))) {
      throw new InvalidInputException(
          "%s is %s, but it must be finite and positive. Give a number above 0, or leave it out.",
          option, value);
    }
  }

  /** The choice that has this label. {@code kind} says what is chosen, as in "solver". */
  public static <T> T oneOf(String kind, String name, T[] choices, Function<T, String> label) {
    return Arrays.stream(choices)
        .filter(choice -> label.apply(choice).equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "There is no %s \"%s\". Choose one of %s.",
                    kind,
                    name,
                    Arrays.stream(choices).map(label).collect(Collectors.joining(", "))));
  }
}
