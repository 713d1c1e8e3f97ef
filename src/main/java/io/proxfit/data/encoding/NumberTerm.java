package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import java.util.List;

/** A column of numbers, in which the training mean stands in for a missing one. */
public record NumberTerm(String name, double mean) implements Quantity {
  @Override
  public List<Input> reads() {
    return List.of(Input.of(name, ColumnRole.NUMBER));
  }

  @Override
  public <V> V in(Arithmetic<V> target) {
    return target.apply(Operation.OR_ELSE, target.number(name), target.constant(mean));
  }
}
