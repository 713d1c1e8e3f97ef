package io.proxfit.inference;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Block;
import io.proxfit.block.Columns;
import io.proxfit.block.RowKeys;
import io.proxfit.objective.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * The features that set one row or cluster apart from all others. The fit leaves that one no
 * residual, so a sandwich sees none of their variance.
 *
 * @param least by figure and feature: the key of the rows in which it is not zero, that of the
 *     others, and the bits of its values; likewise {@code most}
 */
record LoneFeatures(long[][] least, long[][] most) implements Serializable {
  private static final int HOLDERS = 0;
  private static final int OTHERS = 1;
  private static final int VALUES = 2;

  /** For each such variable, the direction that moves only that row or cluster. One job. */
  static SortedMap<Integer, double[]> find(Design design, boolean clustered) {
    int[] features = design.coordinates().inputFeatures();
    LoneFeatures found =
        design
            .data()
            .now(
                "lone features",
                block -> of(block, features, clustered),
                LoneFeatures::plus,
                6L * Long.BYTES * features.length);
    SortedMap<Integer, double[]> directions = new TreeMap<>();
    for (int j = 0; j < features.length; j++) {
      boolean rest = design.intercept() && found.isOne(OTHERS, j) && found.isOne(VALUES, j);
      if (rest || found.isOne(HOLDERS, j)) {
        double[] direction = new double[features.length + 1];
        direction[j] = 1;
        direction[features.length] =
            rest
                ? -design.coordinates().scale(j) * Double.longBitsToDouble(found.least[VALUES][j])
                : 0;
        directions.put(j, direction);
      }
    }
    return directions;
  }

  private static LoneFeatures of(Block block, int[] features, boolean clustered) {
    LoneFeatures found =
        new LoneFeatures(new long[3][features.length], new long[3][features.length]);
    Arrays.stream(found.least).forEach(figure -> Arrays.fill(figure, Long.MAX_VALUE));
    Arrays.stream(found.most).forEach(figure -> Arrays.fill(figure, Long.MIN_VALUE));
    long[] keys =
        clustered
            ? requireNonNull(block.keys().get(RowKeys.CLUSTER)).hashes()
            : LongStream.range(0, block.rows())
                .map(i -> block.id() * Columns.MAX_ROWS + i)
                .toArray();
    Columns columns = block.columns();
    for (int j = 0; j < features.length; j++) {
      int c = Arrays.binarySearch(block.features(), features[j]);
      int entry = c < 0 ? 0 : columns.start(c);
      int end = c < 0 ? 0 : columns.start(c + 1);
      for (int i = 0;
          i < keys.length
              && !(found.isSeveral(HOLDERS, j)
                  && (found.isSeveral(OTHERS, j) || found.isSeveral(VALUES, j)));
          i++) {
        double value = entry < end && columns.row(c, entry) == i ? columns.value(c, entry++) : 0;
        found.add(value == 0 ? OTHERS : HOLDERS, j, keys[i]);
        if (value != 0) {
          found.add(VALUES, j, Double.doubleToLongBits(value));
        }
      }
    }
    return found;
  }

  private void add(int figure, int feature, long value) {
    least[figure][feature] = Math.min(least[figure][feature], value);
    most[figure][feature] = Math.max(most[figure][feature], value);
  }

  private boolean isOne(int figure, int feature) {
    return least[figure][feature] == most[figure][feature];
  }

  private boolean isSeveral(int figure, int feature) {
    return least[figure][feature] < most[figure][feature];
  }

  private LoneFeatures plus(LoneFeatures other) {
    for (int figure = 0; figure < least.length; figure++) {
      for (int j = 0; j < least[figure].length; j++) {
        least[figure][j] = Math.min(least[figure][j], other.least[figure][j]);
        most[figure][j] = Math.max(most[figure][j], other.most[figure][j]);
      }
    }
    return this;
  }
}
