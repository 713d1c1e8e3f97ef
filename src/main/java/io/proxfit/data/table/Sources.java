package io.proxfit.data.table;

import io.proxfit.data.encoding.Input;
import java.io.Serializable;
import java.util.Map;

/**
 * Where a row has what an encoding reads, by the encoding's names.
 *
 * @param cells the places of categories and vectors
 * @param derived what is computed at some places
 */
public record Sources(
    Map<String, Integer> numbers, Map<String, Integer> cells, Map<Integer, Input> derived)
    implements Serializable {
  public static final Sources NONE = new Sources(Map.of(), Map.of(), Map.of());
}
