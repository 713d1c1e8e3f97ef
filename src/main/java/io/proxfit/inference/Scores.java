package io.proxfit.inference;

import io.proxfit.block.Rows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** The gradients of some rows or clusters, each under its key. */
record Scores(long[] keys, Rows rows) implements Serializable {
  /** Gives one term to the sum that is being built. */
  interface Terms {
    void add(int term, Builder sum);
  }

  /** The sums of the terms that share a key, for vectors of this width. */
  static Scores summed(long[] keys, int width, Terms terms) {
    long[] distinct = keys.clone();
    Arrays.sort(distinct);
    int count = 0;
    for (long key : distinct) {
      if (count == 0 || key != distinct[count - 1]) {
        distinct[count++] = key;
      }
    }
    // Each key's terms make a list, which begins at its entry of firsts.
    int[] firsts = new int[count];
    Arrays.fill(firsts, -1);
    int[] nexts = new int[keys.length];
    for (int term = keys.length - 1; term >= 0; term--) {
      int group = Arrays.binarySearch(distinct, 0, count, keys[term]);
      nexts[term] = firsts[group];
      firsts[group] = term;
    }
    Builder sums = new Builder(count, width);
    for (int first : firsts) {
      for (int term = first; term >= 0; term = nexts[term]) {
        terms.add(term, sums);
      }
      sums.endRow();
    }
    return new Scores(Arrays.copyOf(distinct, count), sums.build());
  }

  /** The sums over all parts, for the keys that {@code wanted} takes. */
  static Scores merged(List<Scores> parts, int width, LongPredicate wanted) {
    long[] places =
        IntStream.range(0, parts.size())
            .boxed()
            .flatMapToLong(
                part ->
                    IntStream.range(0, parts.get(part).keys.length)
                        .filter(row -> wanted.test(parts.get(part).keys[row]))
                        .mapToLong(row -> (long) part << Integer.SIZE | row))
            .toArray();
    return summed(
        Arrays.stream(places)
            .map(place -> parts.get((int) (place >>> Integer.SIZE)).keys[(int) place])
            .toArray(),
        width,
        (term, sum) ->
            sum.addRow(parts.get((int) (places[term] >>> Integer.SIZE)).rows, (int) places[term]));
  }

  /** Builds sparse rows, one after another, from entries in any order. */
  static final class Builder {
    private final double[] sums;
    private final BitSet used = new BitSet();
    private final int[] starts;
    private int[] indices = new int[1024];
    private double[] values = new double[1024];
    private int rows;
    private int count;

    private Builder(int rows, int width) {
      sums = new double[width];
      starts = new int[rows + 1];
    }

    void add(int index, double value) {
      used.set(index);
      sums[index] += value;
    }

    private void addRow(Rows from, int row) {
      for (int e = from.starts()[row]; e < from.starts()[row + 1]; e++) {
        add(from.indices()[e], from.values()[e]);
      }
    }

    private void endRow() {
      if (count + sums.length > indices.length) {
        indices = Arrays.copyOf(indices, 2 * count + sums.length);
        values = Arrays.copyOf(values, indices.length);
      }
      for (int index = used.nextSetBit(0); index >= 0; index = used.nextSetBit(index + 1)) {
        indices[count] = index;
        values[count++] = sums[index];
        sums[index] = 0;
      }
      used.clear();
      starts[++rows] = count;
    }

    private Rows build() {
      return new Rows(starts, Arrays.copyOf(indices, count), Arrays.copyOf(values, count));
    }
  }
}
