package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;
import static java.util.Objects.requireNonNull;

import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.RowFault;
import io.proxfit.inference.Estimate;
import io.proxfit.inference.Inference;
import io.proxfit.option.Criterion;
import io.proxfit.reml.Strengths;
import io.proxfit.selection.PenaltyPath;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The tables of a fit, for a terminal. */
public final class FitTables {
  /** The file of coefficients has the rest. */
  private static final int MOST_LINES = 100;

  private static final int MOST_GROUPS = 20;

  private FitTables() {}

  /** The path, with the saved model marked. */
  public static String ofPath(PenaltyPath path) {
    PenaltyPath.Point best = path.best();
    Criterion criterion = path.criterion();
    List<List<String>> lines = new ArrayList<>();
    List<String> header = new ArrayList<>(List.of("strength", "nonzeros", "objective", "rounds"));
    if (best.l1Share() != null) {
      header.add(0, "L1 share");
    }
    if (criterion != null) {
      header.add("held-out " + criterion.word());
    }
    if (best.score() != null && best.score().error() != null) {
      header.add("std. error");
    }
    lines.add(header);
    for (PenaltyPath.Point point : path.points()) {
      List<String> cells =
          new ArrayList<>(
              List.of(
                  number(point.strength(), 6),
                  Long.toString(point.fit().model().nonzeros()),
                  number(point.fit().objective(), 7),
                  Integer.toString(point.fit().last().round())));
      if (point.l1Share() != null) {
        cells.add(0, Decimals.format(point.l1Share()));
      }
      PenaltyPath.Mean score = point.score();
      if (score != null) {
        cells.add(number(score.value(), 7));
        if (score.error() != null) {
          cells.add(number(score.error(), 3));
        }
      }
      lines.add(cells);
    }
    List<String> text = new ArrayList<>(aligned(lines, false));
    text.set(path.chosen() + 1, text.get(path.chosen() + 1) + "  <- chosen");
    return String.join("\n", text) + "\n";
  }

  /** The header, and a line for each spline, random effect and residual variance. */
  static List<List<String>> cells(Strengths strengths) {
    List<List<String>> lines =
        new ArrayList<>(List.of(List.of("term", "variance", "std. deviation", "effective df")));
    for (List<@Nullable Object> row : ResultTable.ofStrengths(strengths).rows()) {
      lines.add(
          List.of(
              plain(String.valueOf(row.get(0))),
              row.get(1) instanceof Double variance ? number(variance, 5) : "",
              row.get(1) instanceof Double variance ? number(Math.sqrt(variance), 5) : "",
              row.get(2) instanceof Double freedom ? format("%.2f", freedom) : ""));
    }
    return lines;
  }

  public static String ofStrengths(Strengths strengths) {
    return String.join("\n", aligned(cells(strengths), true)) + "\n";
  }

  /** The groups that have a model each, from those that did not converge on. */
  public static String ofVerdicts(String column, ResultTable groups) {
    List<List<String>> lines =
        new ArrayList<>(List.of(List.of(plain(column), "rows", "verdict", "rounds", "objective")));
    groups.objects().stream()
        .sorted(Comparator.comparing(group -> Boolean.TRUE.equals(group.get("converged"))))
        .limit(MOST_GROUPS)
        .forEach(
            group ->
                lines.add(
                    List.of(
                        plain(String.valueOf(group.get("group"))),
                        String.valueOf(group.get("rows")),
                        Boolean.TRUE.equals(group.get("converged"))
                            ? "converged"
                            : String.valueOf(group.get("stopReason")),
                        Objects.toString(group.get("rounds"), ""),
                        group.get("objective") instanceof Double objective
                            ? number(objective, 7)
                            : "")));
    int more = groups.rows().size() - MOST_GROUPS;
    return String.join("\n", aligned(lines, true))
        + (more > 0 ? "\n… and " + more + " more, which --report FILE writes.\n" : "\n");
  }

