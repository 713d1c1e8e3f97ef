package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;
import static java.util.Objects.requireNonNull;

import io.proxfit.block.Summary;
import io.proxfit.data.TrainingData;
import io.proxfit.data.schema.Decimals;
import io.proxfit.inference.Inference;
import io.proxfit.loss.LossShape;
import io.proxfit.model.Coefficients;
import io.proxfit.model.ModelCard;
import io.proxfit.option.Criterion;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Round;
import io.proxfit.reml.Strengths;
import io.proxfit.report.term.Breakdown;
import io.proxfit.report.term.Effect;
import io.proxfit.report.term.TermTable;
import io.proxfit.selection.Analysis;
import io.proxfit.selection.PenaltyPath;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The HTML report of a fit: what the model says and how well it fits, then each term, and last the
 * solver's work.
 */
public record FitPage(TrainingData loaded, Analysis found, Breakdown breakdown) {
  private static final int NAMED_LINES = 7;
  private static final int LINES = 300;

  /** {@code data} names the rows. */
  public String text(
      String data,
      List<String> warnings,
      Workload.Split split,
      Map<String, @Nullable Object> summary) {
    Fit fit = found.fit();
    TermSections terms = new TermSections(found.problem().loss().link(), breakdown.terms());
    Map<String, @Nullable Object> goodness = goodness(summary);
    Page page =
        new Page(
            "Proxfit: " + data,
            headline(terms, goodness),
            fit.converged(),
            format(
                    "%s: %,d rows. %s",
                    data, loaded.set().summary().rows(), String.join(" ", warnings))
                .strip());
    terms.overview(page, found.inference() != null);
    Strengths strengths = found.strengths();
    if (strengths != null) {
      List<List<String>> cells = FitTables.cells(strengths);
      page.section(
          "Splines and random effects",
          "REML chose their strengths"
              + (found.problem().loss().shape() == LossShape.QUADRATIC
                  ? "."
                  : ", with Laplace's approximation."),
          List.of(),
          cells.get(0).stream().map(StringUtils::capitalize).toList(),
          cells.subList(1, cells.size()));
    }
    Pages.figures(page, "How well it fits its training rows", goodness);
    lift(page);
    terms.sections(page);
    PenaltyPath path = found.path();
    if (path != null) {
      page.part("Choosing the strength");
      List<PenaltyPath.Point> own = path.beside(path.best());
      page.chart(
          alongPath(
              "Coefficients along the path",
              "effect of a standard deviation",
              path,
              coefficientLines(path)));
      if (path.criterion() != null) {
        page.chart(scores(path, path.criterion()));
      }
      page.chart(
          alongPath(
              "The size of the model",
              "nonzero coefficients",
              path,
              List.of(
                  Chart.Series.of(
                      "nonzeros",
                      own,
                      PenaltyPath.Point::strength,
                      point -> point.fit().model().nonzeros()))));
    }
    page.part("The solver");
    Map<String, @Nullable Object> rest = new LinkedHashMap<>(summary);
    rest.keySet().removeAll(goodness.keySet());
    rest.keySet().removeAll(Set.of("variances", "smooths"));
    Pages.figures(page, FitReport.verdict(fit), rest);
    Double gap = fit.last().dualityGap();
    double floor =
        gap != null
            ? fit.objective() - gap
            : fit.history().stream().mapToDouble(Round::objective).min().orElseThrow();
    Standings alone = new Standings(floor, 0, List.of(new Standings.Entry(fit, split)));
    Pages.progress(
        page,
        alone,
        gap != null ? "Relative to the proven lower bound" : "Relative to the best objective seen");
    Pages.time(page, alone);
    return page.text();
  }

  private Function<Effect, String> names() {
    IntFunction<String> features = loaded.encoding().featureNames();
    List<String> outputs =
        Coefficients.outputs(found.fit().model(), loaded.encoding(), loaded.labels());
    return effect ->
        features.apply(effect.feature())
            + (outputs.size() > 1 ? " → " + outputs.get(effect.output()) : "");
  }

  private Map<String, @Nullable Object> goodness(Map<String, @Nullable Object> summary) {
    Map<String, @Nullable Object> figures = new LinkedHashMap<>();
    Inference inference = found.inference();
    if (inference != null
        && inference.nullDeviance() > 0
        && !breakdown.figures().containsKey("r2")) {
      figures.put("devianceExplained", 1 - inference.deviance() / inference.nullDeviance());
    }
    figures.putAll(breakdown.figures());
    Stream.of("deviance", "nullDeviance", "degreesOfFreedom", "aic", "dispersion")
        .filter(summary::containsKey)
        .forEach(key -> figures.put(key, summary.get(key)));
    return figures;
  }

