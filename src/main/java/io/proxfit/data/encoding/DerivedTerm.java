package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import java.util.List;

/** Arithmetic on columns, such as log(a). Its training mean stands in where a cell is missing. */
public record DerivedTerm(String name, Expression value, double mean) implements Quantity {
  @Override
  public List<Input> reads() {
    return List.of(Input.of(name, ColumnRole.NUMBER, value));
  }

  @Override
  public <V> V in(Arithmetic<V> target) {
    return value.ifComplete(target, value.in(target), target.constant(mean));
  }
}
