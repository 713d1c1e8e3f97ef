package io.proxfit.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * How many feature ids lie in each of some bins, which widen with the id: 128 to each doubling.
 *
 * @param lasts the last id of each bin that has any, ascending
 */
public record IdHistogram(int[] lasts, long[] counts) implements Serializable {
  private static final int BITS = 7;

  /** Of ascending ids. */
  public static IdHistogram of(int[] ids) {
    IntStream.Builder lasts = IntStream.builder();
    LongStream.Builder counts = LongStream.builder();
    for (int from = 0, to = 0; from < ids.length; from = to) {
      int last = ids[from] | Math.max(0, (Integer.highestOneBit(ids[from]) >> BITS) - 1);
      while (to < ids.length && ids[to] <= last) {
        to++;
      }
      lasts.add(last);
      counts.add(to - from);
    }
    return new IdHistogram(lasts.build().toArray(), counts.build().toArray());
  }

  public IdHistogram plus(IdHistogram other) {
    int[] own = new int[lasts.length];
    int[] others = new int[other.lasts.length];
    int[] union = SortedSets.union(lasts, other.lasts, own, others);
    long[] sums = new long[union.length];
    IntStream.range(0, own.length).forEach(b -> sums[own[b]] += counts[b]);
    IntStream.range(0, others.length).forEach(b -> sums[others[b]] += other.counts[b]);
    return new IdHistogram(union, sums);
  }

  public long total() {
    return Arrays.stream(counts).sum();
  }

  public long bytes() {
    return (long) (Integer.BYTES + Long.BYTES) * lasts.length;
  }

  /** The first id of each range but the first, for at most so many ranges of about equal counts. */
  public int[] cuts(long ranges) {
    long total = total();
    IntStream.Builder cuts = IntStream.builder();
    long before = 0;
    for (int b = 0; b + 1 < lasts.length; before += counts[b++]) {
      if ((before + counts[b]) * ranges / total > before * ranges / total) {
        cuts.add(lasts[b] + 1);
      }
    }
    return cuts.build().toArray();
  }
}
