package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;
import static java.util.Objects.requireNonNull;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.inference.JointErrors;
import io.proxfit.loss.Link;
import io.proxfit.reml.Strengths;
import io.proxfit.report.term.TermTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The part of a fit's page that says what the model says. */
record TermSections(Link link, List<TermTable> terms) {
  private static final int MOST_SECTIONS = 40;
  private static final int MOST_LINES = 30;

  /** Whether the exponential of an effect multiplies something. */
  static boolean multiplies(Link link) {
    return link == Link.LOG || link == Link.LOGIT || link == Link.CLOGLOG;
  }

  private String word() {
    return link == Link.LOG
        ? "Relativity"
        : link == Link.LOGIT ? "Odds ratio" : link == Link.CLOGLOG ? "Hazard ratio" : "Effect";
  }

  private double shown(double effect) {
    return multiplies(link) ? Math.exp(effect) : effect;
  }

  private String figure(double effect) {
    return Double.isNaN(effect) ? "" : FitTables.number(shown(effect), 4);
  }

  List<TermTable> strongest() {
    return terms.stream()
        .sorted(Comparator.comparingDouble(term -> -term.strength()))
        .limit(MOST_SECTIONS)
        .toList();
  }

  /** A line for each term, from the strongest down. */
  void overview(Page page, boolean tested) {
    List<String> columns =
        new ArrayList<>(List.of("Term", "Strength", "Lowest", "at", "Highest", "at"));
    if (tested) {
      columns.addAll(List.of("χ²", "df", "p-value"));
    }
    List<List<Object>> rows = new ArrayList<>();
    for (TermTable term : strongest()) {
      double most = strongest().get(0).strength();
      List<Object> row =
          new ArrayList<>(
              List.of(term.title(), new Page.Bar(most > 0 ? term.strength() / most : 0)));
      Comparator<TermTable.Line> byEffect = Comparator.comparingDouble(TermTable.Line::effect);
      for (Optional<TermTable.Line> end :
          List.of(term.lines().stream().min(byEffect), term.lines().stream().max(byEffect))) {
        row.addAll(
            end.map(line -> List.of(figure(line.effect()), line.level())).orElse(List.of("", "")));
      }
      JointErrors.Test test = term.test();
      if (tested) {
        row.addAll(
            test == null
                ? List.of("", "", "")
                : List.of(
                    FitTables.number(test.statistic(), 4),
                    test.degreesOfFreedom(),
                    FitTables.pValue(test.pValue())));
      }
      rows.add(row);
    }
    page.table(
        "What the model says",
        "Lowest and highest are of the "
            + word().toLowerCase(Locale.ROOT)
            + ". Strength is the standard deviation of a term's part of the margin. "
            + (tested
                ? "Wald's test asks whether the whole term is zero; for one that is part of an"
                    + " interaction, at the baseline of the other factors."
                : "Standard errors, where the model allows them, add intervals and a test of each"
                    + " term.")
            + (terms.size() > MOST_SECTIONS
                ? " These are the " + MOST_SECTIONS + " strongest terms."
                : ""),
        columns,
        rows);
  }

  /** A section for each term, in the model's order. */
  void sections(Page page) {
    List<TermTable> listed = strongest();
    terms.stream()
        .filter(term -> !term.lines().isEmpty() && listed.contains(term))
        .forEach(term -> section(page, term));
  }

