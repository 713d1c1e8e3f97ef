package io.proxfit.engine;

import java.io.Serializable;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** Merges two tasks' answers. It may reuse the first. */
public interface Merge<R> extends BinaryOperator<R>, Serializable {
  /** The same for answers that may be absent. */
  default @Nullable R either(@Nullable R a, @Nullable R b) {
    return a == null ? b : b == null ? a : apply(a, b);
  }
}
