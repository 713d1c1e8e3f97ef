package io.proxfit.report;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.StringUtils;

/** Draws charts as SVG. That needs no fonts on this machine, and no script in the viewer. */
public final class Svg {
  private static final int WIDTH = 400;
  private static final int LEFT = 66;
  private static final int RIGHT = 380;
  private static final int TOP = 48;
  private static final int BOTTOM = 236;
  private static final int LEGEND = 292;
  private static final int LINE = 17;
  private static final int MOST_MARKS = 30;

  /** The characters that fit in half a line of the legend. */
  private static final int SHORT_NAME = 22;

  private static final int LONG_NAME = 52;

  /** Told apart under the common kinds of colour blindness. */
  private static final List<String> COLOURS =
      List.of(
          "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#777777");

  private final StringBuilder out = new StringBuilder();

  private Svg() {}

  /** Text as text, in SVG and in HTML. */
  static String escape(String text) {
    return org.apache.commons.text.StringEscapeUtils.escapeXml10(text);
  }

  /** One image with the charts in rows of this many. */
  public static String of(List<Chart> charts, int columns) {
    int height =
        LEGEND
            + LINE
                * charts.stream()
                    .mapToInt(chart -> (chart.named().size() - 1) / legendColumns(chart) + 1)
                    .max()
                    .orElse(0);
    int rows = (charts.size() + columns - 1) / columns;
    Svg svg = new Svg();
    svg.add(
        "<svg xmlns='http://www.w3.org/2000/svg' role='img' aria-label='%s' viewBox='0 0 %d %d'"
            + " font-family='system-ui,sans-serif' font-size='12' fill='#222'>\n",
        escape(charts.get(0).title()), columns * WIDTH, rows * height);
    svg.add("<rect width='100%%' height='100%%' fill='#fff'/>\n");
    for (int c = 0; c < charts.size(); c++) {
      svg.add("<g transform='translate(%d %d)'>\n", c % columns * WIDTH, c / columns * height);
      svg.draw(charts.get(c));
      svg.add("</g>\n");
    }
    return svg.out + "</svg>\n";
  }

  private static int legendColumns(Chart chart) {
    return chart.series().stream().anyMatch(series -> series.name().length() > SHORT_NAME) ? 1 : 2;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency for users.
  private void add(String format, Object... arguments) {
    out.append(String.format(Locale.ROOT, format, arguments));
  }

  private void draw(Chart chart) {
    List<List<double[]>> lines =
        chart.series().stream()
            .map(
                series ->
                    series.points().stream()
                        .filter(point -> chart.x().shows(point[0]) && chart.y().shows(point[1]))
                        .toList())
            .toList();
    AxisScale x =
        AxisScale.covering(
            chart.x(), lines.stream().flatMap(List::stream).mapToDouble(point -> point[0]));
    DoubleSummaryStatistics heights =
        lines.stream().flatMap(List::stream).mapToDouble(point -> point[1]).summaryStatistics();
    // A band that widens without end would leave no room for the lines.
    double room = 2 * (heights.getMax() - heights.getMin());
    AxisScale y =
        AxisScale.covering(
            chart.y(),
            DoubleStream.concat(
                lines.stream().flatMap(List::stream).mapToDouble(point -> point[1]),
                chart.band().stream()
                    .flatMapToDouble(point -> DoubleStream.of(point[1], point[2]))
                    .map(
                        end ->
                            room > 0
                                ? Math.max(
                                    heights.getMin() - room, Math.min(heights.getMax() + room, end))
                                : end)
                    .filter(Double::isFinite)));
    add("<text x='8' y='18' font-size='14' font-weight='600'>%s</text>\n", escape(chart.title()));
    add("<text x='8' y='35' fill='#555'>%s</text>\n", escape(chart.note()));
    x.ticks()
        .forEach(
            (place, text) ->
                add(
                    "<path d='M%.1f %dV%d' stroke='#e3e3e3'/><text x='%.1f' y='%d'"
                        + " text-anchor='middle'>%s</text>\n",
                    across(place), TOP, BOTTOM, across(place), BOTTOM + 16, text));
    y.ticks()
        .forEach(
            (place, text) ->
                add(
                    "<path d='M%d %.1fH%d' stroke='#e3e3e3'/><text x='%d' y='%.1f'"
                        + " text-anchor='end'>%s</text>\n",
                    LEFT, up(place), RIGHT, LEFT - 5, up(place) + 4, text));
    add(
        "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n",
        (LEFT + RIGHT) / 2, BOTTOM + 34, escape(chart.x().label()));
    add(
        "<text transform='translate(14 %d) rotate(-90)' text-anchor='middle'>%s</text>\n",
        (TOP + BOTTOM) / 2, escape(chart.y().label()));
    if (chart.chosen() != null) {
      add(
          "<path d='M%.1f %dV%d' stroke='#222' stroke-dasharray='2 3'/>\n",
          across(x.place(chart.chosen())), TOP, BOTTOM);
    }
    shade(chart.band(), x, y);
    for (int line = 0, s = 0; line < lines.size(); line++) {
      Chart.Series series = chart.series().get(line);
      List<double[]> points = lines.get(line);
      if (series.name().isEmpty()) {
        polyline("fill='none' stroke='#c4c4c4'", points, x, y);
        continue;
      }
      String colour = COLOURS.get(s % COLOURS.size());
      String stroke =
          "fill='none' stroke-width='1.8' stroke='"
              + colour
              + (series.dashed() ? "' stroke-dasharray='5 4'" : "'");
      polyline(stroke, points, x, y);
      if (!series.dashed() && points.size() <= MOST_MARKS) {
        points.forEach(
            point ->
                add(
                    "<circle cx='%.1f' cy='%.1f' r='2.6' fill='%s'/>",
                    across(x.place(point[0])), up(y.place(point[1])), colour));
      }
      int left = 30 + s % legendColumns(chart) * 185;
      int level = LEGEND + s++ / legendColumns(chart) * LINE;
      add(
          "<path d='M%d %dh22' %s/><text x='%d' y='%d'>%s</text>\n",
          left,
          level - 4,
          stroke,
          left + 27,
          level,
          escape(StringUtils.abbreviate(series.name(), "…", LONG_NAME)));
    }
  }

  private void shade(List<double[]> band, AxisScale x, AxisScale y) {
    if (!band.isEmpty()) {
      add("<polygon fill='%s' opacity='.2' points='", COLOURS.get(0));
      for (int p = 0; p < 2 * band.size(); p++) {
        double[] point = band.get(Math.min(p, 2 * band.size() - 1 - p));
        double place = y.place(point[p < band.size() ? 1 : 2]);
        add("%.1f,%.1f ", across(x.place(point[0])), up(Math.max(0, Math.min(1, place))));
      }
      add("'/>\n");
    }
  }

  private void polyline(String stroke, List<double[]> points, AxisScale x, AxisScale y) {
    add("<polyline %s points='", stroke);
    points.forEach(point -> add("%.1f,%.1f ", across(x.place(point[0])), up(y.place(point[1]))));
    add("'/>\n");
  }

  private static double across(double place) {
    return LEFT + place * (RIGHT - LEFT);
  }

  private static double up(double place) {
    return BOTTOM - place * (BOTTOM - TOP);
  }
}
