package io.proxfit.cluster;

import io.proxfit.engine.Merge;
import java.io.Serializable;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The sum of some partitions' answers. Floating-point sums depend on their order, so an answer that
 * comes early waits for those before it. That makes a fit the same to the last bit in every run.
 */
final class PartialSum<R> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final TreeMap<Integer, @Nullable R> waiting = new TreeMap<>();

  /** The sum of the partitions before {@link #next}, and of any that a branch of a tree added. */
  private @Nullable R total;

  private int next;

  /** Adds a partition's answer. A task that is repeated counts once. */
  synchronized PartialSum<R> add(int partition, @Nullable R answer, Merge<R> merge) {
    if (partition >= next) {
      waiting.put(partition, answer);
    }
    for (; waiting.containsKey(next); next++) {
      total = merge.either(total, waiting.remove(next));
    }
    return this;
  }

  /** Both together, in the order of the partitions. Neither may be used afterwards. */
  PartialSum<R> inOrderWith(PartialSum<R> other, Merge<R> merge) {
    if (other.next > next) {
      return other.inOrderWith(this, merge);
    }
    other.waiting.forEach((partition, answer) -> add(partition, answer, merge));
    return this;
  }

  /** Both together at once, since a branch of a tree holds partitions that are far apart. */
  synchronized PartialSum<R> atOnceWith(PartialSum<R> other, Merge<R> merge) {
    total = merge.either(result(merge), other.result(merge));
    return this;
  }

  /** The sum of everything that was added, or null if that was nothing. */
  synchronized @Nullable R result(Merge<R> merge) {
    for (R answer : waiting.values()) {
      total = merge.either(total, answer);
    }
    waiting.clear();
    return total;
  }
}
