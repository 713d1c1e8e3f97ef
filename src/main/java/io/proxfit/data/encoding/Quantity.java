package io.proxfit.data.encoding;

/** A term that is one number in each row. */
public interface Quantity extends Term {
  /** What stands in for a missing one. */
  double mean();

  <V> V in(Arithmetic<V> target);

  @Override
  default int size() {
    return 1;
  }

  @Override
  default String featureName(int index) {
    return name();
  }

  @Override
  default <V, F> F features(Target<V, F> target) {
    return target.single(in(target));
  }
}
