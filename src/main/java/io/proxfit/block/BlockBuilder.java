package io.proxfit.block;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Collects rows, and turns them into a {@link Block} in the smallest layout that holds them. */
public final class BlockBuilder {
  /** Bounds the memory that a task needs beyond the cache, to a few times 10 bytes each. */
  private static final int MAX_ENTRIES = 1 << 22;

  private final double[][] labels;
  private final Entries entries = new Entries();
  private final Map<Integer, RowKeys.Builder> keys = new TreeMap<>();
  private double[] weights = new double[256];
  private double[] offsets = new double[256];
  private int rows;
  private int width;

  /** Starts empty, for rows with the given number of labels each. */
  public BlockBuilder(int targets) {
    labels = new double[targets][256];
  }

  public int targets() {
    return labels.length;
  }

  /** Adds a feature to the current row, in any order but at most once. */
  public void add(int feature, double value) {
    if (value != 0) {
      entries.add(feature, value);
    }
  }

  /** Sets a label of the current row. */
  public void label(int target, double value) {
    labels[target][rows] = value;
  }

  /** Sets a key of the current row. Every row needs one in each role that any has. */
  public void key(int role, String text) {
    key(role, RowKeys.hash(text), text);
  }

  void key(int role, long hash, @Nullable String name) {
    keys.computeIfAbsent(role, unseen -> new RowKeys.Builder()).set(rows, hash, name);
  }

  /** Notes that feature vectors have at least this length. */
  public void widen(int length) {
    width = Math.max(width, length);
  }

  /** Ends the current row. One of weight zero is dropped, since it is no part of the objective. */
  public void endRow(double weight, double offset) {
    if (weight == 0) {
      dropRow();
      return;
    }
    entries.endRow();
    weights[rows] = weight;
    offsets[rows++] = offset;
    if (rows == weights.length) {
      weights = Arrays.copyOf(weights, 2 * rows);
      offsets = Arrays.copyOf(offsets, 2 * rows);
      Arrays.setAll(labels, k -> Arrays.copyOf(labels[k], 2 * rows));
    }
  }

  /** Forgets the features added since the last row ended. */
  void dropRow() {
    entries.dropRow();
  }

  public boolean isEmpty() {
    return rows == 0;
  }

  /** Whether it is time to {@link #build}. */
  public boolean isFull() {
    return rows == Columns.MAX_ROWS || entries.count() >= MAX_ENTRIES;
  }

  /** Makes a block of the rows so far, and starts afresh. */
  public Block build(long id) {
    Entries.Transposed matrix = entries.transpose();
    int[] features = matrix.features();
    Map<Integer, RowKeys> built = new TreeMap<>();
    keys.forEach((role, some) -> built.put(role, some.build(rows)));
    keys.clear();
    Block block =
        new Block(
            id,
            Math.max(width, features.length == 0 ? 0 : features[features.length - 1] + 1),
            features,
            matrix.columns(),
            Arrays.stream(labels)
                .map(target -> Arrays.copyOf(target, rows))
                .toArray(double[][]::new),
            allEqual(weights, rows, 1) ? null : Arrays.copyOf(weights, rows),
            allEqual(offsets, rows, 0) ? null : Arrays.copyOf(offsets, rows),
            built);
    rows = 0;
    return block;
  }

  private static boolean allEqual(double[] array, int count, double value) {
    for (int i = 0; i < count; i++) {
      if (array[i] != value) {
        return false;
      }
    }
    return true;
  }
}
