package io.proxfit.option;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import java.util.function.DoublePredicate;
import org.jspecify.annotations.Nullable;

/** The numbers that an option takes, with the words that complete "it must be". */
public record Range(String words, DoublePredicate admits) {
  public static final Range POSITIVE = new Range("positive and finite", x -> x > 0);
  public static final Range NOT_NEGATIVE = new Range("finite and not negative", x -> x >= 0);

  static Range between(int least, int most) {
    return new Range("from " + least + " to " + most, x -> x >= least && x <= most);
  }

  /** Refuses a value outside. Null passes. */
  public void require(Message name, @Nullable Number value) {
    if (value != null
        && !(Double.isFinite(value.doubleValue()) && admits.test(value.doubleValue()))) {
      throw new InvalidInputException(
          "%s is %s, but it must be %s. Give such a number, or leave it out.", name, value, words);
    }
  }
}