  private String headline(TermSections terms, Map<String, @Nullable Object> goodness) {
    List<String> strongest =
        terms.strongest().stream()
            .filter(term -> term.strength() > 0)
            .map(TermTable::term)
            .distinct()
            .limit(3)
            .toList();
    List<String> classes = loaded.labels().classes();
    return format(
        "A %s model of %s%s%s.%s",
        Words.ofLoss(ModelCard.nameOf(found.problem().loss())),
        StringUtils.abbreviate(String.join(", ", loaded.encoding().labels()), "…", 80),
        classes.size() == 2 && loaded.labels().text() ? " = " + classes.get(1) : "",
        strongest.isEmpty()
            ? ", in which every coefficient is zero"
            : loaded.encoding().terms().size() < 2
                ? ""
                : ", led by " + String.join(", ", strongest),
        goodness.entrySet().stream()
            .limit(1)
            .map(first -> quality(first.getKey(), (Double) requireNonNull(first.getValue())))
            .collect(Collectors.joining()));
  }

  private static String quality(String key, double value) {
    return key.matches("r2|devianceExplained")
        ? format(
            " It explains %.1f%% of the %s.",
            100 * value, key.equals("r2") ? "variance" : "deviance")
        : format(" %s on its training rows: %.4g.", Words.ofKey(key), value);
  }

  private void lift(Page page) {
    List<TermTable.Totals> parts = breakdown.lift();
    if (parts.size() > 1 && found.fit().model().outputs() == 1) {
      ToDoubleFunction<TermTable.Totals> expected = part -> part.expected() / part.exposure();
      page.chart(
          new Chart(
              "Actual against expected",
              "Training rows, in groups by their prediction",
              Chart.Axis.linear("expected mean"),
              Chart.Axis.linear("actual mean"),
              List.of(
                  Chart.Series.of(
                      "the model", parts, expected, part -> part.actual() / part.exposure()),
                  Chart.Series.of("perfect", parts, expected, expected).asReference())));
    }
  }

  /**
   * The strongest features of the chosen model have names, and come last so that they lie on top.
   */
  private List<Chart.Series> coefficientLines(PenaltyPath path) {
    List<PenaltyPath.Point> points = path.beside(path.best());
    Summary summary = loaded.set().summary();
    LinearModel chosen = path.best().fit().model();
    List<Effect> named = Effect.largest(chosen, summary, NAMED_LINES);
    Stream<Effect> others =
        Stream.of(chosen, points.get(points.size() - 1).fit().model())
            .flatMap(model -> Effect.largest(model, summary, LINES / 2).stream())
            .map(effect -> effect.in(chosen))
            .distinct()
            .filter(effect -> !named.contains(effect));
    Function<Effect, String> names = names();
    return Stream.concat(others, named.stream())
        .map(
            effect ->
                Chart.Series.of(
                    named.contains(effect) ? names.apply(effect) : "",
                    points,
                    PenaltyPath.Point::strength,
                    point -> effect.in(point.fit().model()).perDeviation()))
        .toList();
  }

  private static Chart scores(PenaltyPath path, Criterion criterion) {
    List<PenaltyPath.Point> own = path.beside(path.best());
    boolean folded = requireNonNull(path.best().score()).error() != null;
    List<Chart.Series> series = new ArrayList<>();
    for (int first = 0; first < path.points().size(); first += own.size()) {
      PenaltyPath.Point point = path.points().get(first);
      String name =
          point.l1Share() != null
              ? "L1 share " + Decimals.format(point.l1Share())
              : folded ? "mean over the folds" : "on the separate rows";
      series.add(score(name, path.beside(point), 0));
    }
    if (folded) {
      series.add(score("plus a standard error", own, 1).asReference());
      series.add(score("less a standard error", own, -1).asReference());
    }
    return alongPath(
        folded ? "Cross-validation" : "Validation", "held-out " + criterion.word(), path, series);
  }

  private static Chart.Series score(String name, List<PenaltyPath.Point> points, double errors) {
    return Chart.Series.of(
        name,
        points,
        PenaltyPath.Point::strength,
        point -> {
          PenaltyPath.Mean score = requireNonNull(point.score());
          return score.value() + (errors == 0 ? 0 : errors * requireNonNull(score.error()));
        });
  }

  private static Chart alongPath(
      String title, String label, PenaltyPath path, List<Chart.Series> series) {
    PenaltyPath.Point best = path.best();
    String note =
        "Dotted: the chosen strength, "
            + FitTables.number(best.strength(), 4)
            + (best.l1Share() == null ? "" : ", at L1 share " + Decimals.format(best.l1Share()));
    return new Chart(
        title, note, Chart.Axis.log("strength"), Chart.Axis.linear(label), series, best.strength());
  }
}
