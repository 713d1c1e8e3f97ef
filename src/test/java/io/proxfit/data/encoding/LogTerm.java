package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import java.util.List;

/** A kind of term that the product lacks: the logarithm of a column. */
public record LogTerm(String name) implements Term {
  @Override
  public int size() {
    return 1;
  }

  @Override
  public String featureName(int index) {
    return "log(" + name + ")";
  }

  @Override
  public List<Input> reads() {
    return List.of(Input.of(name, ColumnRole.NUMBER));
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.single(target.apply(Operation.PLUS_LOG, target.constant(0), target.number(name)));
  }
}
