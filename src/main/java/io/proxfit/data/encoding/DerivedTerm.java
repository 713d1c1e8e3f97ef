package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import java.util.List;

/** Arithmetic on columns, such as log(a). Its training mean stands in where a cell is missing. */
public record DerivedTerm(String name, Expression value, double mean) implements Term {
  @Override
  public int size() {
    return 1;
  }

  @Override
  public String featureName(int index) {
    return name;
  }

  @Override
  public List<Input> reads() {
    return List.of(Input.of(name, ColumnRole.NUMBER, value));
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.single(value.ifComplete(target, value.in(target), target.constant(mean)));
  }
}
