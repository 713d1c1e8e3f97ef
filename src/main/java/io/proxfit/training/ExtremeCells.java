package io.proxfit.training;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Block;
import io.proxfit.block.Columns;
import io.proxfit.block.Magnitudes;
import io.proxfit.block.Summary;
import io.proxfit.cluster.TrainingSet;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds features whose spread is nearly all that of a few cells, as when 9999 stands for a missing
 * value. The fit is right for the data as given, but that is seldom the data that was meant, and
 * standardisation then scales the feature's penalty by those cells.
 */
public final class ExtremeCells {
  /** A cell is extreme beyond this part of the greatest distance from the mean. */
  private static final double FAR = 0.1;

  /** The part of a feature's scatter that its extreme cells must make. */
  private static final double DOMINANT = 0.9;

  private static final int NAMED = 3;

  private ExtremeCells() {}

  /**
   * What a user calls a feature, and the cell behind each of its values. A feature may have none.
   */
  public record Origin(String name, DoubleUnaryOperator value) {
    public static Origin named(String name) {
      return new Origin(name, DoubleUnaryOperator.identity());
    }
  }

  /** A feature that may have such cells. {@code shift} is what its cached cells lack. */
  private record Suspect(int feature, double mean, double shift, double far, double few)
      implements Serializable {}

  /** A suspect's cells in some rows: how many are extreme, their scatter, and the farthest. */
  private record Cells(long count, double scatter, double otherScatter, double distance)
      implements Serializable {
    Cells plus(Cells other) {
      return new Cells(
          count + other.count,
          scatter + other.scatter,
          otherScatter + other.otherScatter,
          Math.abs(other.distance) > Math.abs(distance) ? other.distance : distance);
    }
  }

  /** The warnings for a data set. They cost a job only if its summary leaves room for any. */
  public static List<String> warnings(TrainingSet data, IntFunction<@Nullable Origin> origins) {
    List<String> warnings = new ArrayList<>();
    look(data, origins, warnings::add);
    data.finish("extreme cells");
    return warnings;
  }

  /** Gives the same warnings with the next job on the data. */
  public static void look(
      TrainingSet data, IntFunction<@Nullable Origin> origins, Consumer<String> warn) {
    Suspect[] suspects =
        Arrays.stream(suspects(data))
            .filter(suspect -> origins.apply(suspect.feature) != null)
            .toArray(Suspect[]::new);
    if (suspects.length == 0) {
      return;
    }
    data.later(
        block ->
            Arrays.stream(suspects).map(suspect -> cells(block, suspect)).toArray(Cells[]::new),
        (a, b) -> IntStream.range(0, a.length).mapToObj(s -> a[s].plus(b[s])).toArray(Cells[]::new),
        40L * suspects.length,
        cells -> warnings(suspects, cells, origins).forEach(warn));
  }

  private static List<String> warnings(
      Suspect[] suspects, Cells[] cells, IntFunction<@Nullable Origin> origins) {
    List<Integer> found =
        IntStream.range(0, cells.length)
            .filter(s -> cells[s].count <= suspects[s].few)
            .filter(s -> cells[s].scatter > DOMINANT * (cells[s].scatter + cells[s].otherScatter))
            .boxed()
            .sorted(Comparator.comparingDouble(s -> cells[s].otherScatter / cells[s].scatter))
            .toList();
    List<String> warnings = new ArrayList<>();
    for (int s : found.subList(0, Math.min(NAMED, found.size()))) {
      warnings.add(
          warning(requireNonNull(origins.apply(suspects[s].feature)), suspects[s], cells[s]));
    }
    if (found.size() > NAMED) {
      warnings.add("Other features whose spread a few cells make: " + (found.size() - NAMED) + ".");
    }
    return warnings;
  }

  private static String warning(Origin origin, Suspect suspect, Cells cells) {
    // The value is the mean plus a distance, so its last digits are rounding.
    BigDecimal value =
        new BigDecimal(
                origin.value.applyAsDouble(suspect.mean + cells.distance), new MathContext(12))
            .stripTrailingZeros();
    return String.format(
        Locale.ROOT,
        "Nearly all the spread of the feature \"%s\" comes from %s %s. If that stands for a missing"
            + " value, blank or fix it; otherwise consider capping or transforming the feature.",
        origin.name,
        cells.count == 1 ? "one cell, which holds" : cells.count + " cells, such as",
        Math.abs(value.scale()) <= 15 ? value.toPlainString() : value.toString());
  }

  private static Suspect[] suspects(TrainingSet data) {
    Summary summary = data.summary();
    Magnitudes sizes = summary.magnitudes();
    int[] ids = summary.features().ids();
    List<Suspect> suspects = new ArrayList<>();
    for (int q = 0; q < ids.length; q++) {
      // Few is 2% of the nonzero cells, or up to three where that is a tenth of them at most.
      double few = Math.floor(Math.max(sizes.count(q) / 50, Math.min(3, sizes.count(q) / 10)));
      if (few == 0) {
        continue;
      }
      double mean = summary.features().mean(q, summary.weight());
      double reach = Math.max(sizes.high(q) - mean, mean - sizes.low(q));
      double scatter = summary.features().variance(q, summary.weight()) * summary.rows();
      if (few * reach * reach > DOMINANT * scatter && summary.deviation(q) > 0) {
        suspects.add(new Suspect(ids[q], mean, data.shift(ids[q]), FAR * reach, few));
      }
    }
    return suspects.toArray(Suspect[]::new);
  }

  private static Cells cells(Block block, Suspect suspect) {
    int c = Arrays.binarySearch(block.features(), suspect.feature);
    Columns columns = block.columns();
    int from = c < 0 ? 0 : columns.start(c);
    int to = c < 0 ? 0 : columns.start(c + 1);
    double atZero = suspect.shift - suspect.mean;
    long count = 0;
    double scatter = 0;
    double otherScatter = (block.rows() - (to - from)) * atZero * atZero;
    double farthest = 0;
    for (int e = from; e < to; e++) {
      double distance = columns.value(c, e) + atZero;
      if (Math.abs(distance) > suspect.far) {
        count++;
        scatter += distance * distance;
        farthest = Math.abs(distance) > Math.abs(farthest) ? distance : farthest;
      } else {
        otherScatter += distance * distance;
      }
    }
    return new Cells(count, scatter, otherScatter, farthest);
  }
}