  private void section(Page page, TermTable term) {
    List<TermTable.Line> largest =
        term.lines().stream()
            .sorted(Comparator.comparingDouble(line -> -line.totals().exposure()))
            .limit(MOST_LINES)
            .toList();
    List<TermTable.Line> lines = term.lines().stream().filter(largest::contains).toList();
    boolean intervals = lines.stream().anyMatch(line -> !Double.isNaN(line.lower()));
    List<String> columns =
        new ArrayList<>(
            List.of(
                term.kind() == TermTable.Kind.BANDS
                    ? "Range"
                    : term.kind() == TermTable.Kind.FEATURES ? "Feature" : "Level",
                word()));
    columns.addAll(intervals ? List.of("95% from", "to") : List.of());
    columns.addAll(List.of("Rows", "Exposure", "", "Actual", "Expected", "A/E"));
    List<List<Object>> rows = new ArrayList<>();
    for (TermTable.Line line : lines) {
      TermTable.Totals totals = line.totals();
      List<Object> row =
          new ArrayList<>(
              List.of(
                  line.level()
                      + (term.kind() == TermTable.Kind.LEVELS
                              && line.level().equals(term.baseline())
                          ? " (baseline)"
                          : ""),
                  figure(line.effect())));
      row.addAll(intervals ? List.of(figure(line.lower()), figure(line.upper())) : List.of());
      row.addAll(
          List.of(
              totals.rows(),
              FitTables.amount(totals.exposure()),
              new Page.Bar(
                  totals.exposure() > 0
                      ? totals.exposure() / largest.get(0).totals().exposure()
                      : 0),
              FitTables.amount(totals.actual()),
              FitTables.amount(totals.expected()),
              totals.expected() > 0 && totals.actual() >= 0
                  ? format("%.3f", totals.actual() / totals.expected())
                  : ""));
      rows.add(row);
    }
    page.section(
        term.title(),
        text(term, lines.size()),
        List.of(
            term.curve().isEmpty() ? LevelPlot.ofEffects(word(), lines, this::shown) : curve(term),
            LevelPlot.ofFit(link == Link.LOG ? "Per unit of exposure" : "Means", lines)),
        columns,
        rows);
  }

  private String curve(TermTable term) {
    Chart chart =
        new Chart(
            word(),
            "With its 95% band",
            Chart.Axis.linear(requireNonNull(term.learnt()).number()),
            Chart.Axis.linear(word().toLowerCase(Locale.ROOT)),
            List.of(
                Chart.Series.of(
                    term.term(), term.curve(), TermTable.Point::x, point -> shown(point.effect()))),
            null,
            term.curve().stream()
                .map(point -> new double[] {point.x(), shown(point.lower()), shown(point.upper())})
                .toList());
    return Svg.of(List.of(chart), 1);
  }

  private static String text(Strengths.Chosen chosen) {
    return chosen.component().isSpline()
        ? format(
            "A%s spline with %.2f effective degrees of freedom, where a straight line has 1. It is"
                + " measured from its mean over all rows, and each range at its own mean.",
            chosen.component().sign() == 0 ? "" : " monotone", chosen.freedom())
        : format(
            "A random effect with the variance %s and the standard deviation %s. Each level is"
                + " drawn towards no effect, the more so the fewer its rows, and a new one has"
                + " none.",
            FitTables.number(chosen.variance(), 4),
            FitTables.number(Math.sqrt(chosen.variance()), 4));
  }

  private String text(TermTable term, int listed) {
    TermTable.Learnt learnt = term.learnt();
    TermTable.Line slope = term.slope();
    JointErrors.Test test = term.test();
    String measure =
        learnt != null
            ? text(learnt.chosen())
            : slope != null
                ? format(
                    "One unit more %s %s%s. Each range is measured at its mean, from the baseline"
                        + " %s, which is the mean of all rows.",
                    multiplies(link)
                        ? "multiplies the "
                            + (link == Link.LOG ? "mean" : link == Link.LOGIT ? "odds" : "hazard")
                            + " by"
                        : "adds",
                    figure(slope.effect()),
                    Double.isNaN(slope.lower())
                        ? ""
                        : " (" + figure(slope.lower()) + " to " + figure(slope.upper()) + ")",
                    term.baseline())
                : term.kind() == TermTable.Kind.FEATURES
                    ? "Each effect is that of one unit more, and the totals are of the rows where"
                        + " the feature is not zero."
                    : term.kind() == TermTable.Kind.SLOPES
                        ? "Each effect is that of one unit more within a level, on top of the"
                            + " model's other terms."
                        : term.baseline() != null
                            ? "The baseline is " + term.baseline() + "."
                            : "There is no baseline: each effect comes on top of the intercept and"
                                + " the other terms.";
    return measure
        + (test == null
            ? ""
            : format(
                " The whole term has χ² = %s on %s of freedom, and the p-value %s.",
                FitTables.number(test.statistic(), 4),
                MessageSink.count(test.degreesOfFreedom(), "degree"),
                FitTables.pValue(test.pValue())))
        + (term.whole() && listed == term.lines().size()
            ? ""
            : format(
                " These are the %d %s of %,d.",
                listed,
                term.kind() == TermTable.Kind.FEATURES ? "strongest" : "with the most exposure,",
                term.size()));
  }
}