  /** The coefficients with their tests, and the figures of the fit. Some features get no line. */
  public static String ofInference(
      Inference inference, IntFunction<String> names, IntPredicate unlisted) {
    List<List<String>> lines = new ArrayList<>();
    lines.add(
        List.of("feature", "coefficient", "std. error", "statistic", "p-value", "95% from", "to"));
    for (Estimate line :
        inference.table().stream()
            .filter(each -> !unlisted.test(each.feature()))
            .limit(MOST_LINES)
            .toList()) {

      lines.add(
          List.of(
              plain(String.valueOf(line.cells(names).get(0))),
              number(line.coefficient(), 6),
              number(line.standardError(), 4),
              number(line.statistic(), 3),
              pValue(line.pValue()),
              number(line.lower(), 4),
              number(line.upper(), 4)));
    }
    int more = inference.table().size() + 1 - lines.size();
    return String.join("\n", aligned(lines, true))
        + (more > 0 ? "\n… and " + more + " more, which --coefficients FILE writes." : "")
        + format(
            "\n\nDeviance %s on %d degrees of freedom, null deviance %s%s%s.",
            number(inference.deviance(), 8),
            inference.freedom(),
            number(inference.nullDeviance(), 8),
            Double.isNaN(inference.dispersion())
                ? ""
                : ", dispersion " + number(inference.dispersion(), 6),
            Double.isNaN(inference.aic()) ? "" : ", AIC " + number(inference.aic(), 8))
        + (inference.kind().weighted()
            ? "\nThe weights are taken as "
                + inference.kind().weights().label()
                + " weights (--weight-kind)."
            : "");
  }

  /** To six digits, and without an exponent if it is large. */
  public static String figure(double value) {
    return Math.abs(value) >= 1e5 && Math.abs(value) < 1e15
        ? Long.toString(Math.round(value))
        : number(value, 6);
  }

  /** A total, to four digits or to its last whole one. */
  static String amount(double value) {
    return Math.abs(value) >= 1e3 && Math.abs(value) < 1e15
        ? format("%,.0f", value)
        : value == Math.rint(value) ? Decimals.format(value) : number(value, 4);
  }

  /** The metrics for each value of a column. */
  public static String ofGroups(String column, List<Map<String, @Nullable Object>> lines) {
    return String.join(
        "\n",
        aligned(
            GroupMetrics.cells(column, lines).stream()
                .map(cells -> cells.stream().map(FitTables::plain).toList())
                .toList(),
            true));
  }

  /** The test of each term. */
  public static String ofTests(ResultTable terms) {
    List<List<String>> lines =
        new ArrayList<>(List.of(List.of("term", "chi-squared", "df", "p-value")));
    terms.objects().stream()
        .filter(term -> term.get("p_value") != null)
        .limit(MOST_LINES)
        .forEach(
            term ->
                lines.add(
                    List.of(
                        plain(String.valueOf(term.get("term"))),
                        number((Double) requireNonNull(term.get("statistic")), 4),
                        String.valueOf(term.get("degrees_of_freedom")),
                        pValue((Double) requireNonNull(term.get("p_value"))))));
    return String.join("\n", aligned(lines, true));
  }

  /** Users' text, short and unable to steer a terminal. */
  private static String plain(String text) {
    return StringUtils.substring(RowFault.quoted(text), 1, -1);
  }

  static String number(double value, int digits) {
    return Double.isNaN(value) ? "none" : format("%." + digits + "g", value);
  }

  /** Far in the tail, its digits rest on an approximation that no longer holds. */
  static String pValue(double value) {
    return value < 1e-16 ? "<1e-16" : number(value, 2);
  }

  private static List<String> aligned(List<List<String>> lines, boolean named) {
    int[] widths = new int[lines.get(0).size()];
    Arrays.setAll(
        widths, c -> lines.stream().mapToInt(line -> line.get(c).length()).max().orElseThrow());
    return lines.stream()
        .map(
            line ->
                IntStream.range(0, widths.length)
                    .mapToObj(
                        c ->
                            named && c == 0
                                ? StringUtils.rightPad(line.get(c), widths[c])
                                : StringUtils.leftPad(line.get(c), widths[c] + 2))
                    .collect(Collectors.joining()))
        .toList();
  }
}
