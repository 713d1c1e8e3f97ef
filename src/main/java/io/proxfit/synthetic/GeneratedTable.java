package io.proxfit.synthetic;

import java.util.List;
import java.util.Map;

/** A raw table, whose true model is a list of named coefficients. */
interface GeneratedTable extends Generated {
  List<Map.Entry<String, Double>> model();

  @Override
  default int width() {
    return model().size();
  }

  @Override
  default double coefficient(int feature) {
    return model().get(feature).getValue();
  }

  @Override
  default String name(int feature) {
    return model().get(feature).getKey();
  }
}
