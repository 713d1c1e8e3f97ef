package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import java.util.List;

/** A column of Spark ML vectors, or of arrays of numbers, all of one size. */
public record VectorTerm(String name, int size, boolean array) implements Term {
  @Override
  public String featureName(int index) {
    return name + "[" + index + "]";
  }

  @Override
  public List<Input> reads() {
    return List.of(new Input(name, ColumnRole.VECTOR, size, null, null));
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.vector(name, size, array);
  }
}
