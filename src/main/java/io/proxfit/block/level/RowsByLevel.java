package io.proxfit.block.level;

import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.block.Columns;
import io.proxfit.block.Iterators;
import io.proxfit.block.SortedSets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parcels of one partition, taken level by level. A level's rows keep their order. */
public final class RowsByLevel {
  private final List<LevelParcel> parcels;
  private final int[] firsts;

  /** Each row's level in the upper half, and its number among all in the lower. */
  private final long[] order;

  private final BlockBuilder builder;
  private long id;
  private int next;

  /** The ids of its {@link #blocks} count up from a given one. */
  public RowsByLevel(List<LevelParcel> received, long firstId) {
    parcels = received.stream().sorted(Comparator.comparingLong(LevelParcel::source)).toList();
    id = firstId;
    builder = new BlockBuilder(parcels.isEmpty() ? 0 : parcels.get(0).targets());
    firsts = new int[parcels.size()];
    order = new long[parcels.stream().mapToInt(parcel -> parcel.levels().length).sum()];
    for (int p = 0, row = 0; p < firsts.length; p++) {
      firsts[p] = row;
      for (int level : parcels.get(p).levels()) {
        order[row] = (long) level << Integer.SIZE | row;
        row++;
      }
    }
    Arrays.sort(order);
  }

  public boolean hasRow() {
    return next < order.length;
  }

  /** That of the next row. */
  public int level() {
    return (int) (order[next] >> Integer.SIZE);
  }

  /** The number of rows that have that level. */
  private int run() {
    int end = next + 1;
    while (end < order.length && order[end] >> Integer.SIZE == level()) {
      end++;
    }
    return end - next;
  }

  private void copy() {
    int row = (int) order[next++];
    int p = SortedSets.rank(firsts, row + 1) - 1;
    parcels.get(p).copy(row - firsts[p], builder);
  }

  /** The rows of the next level, as a data set of their own. */
  public List<Block> nextLevel() {
    List<Block> blocks = new ArrayList<>();
    for (int left = run(); left > 0; left--) {
      copy();
      if (left == 1 || builder.isFull()) {
        blocks.add(builder.build(blocks.size()));
      }
    }
    return blocks;
  }

  /** All rows, in blocks that divide no level. None may have more rows than a block can. */
  public Iterator<Block> blocks() {
    return Iterators.until(this::nextBlock);
  }

  private @Nullable Block nextBlock() {
    int rows = 0;
    while (hasRow() && !builder.isFull()) {
      int run = level() == Grouping.NONE ? 1 : run();
      if (rows + run > Columns.MAX_ROWS) {
        break;
      }
      for (rows += run; run > 0; run--) {
        copy();
      }
    }
    return rows == 0 ? null : builder.build(id++);
  }
}
