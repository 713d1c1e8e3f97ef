package io.proxfit.report;

import io.proxfit.report.term.TermTable;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.StringUtils;

/** Draws a term as SVG, with a line for each of its levels. */
final class LevelPlot {
  private static final int WIDTH = 400;
  private static final int LEFT = 126;
  private static final int RIGHT = 378;
  private static final int TOP = 46;
  private static final int LINE = 18;
  private static final int LONGEST_NAME = 19;
  private static final String BLUE = "#0072b2";
  private static final String RED = "#d55e00";

  private final StringBuilder out = new StringBuilder();
  private final AxisScale scale;

  private LevelPlot(String title, String note, List<String> names, DoubleStream values) {
    scale = AxisScale.covering(Chart.Axis.linear(""), values.filter(Double::isFinite));
    int bottom = TOP + LINE * names.size();
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' role='img' aria-label='%s' viewBox='0 0 %d %d'"
            + " font-family='system-ui,sans-serif' font-size='11' fill='#222'>\n",
        Svg.escape(title), WIDTH, bottom + 22);
    add(
        "<text x='8' y='18' font-size='13' font-weight='600'>%s</text><text x='8' y='34'"
            + " fill='#555'>%s</text>\n",
        Svg.escape(title), Svg.escape(note));
    scale
        .ticks()
        .forEach(
            (place, text) ->
                add(
                    "<path d='M%1$.1f %2$dV%3$d' stroke='#e3e3e3'/><text x='%1$.1f' y='%4$d'"
                        + " text-anchor='middle'>%5$s</text>\n",
                    LEFT + place * (RIGHT - LEFT), TOP, bottom, bottom + 15, text));
    for (int line = 0; line < names.size(); line++) {
      add(
          "<text x='%d' y='%d' text-anchor='end'>%s</text>\n",
          LEFT - 8,
          middle(line) + 4,
          Svg.escape(StringUtils.abbreviate(names.get(line), "…", LONGEST_NAME)));
    }
  }

  /** Bars from the value of no effect, with whiskers for the intervals. */
  static String ofEffects(String title, List<TermTable.Line> lines, DoubleUnaryOperator shown) {
    double none = shown.applyAsDouble(0);
    // One interval without an end would leave no room for the rest.
    double reach =
        4
                * lines.stream()
                    .mapToDouble(line -> Math.abs(shown.applyAsDouble(line.effect()) - none))
                    .max()
                    .orElse(0)
            + 0.5 * none;
    boolean intervals = lines.stream().anyMatch(line -> !Double.isNaN(line.lower()));
    LevelPlot plot =
        new LevelPlot(
            title,
            intervals ? "With 95% intervals" : "",
            names(lines),
            lines.stream()
                .flatMapToDouble(
                    line -> DoubleStream.of(0, line.effect(), line.lower(), line.upper()))
                .map(shown)
                .map(value -> Math.max(none - reach, Math.min(none + reach, value))));
    for (int place = 0; place < lines.size(); place++) {
      TermTable.Line line = lines.get(place);
      plot.add(
          "<path d='M%.1f %dH%.1f' stroke='%s' stroke-width='11' opacity='.6'/>\n",
          plot.across(none),
          middle(place),
          plot.across(shown.applyAsDouble(line.effect())),
          line.effect() < 0 ? RED : BLUE);
      if (!Double.isNaN(line.lower())) {
        plot.add(
            "<path d='M%.1f %dv8m0 -4H%.1fm0 -4v8' stroke='#222' fill='none'/>\n",
            plot.across(shown.applyAsDouble(line.lower())),
            middle(place) - 4,
            plot.across(shown.applyAsDouble(line.upper())));
      }
    }
    plot.add("<path d='M%.1f %dv%d' stroke='#222'/>", plot.across(none), TOP, LINE * lines.size());
    return plot.out + "</svg>\n";
  }

  /** The two means of each level. */
  static String ofFit(String per, List<TermTable.Line> lines) {
    LevelPlot plot =
        new LevelPlot(
            "Actual against expected",
            "Dot: actual. Stroke: expected. " + per,
            names(lines),
            lines.stream()
                .map(TermTable.Line::totals)
                .flatMapToDouble(
                    totals ->
                        DoubleStream.of(
                            totals.actual() / totals.exposure(),
                            totals.expected() / totals.exposure())));
    for (int place = 0; place < lines.size(); place++) {
      TermTable.Totals totals = lines.get(place).totals();
      if (totals.exposure() > 0) {
        double actual = plot.across(totals.actual() / totals.exposure());
        plot.add(
            "<circle cx='%.1f' cy='%d' r='3.5' fill='%s'/><path d='M%.1f %dH%.1fm0 -7v14'"
                + " stroke='#222' fill='none'/>\n",
            actual,
            middle(place),
            BLUE,
            actual,
            middle(place),
            plot.across(totals.expected() / totals.exposure()));
      }
    }
    return plot.out + "</svg>\n";
  }

  private static List<String> names(List<TermTable.Line> lines) {
    return lines.stream().map(TermTable.Line::level).toList();
  }

  private static int middle(int line) {
    return TOP + LINE * line + LINE / 2;
  }

  private double across(double value) {
    return LEFT + Math.max(0, Math.min(1, scale.place(value))) * (RIGHT - LEFT);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency for users.
  private void add(String format, Object... arguments) {
    out.append(String.format(Locale.ROOT, format, arguments));
  }
}
