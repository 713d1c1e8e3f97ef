package io.proxfit.block;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Rows of one block on their way to the partition of their levels.
 *
 * @param source the block's id
 * @param width that of the feature vectors
 * @param numbers each row's weight, offset and labels
 */
public record LevelParcel(
    long source, int partition, int width, int[] levels, Rows rows, double[] numbers)
    implements Serializable {
  /** In place of a level: the row is not sent. */
  private static final int LEFT_OUT = Integer.MIN_VALUE;

  /** All rows of a block. Those without a level are spread evenly. */
  public static List<LevelParcel> ofAll(Block block, Grouping grouping) {
    int[] levels = grouping.levelsOf(block);
    Arrays.setAll(
        levels, i -> levels[i] < 0 || grouping.apart().get(levels[i]) ? Grouping.NONE : levels[i]);
    return of(block, grouping, levels, block.width());
  }

  /** The rows of some levels, without the features from the factor's own on. */
  public static List<LevelParcel> ofLevels(Block block, Grouping grouping, IntPredicate wanted) {
    int[] levels = grouping.levelsOf(block);
    Arrays.setAll(levels, i -> levels[i] >= 0 && wanted.test(levels[i]) ? levels[i] : LEFT_OUT);
    return Arrays.stream(levels).allMatch(level -> level == LEFT_OUT)
        ? List.of()
        : of(block, grouping, levels, grouping.starts()[0]);
  }

  private static List<LevelParcel> of(Block block, Grouping grouping, int[] levels, int width) {
    int[] features = Arrays.copyOf(block.features(), SortedSets.rank(block.features(), width));
    double[] ones = new double[features.length];
    Arrays.fill(ones, 1);
    Rows all =
        Rows.of(block.columns(), IntStream.range(0, features.length).toArray(), features, ones);
    SortedMap<Integer, IntStream.Builder> picks = new TreeMap<>();
    int partitions = grouping.partitions();
    for (int i = 0; i < levels.length; i++) {
      if (levels[i] != LEFT_OUT) {
        picks
            .computeIfAbsent(
                levels[i] < 0 ? i % partitions : grouping.partition(levels[i]),
                unused -> IntStream.builder())
            .add(i);
      }
    }
    List<LevelParcel> parcels = new ArrayList<>();
    picks.forEach(
        (partition, picked) -> {
          int[] rows = picked.build().toArray();
          parcels.add(
              new LevelParcel(
                  block.id(),
                  partition,
                  width,
                  Arrays.stream(rows).map(i -> levels[i]).toArray(),
                  all.only(rows),
                  numbers(block, rows)));
        });
    return parcels;
  }

  private static double[] numbers(Block block, int[] rows) {
    double[] numbers = new double[rows.length * (2 + block.labels().length)];
    int next = 0;
    for (int i : rows) {
      numbers[next++] = block.weight(i);
      numbers[next++] = block.offset(i);
      for (double[] target : block.labels()) {
        numbers[next++] = target[i];
      }
    }
    return numbers;
  }

  int targets() {
    return numbers.length / levels.length - 2;
  }

  /** Gives the builder a row. */
  void copy(int row, BlockBuilder builder) {
    int targets = targets();
    int at = row * (2 + targets);
    builder.widen(width);
    for (int e = rows.starts()[row]; e < rows.starts()[row + 1]; e++) {
      builder.add(rows.indices()[e], rows.values()[e]);
    }
    for (int k = 0; k < targets; k++) {
      builder.label(k, numbers[at + 2 + k]);
    }
    builder.endRow(numbers[at], numbers[at + 1]);
  }
}
