package io.proxfit.data.encoding;

import java.util.List;

/**
 * Something that computes with the numbers of each row.
 *
 * @param <V> how it stands for such a number
 */
public interface Arithmetic<V> {
  /** The cell as a number, which may be missing. */
  V number(String column);

  V constant(double value);

  V apply(Operation operation, List<V> operands);

  default V apply(Operation operation, V first, V second) {
    return apply(operation, List.of(first, second));
  }
}
