package io.proxfit.data.files;

import org.jspecify.annotations.Nullable;

/**
 * How data is dealt out to partitions.
 *
 * @param given the number of partitions that the user asked for
 * @param least the fewest that the solver can use
 * @param ordered whether the partitions, one after another, must hold the rows in input order
 */
public record Partitioning(@Nullable Integer given, int least, int cores, boolean ordered) {
  private static final long MOST_BYTES = 128L << 20;

  /** Below this, a task costs more than its work. */
  private static final long LEAST_BYTES = 1L << 20;

  public int partitions(long bytes) {
    long useful = Math.min(cores, 1 + bytes / LEAST_BYTES);
    // Whole waves of tasks leave no core idle at the end of a round.
    long needed = (bytes + MOST_BYTES * useful - 1) / (MOST_BYTES * useful) * useful;
    return given != null ? given : (int) Math.max(least, Math.max(useful, needed));
  }

  /** The partitions that data should at least have, if this is only a guess at its size. */
  public int fewest(double bytes) {
    return partitions((long) Math.min(bytes, (double) cores * LEAST_BYTES));
  }

  /** How many tasks may each unpack the same compressed file, to share out its rows. */
  int lanes() {
    return ordered ? 1 : given != null ? given : Math.max(least, cores);
  }
}
