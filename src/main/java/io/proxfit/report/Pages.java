package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;
import static java.util.Objects.requireNonNull;

import io.proxfit.problem.Round;
import io.proxfit.report.term.TermTable;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The HTML reports of compare and evaluate, and the cards that they share with that of train. */
public final class Pages {

  private static final int PLOTTED = 50;

  private Pages() {}

  public static String ofRace(String data, Standings standings) {
    Page page =
        new Page(
            "Proxfit: " + data,
            standings.verdict(),
            true,
            "Raced on "
                + data
                + ". Times leave out loading, and evaluations that serve only this page. MLlib does"
                + " not time its iterations, so its total is spread evenly over them.");
    progress(page, standings, "Relative to the optimum");
    List<List<String>> cells = standings.cells();
    page.table(
        "Time and rounds to each accuracy", "", cells.get(0), cells.subList(1, cells.size()));
    time(page, standings);
    return page.text();
  }

  /** {@code groups} are the metrics for each value of a column, if any. */
  public static String ofMetrics(
      String data, Metrics metrics, String column, List<Map<String, @Nullable Object>> groups) {
    Map<String, @Nullable Object> values = metrics.values();
    String verdict =
        Stream.of(
                "logLoss:log loss",
                "areaUnderROC:area under the ROC curve",
                values.containsKey("areaUnderPR")
                    ? "areaUnderPR:average precision"
                    : "accuracy:accuracy",
                "rmse:RMSE",
                "r2:R²",
                "meanDeviance:mean deviance",
                "gini:Gini index")
            .map(pair -> pair.split(":", 2))
            .filter(pair -> values.get(pair[0]) != null)
            .map(pair -> format("%s %.4g", pair[1], (Double) values.get(pair[0])))
            .collect(Collectors.joining(", ", "", "."));
    String totals =
        values.get("predictedTotal") instanceof Double predicted
                && values.get("actualTotal") instanceof Double actual
            ? " Predicted total "
                + FitTables.figure(predicted)
                + ", actual "
                + FitTables.figure(actual)
                + "."
            : "";
    Page page =
        new Page(
            "Proxfit: " + data,
            StringUtils.capitalize(verdict) + totals,
            true,
            "Evaluated on " + data + ".");
    List<double[]> diagonal = List.of(new double[] {0, 0}, new double[] {1, 1});
    List<Metrics.Bin> bins = metrics.calibration();
    List<Metrics.Decile> lift = metrics.lift();
    against(
        page,
        "ROC curve",
        "",
        "false positive rate",
        "true positive rate",
        new Chart.Series("the model", metrics.roc(), false),
        new Chart.Series("chance", diagonal, true));
    against(
        page,
        "Calibration",
        "Ten bins of equal weight, by predicted probability",
        "mean predicted probability",
        "share of positives",
        Chart.Series.of("the model", bins, Metrics.Bin::predicted, Metrics.Bin::actual),
        Chart.Series.of("perfect", bins, Metrics.Bin::predicted, Metrics.Bin::predicted));
    against(
        page,
        "Lift",
        "Ten parts of equal exposure, from the lowest predicted rate",
        "decile",
        "mean for each unit of exposure",
        Chart.Series.of("actual", lift, Metrics.Decile::decile, Metrics.Decile::actual),
        Chart.Series.of("predicted", lift, Metrics.Decile::decile, Metrics.Decile::predicted));
    figures(page, "Metrics", values);
    if (!groups.isEmpty()) {
      byGroup(page, column, groups);
    }
    return page.text();
  }

  private static void byGroup(
      Page page, String column, List<Map<String, @Nullable Object>> groups) {
    List<List<String>> cells = GroupMetrics.cells(column, groups);
    List<TermTable.Line> lines =
        groups.stream()
            .filter(group -> group.containsKey("actualTotal"))
            .limit(PLOTTED)
            .map(
                group ->
                    new TermTable.Line(
                        String.valueOf(group.get("value")),
                        0,
                        0,
                        0,
                        new TermTable.Totals(
                            0,
                            (Double) requireNonNull(group.get("exposure")),
                            (Double) requireNonNull(group.get("actualTotal")),
                            (Double) requireNonNull(group.get("predictedTotal")))))
            .toList();
    page.section(
        "By " + column,
        groups.size() > lines.size() && !lines.isEmpty()
            ? "The plot has the first " + PLOTTED + " values."
            : "",
        lines.isEmpty()
            ? List.of()
            : List.of(LevelPlot.ofFit("Per unit of exposure", lines), "<div></div>"),
        Stream.concat(Stream.of(column), cells.get(0).stream().skip(1).map(Words::ofKey)).toList(),
        cells.subList(1, cells.size()));
  }

  /** A curve beside its reference, if the metrics have it. */
  private static void against(
      Page page,
      String title,
      String note,
      String x,
      String y,
      Chart.Series curve,
      Chart.Series ideal) {
    if (!curve.points().isEmpty()) {
      page.chart(
          new Chart(
              title,
              note,
              Chart.Axis.linear(x),
              Chart.Axis.linear(y),
              List.of(curve, ideal.asReference())));
    }
  }

  static void progress(Page page, Standings standings, String note) {
    page.chart(distances(standings, "Distance by time", note, "seconds", Round::seconds));
    page.chart(distances(standings, "Distance by round", note, "rounds", Round::round));
  }

  private static Chart distances(
      Standings standings, String title, String note, String unit, ToDoubleFunction<Round> x) {
    DoubleSummaryStatistics ends =
        standings.entries().stream()
            .mapToDouble(entry -> x.applyAsDouble(entry.fit().last()))
            .summaryStatistics();
    return new Chart(
        title,
        note,
        new Chart.Axis(unit, ends.getMax() > 10 * ends.getMin()),
        Chart.Axis.log("distance to the optimum"),
        standings.entries().stream()
            .map(
                entry ->
                    Chart.Series.of(entry.name(), entry.fit().history(), x, standings::distance))
            .toList());
  }

  static void time(Page page, Standings standings) {
    page.table(
        "Compute against synchronisation",
        "Seconds. Compute is the tasks' work over the cores. Sync is the rest of each Spark job:"
            + " scheduling, sending and waiting. The bar is compute's share.",
        List.of("Solver", "Compute", "Sync", "Driver", ""),
        standings.entries().stream()
            .map(
                entry ->
                    List.of(
                        entry.name(),
                        seconds(entry.split().compute()),
                        seconds(entry.split().synchronisation()),
                        seconds(entry.split().driver()),
                        new Page.Bar(
                            entry.split().compute() / Math.max(1e-9, entry.split().total()))))
            .toList());
  }

  private static String seconds(double value) {
    return format("%.2f", value);
  }

  static void figures(Page page, String heading, Map<String, @Nullable Object> figures) {
    page.table(
        heading,
        "",
        List.of("Figure", "Value"),
        figures.entrySet().stream()
            .map(
                entry ->
                    List.of(
                        Words.ofKey(entry.getKey()),
                        Words.ofValue(entry.getKey(), entry.getValue())))
            .toList());
  }
}
