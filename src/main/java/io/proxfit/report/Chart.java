package io.proxfit.report;

import java.util.Collection;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A line chart.
 *
 * @param note stands under the title, and says for instance that times are simulated
 * @param chosen the x to mark with a line, if any
 * @param band points (x, lower, upper) to shade between
 */
public record Chart(
    String title,
    String note,
    Axis x,
    Axis y,
    List<Series> series,
    @Nullable Double chosen,
    List<double[]> band) {
  public Chart(
      String title, String note, Axis x, Axis y, List<Series> series, @Nullable Double chosen) {
    this(title, note, x, y, series, chosen, List.of());
  }

  public Chart(String title, String note, Axis x, Axis y, List<Series> series) {
    this(title, note, x, y, series, null);
  }

  /** The series that the legend lists. */
  List<Series> named() {
    return series.stream().filter(each -> !each.name.isEmpty()).toList();
  }

  /** An axis's label and kind. */
  public record Axis(String label, boolean logarithmic) {
    public static Axis linear(String label) {
      return new Axis(label, false);
    }

    public static Axis log(String label) {
      return new Axis(label, true);
    }

    boolean shows(double value) {
      return Double.isFinite(value) && (!logarithmic || value > 0);
    }
  }

  /**
   * Points (x, y) in order. A dashed line is a reference, and not a result. One without a name is
   * background.
   */
  public record Series(String name, List<double[]> points, boolean dashed) {
    public static <T> Series of(
        String name, Collection<T> items, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
      return new Series(
          name,
          items.stream()
              .map(item -> new double[] {x.applyAsDouble(item), y.applyAsDouble(item)})
              .toList(),
          false);
    }

    public Series asReference() {
      return new Series(name, points, true);
    }
  }
}
