package io.proxfit.block;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows of some blocks, to be built into others. */
public final class BlockRows implements RowFeed {
  private final Iterator<Block> blocks;
  private final int[] shifted;
  private final double[] shifts;
  private @Nullable Block present;
  private Rows byRow = new Rows(new int[1], new int[0], new double[0]);
  private int next;

  public BlockRows(Iterator<Block> blocks) {
    this(blocks, new int[0], new double[0]);
  }

  /** Takes {@code shifts[s]} from feature {@code shifted[s]} of every row. */
  BlockRows(Iterator<Block> blocks, int[] shifted, double[] shifts) {
    this.blocks = blocks;
    this.shifted = shifted;
    this.shifts = shifts;
  }

  @Override
  public boolean next(BlockBuilder builder) {
    if (!hasRow()) {
      return false;
    }
    copy(next++, builder);
    return true;
  }

  /** Moves on to a block that has a row left, if there is one. */
  boolean hasRow() {
    while (present == null || next == present.rows()) {
      if (!blocks.hasNext()) {
        return false;
      }
      Block block = blocks.next();
      present = block;
      int[] features = block.features();
      double[] ones = new double[features.length];
      Arrays.fill(ones, 1);
      byRow =
          Rows.of(block.columns(), IntStream.range(0, features.length).toArray(), features, ones);
      next = 0;
    }
    return true;
  }

  /** Gives the builder a row of the present block. */
  void copy(int row, BlockBuilder builder) {
    Block block = requireNonNull(present);
    builder.widen(block.width());
    addCells(row, builder);
    for (int k = 0; k < block.labels().length; k++) {
      builder.label(k, block.labels()[k][row]);
    }
    if (!block.keys().isEmpty()) {
      block
          .keys()
          .forEach(
              (role, keys) ->
                  builder.key(role, keys.hashes()[row], keys.names().get(keys.hashes()[row])));
    }
    builder.endRow(block.weight(row), block.offset(row));
  }

  private void addCells(int row, BlockBuilder builder) {
    int s = 0;
    for (int e = byRow.starts()[row]; e < byRow.starts()[row + 1]; e++) {
      int feature = byRow.indices()[e];
      for (; s < shifted.length && shifted[s] < feature; s++) {
        builder.add(shifted[s], -shifts[s]);
      }
      boolean isShifted = s < shifted.length && shifted[s] == feature;
      builder.add(feature, byRow.values()[e] - (isShifted ? shifts[s++] : 0));
    }
    for (; s < shifted.length; s++) {
      builder.add(shifted[s], -shifts[s]);
    }
  }
}
