package io.proxfit.block.level;

import io.proxfit.block.ArrayCodec;
import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.Rows;
import io.proxfit.block.SortedSets;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
    int partitions = grouping.partitions();
    long[][] picks = new long[partitions][];
    int[] counts = new int[partitions];
    int[] targets = new int[levels.length];
    for (int i = 0; i < levels.length; i++) {
      if (levels[i] != LEFT_OUT) {
        targets[i] = levels[i] < 0 ? i % partitions : grouping.partition(levels[i]);
        counts[targets[i]]++;
      }
    }
    Arrays.setAll(picks, partition -> new long[counts[partition]]);
    for (int i = 0; i < levels.length; i++) {
      if (levels[i] != LEFT_OUT) {
        picks[targets[i]][--counts[targets[i]]] = (long) levels[i] << Integer.SIZE | i;
      }
    }
    List<LevelParcel> parcels = new ArrayList<>();
    for (int partition = 0; partition < partitions; partition++) {
      // In the order of their levels, the receiver can read them in runs.
      Arrays.sort(picks[partition]);
      int[] rows = Arrays.stream(picks[partition]).mapToInt(both -> (int) both).toArray();
      if (rows.length > 0) {
        parcels.add(
            new LevelParcel(
                block.id(),
                partition,
                width,
                Arrays.stream(rows).map(i -> levels[i]).toArray(),
                all.only(rows),
                numbers(block, rows)));
      }
    }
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

  private Object writeReplace() {
    return new Packed(
        source,
        partition,
        width,
        levels,
        rows.starts(),
        ArrayCodec.toBytes(rows.indices()),
        ArrayCodec.toBytes(rows.values()),
        ArrayCodec.toBytes(numbers));
  }

  /** As it travels: see {@link ArrayCodec}. */
  private record Packed(
      long source,
      int partition,
      int width,
      int[] levels,
      int[] starts,
      byte[] indices,
      byte[] values,
      byte[] numbers)
      implements Serializable {
    private Object readResolve() {
      return new LevelParcel(
          source,
          partition,
          width,
          levels,
          new Rows(starts, ArrayCodec.toInts(indices), ArrayCodec.toDoubles(values)),
          ArrayCodec.toDoubles(numbers));
    }
  }

  /** Gives the builder a row. */
  void copy(int row, BlockBuilder builder) {
    int targets = builder.targets();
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
