package io.proxfit.data.encoding;

import java.util.List;
import java.util.function.Function;

/**
 * Something that carries an encoding out, such as a reader of rows or a Spark pipeline.
 *
 * @param <V> how it stands for a number of each row
 * @param <F> how it stands for a run of features of each row
 */
public interface Target<V, F> extends Arithmetic<V> {

  /** One feature. */
  F single(V value);

  /** A feature for each level, of which that of the cell is 1. */
  F oneHot(Levels levels);

  /** Features that are functions of one number, which is worked out once. */
  F several(V value, Function<V, List<V>> features);

  /** As {@link #oneHot}, for the column that chooses a row's model. */
  default F group(Levels levels) {
    return oneHot(levels);
  }

  /**
   * A feature for each of some ascending cells in the table of several columns' categories, and a
   * last one that may be 1 for any other row.
   */
  F combination(List<Levels> axes, long[] cells);

  /** The entries of a Spark ML vector, or of an array. */
  F vector(String column, int size, boolean array);

  /**
   * For each of 2^bits buckets, the cells whose "column=key" Spark's HashingTF puts there. A
   * missing cell counts nowhere.
   */
  F hashed(List<TextColumn> columns, int bits);

  /** Each of the first features times each of the second, which run fastest. */
  F product(F first, F second);
}
