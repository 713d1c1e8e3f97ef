package io.proxfit.solver.dap;

import io.proxfit.block.Rows;
import io.proxfit.local.RowSelection;
import io.proxfit.local.RowTable;
import io.proxfit.local.Seeds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Batches drawn with replacement, unless a batch is as large as the data and takes it all. The rows
 * of step t depend on t and the seed alone, so a repeated task repeats itself and one worker
 * follows the serial method.
 */
final class RandomDraws implements Draws {
  private final List<RowTable> tables;
  private final long seed;
  private final long rows;
  private final long[] firstRows;
  private final int size;

  /** From these tables, which have at least one row. */
  RandomDraws(StepRule rule, List<RowTable> tables) {
    this.tables = tables;
    seed = rule.seed();
    firstRows = new long[tables.size() + 1];
    for (int index = 0; index < tables.size(); index++) {
      firstRows[index + 1] = firstRows[index] + tables.get(index).count();
    }
    rows = firstRows[tables.size()];
    size = (int) Math.min(rows, rule.batchSize());
  }

  @Override
  public List<RowTable> tables() {
    return tables;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public double entriesEach() {
    double entries = tables.stream().mapToDouble(table -> table.rows().indices().length).sum();
    return size < rows ? entries / rows * size : Double.POSITIVE_INFINITY;
  }

  @Override
  public int draw(long t, int table, int[] picks) {
    int available = tables.get(table).count();
    // One offset shares the batch out over the tables, so that the shares are whole and add up.
    long offset = Long.remainderUnsigned(Seeds.mix(seed, t, -1), rows);
    long before = (offset + size * firstRows[table]) / rows;
    int count = (int) ((offset + size * firstRows[table + 1]) / rows - before);
    for (int b = 0; b < count; b++) {
      picks[b] =
          size == rows
              ? b
              : (int) Long.remainderUnsigned(Seeds.mix(seed, t, before + b), available);
    }
    return count;
  }

  /** An assignment's rows, in the order of its steps. */
  RowSelection.Excerpt excerpt(Assignment task) {
    List<RowTable> sources = new ArrayList<>();
    List<int[]> drawn = new ArrayList<>();
    int[] picks = new int[size];
    for (long t = task.firstStep(); t < task.firstStep() + task.steps(); t++) {
      for (int index = 0; index < tables.size(); index++) {
        int count = draw(t, index, picks);
        if (count > 0) {
          sources.add(tables.get(index));
          drawn.add(Arrays.copyOf(picks, count));
        }
      }
    }
    return new RowSelection(sources, drawn).excerpt();
  }

  /** The features that occur in an assignment's rows, however many those are. */
  int[] features(Assignment task) {
    long[] found = new long[tables.get(0).features() / Long.SIZE + 1];
    int[] picks = new int[size];
    for (int index = 0; index < tables.size(); index++) {
      BitSet drawn = new BitSet();
      for (long t = task.firstStep(); t < task.firstStep() + task.steps(); t++) {
        for (int b = draw(t, index, picks) - 1; b >= 0; b--) {
          drawn.set(picks[b]);
        }
      }
      Rows table = tables.get(index).rows();
      for (int row = drawn.nextSetBit(0); row >= 0; row = drawn.nextSetBit(row + 1)) {
        for (int e = table.starts()[row]; e < table.starts()[row + 1]; e++) {
          found[table.indices()[e] >>> 6] |= 1L << table.indices()[e];
        }
      }
    }
    return BitSet.valueOf(found).stream().toArray();
  }
}
