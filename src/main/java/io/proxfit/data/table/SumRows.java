package io.proxfit.data.table;

import io.proxfit.algebra.Dense;
import io.proxfit.data.files.RowLocation;
import java.io.Serializable;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows in which a spreadsheet adds up the others: those that say "total", or the last
 * one, if their numbers are the sums of the rest.
 */
final class SumRows implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern CAPTION =
      Pattern.compile(
          "(?i).*total.*|(gesamt|zwischen)?summe|gesamt|(sum|somme|totaal|suma)( .*|:)?");
  private static final int LONGEST_CAPTION = 40;

  /** Sums of cells that are shown rounded agree about this far. */
  private static final double ROUNDED = 0.01;

  /** A row without a caption has to agree this far, in two columns, and follow this many rows. */
  private static final double EXACT = 1e-4;

  private static final int ENOUGH_ROWS = 20;

  private final int[] columns;
  private final Part all;
  private final Part captioned;
  private Part last;

  /** Some rows: their sums by column, their number, and the first one's place. */
  private static final class Part implements Serializable {
    private static final long serialVersionUID = 1L;
    final double[] sums;
    long rows;
    @Nullable RowLocation place;

    Part(int columns) {
      sums = new double[columns];
    }

    void add(Part other) {
      Dense.add(1, other.sums, sums);
      rows += other.rows;
      place =
          place == null
                  || (other.place != null && RowLocation.ORDER.compare(other.place, place) < 0)
              ? other.place
              : place;
    }
  }

  SumRows(ColumnPlan plan) {
    columns =
        IntStream.range(0, plan.uses().size())
            .filter(c -> plan.uses().get(c).isNumeric() && !plan.isDerived(c))
            .toArray();
    all = new Part(columns.length);
    captioned = new Part(columns.length);
    last = new Part(columns.length);
  }

  void add(@Nullable Object[] row, double[] numbers, RowLocation place) {
    for (int k = 0; k < columns.length; k++) {
      last.sums[k] = Double.isNaN(numbers[columns[k]]) ? 0 : numbers[columns[k]];
    }
    last.rows = 1;
    last.place = null;
    all.add(last);
    last.place = place;
    for (Object cell : row) {
      if (cell instanceof String text && isCaption(text)) {
        captioned.add(last);
        return;
      }
    }
  }

  private static boolean isCaption(String text) {
    return text.length() <= LONGEST_CAPTION
        && (text.contains("ota")
            || text.contains("OTA")
            || StringUtils.indexOfAny(text, 'm', 'M') > 1)
        && CAPTION.matcher(text).matches();
  }

  void add(SumRows other) {
    all.add(other.all);
    captioned.add(other.captioned);
    if (last.place == null
        || (other.last.place != null
            && RowLocation.ORDER.compare(other.last.place, last.place) > 0)) {
      last = other.last;
    }
  }

  /** The first such row, or null. Subtotals and their total add up to twice the rest. */
  @Nullable RowLocation found() {
    if (3 * captioned.rows <= all.rows
        && (addsUp(captioned, 1, ROUNDED, 1) || addsUp(captioned, 2, ROUNDED, 1))) {
      return captioned.place;
    }
    return all.rows > ENOUGH_ROWS && addsUp(last, 1, EXACT, 2) ? last.place : null;
  }

  /** The others among a sum row's numbers may be means, but half of them have to be sums. */
  private boolean addsUp(Part part, int times, double tolerance, int least) {
    int filled = 0;
    int sums = 0;
    for (int k = 0; k < columns.length; k++) {
      double own = part.sums[k];
      double allowed =
          part == last ? Math.min(0.5, tolerance * Math.abs(own)) : tolerance * Math.abs(own);
      filled += own != 0 ? 1 : 0;
      sums += own != 0 && Math.abs(times * (all.sums[k] - own) - own) <= allowed ? 1 : 0;
    }
    return sums >= least && 2 * sums >= filled;
  }
}
