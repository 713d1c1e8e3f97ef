package io.proxfit.experiment;

import static io.proxfit.data.schema.MessageSink.format;

import io.proxfit.data.csv.CsvText;
import io.proxfit.report.Chart;
import io.proxfit.report.Svg;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.collections4.ListUtils;

/** An experiment's result: charts in rows of {@code columns}, and what they show in numbers. */
public record Figure(List<Chart> charts, int columns, List<String> findings) {
  /** The note on every chart whose times are not real. */
  static final String SIMULATED = "Simulated times";

  Figure(List<Chart> charts, List<String> findings) {
    this(charts, Math.min(2, charts.size()), findings);
  }

  public String svg() {
    return Svg.of(charts, columns);
  }

  /** Every point of every chart. */
  public String csv() {
    StringBuilder csv =
        new StringBuilder(
            CsvText.line(List.of("chart", "note", "series", "x_name", "x", "y_name", "y")));
    for (Chart chart : charts) {
      for (Chart.Series series : chart.series()) {
        List<String> names = List.of(chart.title(), chart.note(), series.name(), chart.x().label());
        for (double[] point : series.points()) {
          csv.append(
              CsvText.line(ListUtils.union(names, List.of(point[0], chart.y().label(), point[1]))));
        }
      }
    }
    return csv.toString();
  }

  /** One sentence with each series' values, for charts of few points. */
  static String listing(Chart chart) {
    return chart.title()
        + (chart.note().contains(SIMULATED) ? " (simulated)" : "")
        + ": "
        + chart.series().stream()
            .map(
                series ->
                    series.name()
                        + " "
                        + series.points().stream()
                            .map(point -> format("%.4g", point[1]))
                            .collect(Collectors.joining(", ")))
            .collect(Collectors.joining("; "))
        + ".";
  }

  /** The exponent of the power law that fits a series best. */
  static double slope(Chart.Series series) {
    org.apache.commons.math3.stat.regression.SimpleRegression line =
        new org.apache.commons.math3.stat.regression.SimpleRegression();
    series.points().forEach(point -> line.addData(Math.log(point[0]), Math.log(point[1])));
    return line.getSlope();
  }

  /** A rate of convergence, drawn through the first point of a series. */
  static Chart.Series reference(String name, Chart.Series through, DoubleUnaryOperator rate) {
    double[] first = through.points().get(0);
    return Chart.Series.of(
            name,
            through.points(),
            point -> point[0],
            point -> first[1] * rate.applyAsDouble(point[0]) / rate.applyAsDouble(first[0]))
        .asReference();
  }
}
