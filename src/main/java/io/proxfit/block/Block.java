package io.proxfit.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Consecutive rows of one partition, in the units of the input. The unit of caching. */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long id;
  private final int width;
  private final int[] features;
  private final Columns columns;
  private final double[][] labels;
  private final double @Nullable [] weights;
  private final double @Nullable [] offsets;
  private final Map<Integer, RowKeys> keys;
  private transient @Nullable SoftCache memo;

  Block(
      long id,
      int width,
      int[] features,
      Columns columns,
      double[][] labels,
      double @Nullable [] weights,
      double @Nullable [] offsets,
      Map<Integer, RowKeys> keys) {
    this.id = id;
    this.width = width;
    this.features = features;
    this.columns = columns;
    this.labels = labels;
    this.weights = weights;
    this.offsets = offsets;
    this.keys = keys;
  }

  /** Distinguishes this block from the others of its data set, the same way in every run. */
  public long id() {
    return id;
  }

  public int rows() {
    return columns.rows();
  }

  /** The length of the input's feature vectors, as far as this block shows. */
  public int width() {
    return width;
  }

  /** The input's feature for each column, ascending. */
  public int[] features() {
    return features;
  }

  public Columns columns() {
    return columns;
  }

  /** The labels, by target and row. */
  public double[][] labels() {
    return labels;
  }

  /** A row's weight, always positive. */
  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  /** Null if all are 1. */
  double @Nullable [] weights() {
    return weights;
  }

  public double offset(int row) {
    return offsets == null ? 0 : offsets[row];
  }

  /** The keys that the rows have, by their roles. */
  public Map<Integer, RowKeys> keys() {
    return keys;
  }

  /** A copy whose rows' weights are multiplied by a function of their first label. */
  public Block reweighted(DoubleUnaryOperator factor) {
    double[] scaled = new double[rows()];
    Arrays.setAll(scaled, i -> weight(i) * factor.applyAsDouble(labels[0][i]));
    return new Block(id, width, features, columns, labels, scaled, offsets, keys);
  }

  /** The memory that the arrays take. */
  public long bytes() {
    int perRow =
        labels.length + keys.size() + (weights == null ? 0 : 1) + (offsets == null ? 0 : 1);
    return columns.bytes()
        + (long) Integer.BYTES * features.length
        + (long) Double.BYTES * perRow * rows();
  }

  /** What fits have derived from this block. */
  public synchronized SoftCache memo() {
    if (memo == null) {
      memo = new SoftCache(2);
    }
    return memo;
  }

  /** The same rows, with nothing derived from them. */
  public Block withoutMemo() {
    return new Block(id, width, features, columns, labels, weights, offsets, keys);
  }

  /** A copy with {@code shifts[s]} taken from feature {@code shifted[s]} of every row. */
  public Block minus(int[] shifted, double[] shifts) {
    BlockBuilder builder = new BlockBuilder(labels.length);
    BlockRows feed = new BlockRows(List.of(this).iterator(), shifted, shifts);
    for (int i = 0; i < rows(); i++) {
      feed.next(builder);
    }
    return builder.build(id);
  }

  /** A block of some of the rows, which are given in ascending order. */
  public Block only(int[] rows) {
    BlockBuilder builder = new BlockBuilder(labels.length);
    BlockRows feed = new BlockRows(List.of(this).iterator());
    for (int r = 0; r < rows.length && feed.hasRow(); r++) {
      feed.copy(rows[r], builder);
    }
    return builder.build(id);
  }

  /** The rows of a few small blocks as one, in the order of their ids. Its own id is −1. */
  public static Block joined(List<Block> blocks) {
    BlockBuilder builder = new BlockBuilder(blocks.get(0).labels.length);
    BlockRows feed =
        new BlockRows(blocks.stream().sorted(Comparator.comparingLong(Block::id)).iterator());
    for (int left = blocks.stream().mapToInt(Block::rows).sum(); left > 0; left--) {
      feed.next(builder);
    }
    return builder.build(-1);
  }
}
