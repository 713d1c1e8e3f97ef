package io.proxfit.export;

import io.proxfit.data.encoding.Arithmetic;
import io.proxfit.data.encoding.Levels;
import java.util.List;
import java.util.SortedMap;
import java.util.function.IntToDoubleFunction;

/**
 * Something that writes down how to compute with the cells of a row.
 *
 * @param <V> how it stands for a number of each row
 */
interface Engine<V> extends Arithmetic<V> {
  /** The same number, which is worked out once however often it is used. */
  V named(V value);

  /** A number for each level of a column, including the missing and the unseen one. */
  V byLevel(Levels levels, IntToDoubleFunction values);

  /** The number at an index, or else 0. */
  V byIndex(V index, SortedMap<? extends Number, Double> values);

  /** An entry of a vector, counted from 0. */
  V entry(String column, int size, boolean array, int index);

  void output(String name, V value);

  /** The output of the text at an index. */
  void output(String name, V index, List<String> texts);
}
