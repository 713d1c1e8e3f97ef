package io.proxfit.data.csv;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;

/**
 * How badly some rows fit a way of escaping quotes.
 *
 * @param broken the rows whose quotes or number of cells are wrong
 * @param odd the others in which the escape character is idle
 * @param digest that of the cells of all rows
 */
record Misfit(long broken, long odd, long digest) implements Serializable {
  static final Misfit NONE = new Misfit(0, 0, 0);
  static final Comparator<Misfit> ORDER =
      Comparator.comparingLong(Misfit::broken).thenComparingLong(Misfit::odd);

  static Misfit of(Dialect.Quoting quoting, String[] cells, int width) {
    boolean broken =
        quoting.compareTo(Dialect.Quoting.STRAY) >= 0 || CsvLayout.count(cells, width) != width;
    return new Misfit(
        broken ? 1 : 0,
        !broken && quoting == Dialect.Quoting.IDLE_ESCAPE ? 1 : 0,
        Arrays.hashCode(cells));
  }

  Misfit plus(Misfit other) {
    return new Misfit(broken + other.broken, odd + other.odd, digest + other.digest);
  }
}
