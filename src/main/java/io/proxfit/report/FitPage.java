package io.proxfit.report;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Summary;
import io.proxfit.data.TrainingData;
import io.proxfit.data.schema.Decimals;
import io.proxfit.inference.Estimate;
import io.proxfit.inference.Inference;
import io.proxfit.model.Coefficients;
import io.proxfit.option.Criterion;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Round;
import io.proxfit.selection.Analysis;
import io.proxfit.selection.PenaltyPath;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The HTML report of train: first the model and how it was chosen, and then the solver's work. */
public record FitPage(TrainingData loaded, Analysis found) {
  private static final int LISTED = 30;
  private static final int NAMED_LINES = 7;
  private static final int LINES = 300;

  /** {@code data} names the rows. */
  public String text(String data, Workload.Split split, Map<String, @Nullable Object> summary) {
    Fit fit = found.fit();
    Page page =
        new Page(
            "Proxfit: " + data,
            FitReport.verdict(fit),
            fit.converged(),
            ("Trained on "
                    + data
                    + ". "
                    + fit.warning(loaded.encoding().featureNames())
                    + " "
                    + StringUtils.join(found.warnings(), " "))
                .strip());
    effects(page);
    PenaltyPath path = found.path();
    if (path != null) {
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
    Pages.figures(page, "The fit", summary);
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

  private void effects(Page page) {
    Inference inference = found.inference();
    LinearModel model =
        inference == null ? found.fit().model() : inference.shown(loaded.encoding().width());
    List<Effect> effects = Effect.largest(model, loaded.set().summary(), LISTED);
    Map<Integer, Estimate> estimates =
        inference == null
            ? Map.of()
            : inference.table().stream()
                .collect(Collectors.toMap(Estimate::feature, estimate -> estimate));
    List<String> columns = new ArrayList<>(List.of("Feature", "Effect", "", "Coefficient"));
    if (inference != null) {
      columns.addAll(List.of("95% from", "to", "p-value"));
    }
    Function<Effect, String> names = names();
    List<List<Object>> rows = new ArrayList<>();
    for (Effect effect : effects) {
      List<Object> row =
          new ArrayList<>(
              List.of(
                  names.apply(effect),
                  FitTables.number(effect.perDeviation(), 3),
                  new Page.Bar(effect.size() > 0 ? effect.size() / effects.get(0).size() : 0),
                  FitTables.number(effect.coefficient(), 4)));
      Estimate estimate = estimates.get(effect.feature());
      if (estimate != null) {
        row.addAll(
            List.of(
                FitTables.number(estimate.lower(), 4),
                FitTables.number(estimate.upper(), 4),
                FitTables.pValue(estimate.pValue())));
      }
      rows.add(row);
    }
    page.table(
        "The strongest features",
        effects.isEmpty()
            ? "Every coefficient is zero."
            : "The effect is what one standard deviation more of the feature adds to the margin;"
                + " the coefficient is for one unit more."
                + (inference == null || !inference.hasBaselines()
                    ? ""
                    : " A category is measured from the first of its column.")
                + (model.nonzeros() > LISTED
                    ? " These are "
                        + LISTED
                        + " of "
                        + model.nonzeros()
                        + "; --coefficients writes all."
                    : ""),
        columns,
        rows);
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
