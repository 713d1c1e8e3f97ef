package io.proxfit.workflow;

import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.SolverOptions.UPDATE;
import static io.proxfit.option.SolverOptions.WARM_START;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.Message;
import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.inference.JointErrors;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.Learnt;
import io.proxfit.model.ModelCard;
import io.proxfit.model.StoredModel;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Penalties;
import io.proxfit.report.FitFindings;
import io.proxfit.report.FitPage;
import io.proxfit.report.FitReport;
import io.proxfit.report.Workload;
import io.proxfit.report.term.Breakdown;
import io.proxfit.selection.Analysis;
import io.proxfit.training.ModelOnRows;
import io.proxfit.training.Posterior;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The steps after a fit. Each says that it begins, and their time counts as the fit's. */
record Aftermath(
    Settings settings, TrainingData data, TrainingRun.Wishes wishes, MessageSink voice) {
  /** {@code name} is that of the rows, and {@code prior} that of an update. */
  Trained of(
      Analysis fitted,
      @Nullable Posterior prior,
      String name,
      double loadSeconds,
      double solverSeconds,
      Workload.Split split) {
    long start = System.nanoTime();
    Encoding encoding = data.encoding();
    FeatureIndex index = new FeatureIndex(encoding);
    StandardErrors errors = StandardErrors.of(settings);
    Map<String, @Nullable Object> notes = wishes.notes();
    if (errors != null && fitted.inference() == null) {
      voice.line("computing standard errors");
    }
    Analysis found =
        fitted.withErrors(
            data.set(), errors, Fitter.naming(encoding), notes != null || wishes.terms());
    Fit fit = found.fit();
    RowLoss loss = found.problem().loss();
    // A formula has R's contrasts. The options give every category a line, as scripts may expect.
    LinearModel shown = settings.has(FORMULA) ? data.fromBaselines(fit) : fit.model();
    // A plain least-squares fit should not pay for passes whose figure nobody sees.
    Map<String, @Nullable Object> findings =
        FitReport.findings(
            data.set(),
            found,
            prior == null && (wishes.dispersion() || loss.labels() != LabelKind.REAL));
    Posterior posterior = Posterior.none(shown);
    Breakdown breakdown = null;
    boolean byTerm = wishes.terms() || (notes != null && encoding.indexBase() == null);
    if (notes != null || byTerm) {
      try (ModelOnRows rows = new ModelOnRows(data.set(), found.problem(), fit.model())) {
        if (notes != null && !loss.hasCorner() && found.strengths() == null) {
          voice.line("measuring the curvature, for later updates");
          posterior = requireNonNullElse(prior, posterior).after(rows, found.problem(), shown);
        }
        if (byTerm) {
          voice.line("summing the rows by term");
          breakdown = Breakdown.of(data, found, rows);
        }
      }
    }
    double later = (System.nanoTime() - start) / 1e9;
    Map<String, @Nullable Object> summary =
        FitReport.summary(
            data.set(), ModelCard.nameOf(loss), fit, loadSeconds, solverSeconds + later);
    summary.put("nonzeros", shown.nonzeros());
    summary.put("analysisSeconds", later);
    summary.putAll(findings);
    List<Message> warnings =
        Stream.concat(
                Stream.of(fit.warning(index::name)).filter(unused -> !fit.converged()),
                found.warnings().stream())
            .toList();
    List<String> worded = warnings.stream().map(wishes.words()).toList();
    return new Trained(
        found,
        encoding,
        data.labels(),
        shown,
        summary,
        warnings,
        notes == null ? null : stored(found, posterior, notes, summary),
        breakdown == null
            ? null
            : FitFindings.of(found, worded, index::name)
                .with(
                    breakdown,
                    loss.link(),
                    new FitPage(data, found, breakdown).text(name, worded, split, summary)));
  }

  private StoredModel stored(
      Analysis found,
      Posterior posterior,
      Map<String, @Nullable Object> notes,
      Map<String, @Nullable Object> summary) {
    Map<String, @Nullable Object> recorded = new LinkedHashMap<>(notes);
    recorded.putAll(settings.recorded());
    Stream.of(UPDATE, WARM_START)
        .filter(settings::has)
        .forEach(option -> recorded.put(option.key(), StoredModel.shown(settings.value(option))));
    Encoding served = data.encoding().served();
    IntUnaryOperator places = served.placesOf(data.encoding());
    Map<String, Census.Kept> censuses = new TreeMap<>();
    data.encoding()
        .levels()
        .forEach(
            (column, levels) ->
                censuses.put(column, requireNonNull(data.censuses().get(column)).kept(levels)));
    JointErrors joint = found.inference() == null ? null : found.inference().joint();
    Penalties penalties =
        found.path() == null ? found.problem().penalties() : found.path().best().penalties();
    return new StoredModel(
        ModelCard.of(found.problem().loss(), data.labels(), recorded, summary, served),
        data.served(found.fit(), posterior.model()),
        new Learnt(
            posterior.moved(served.width(), places),
            censuses,
            joint == null ? null : joint.moved(places),
            penalties.l2(),
            penalties.l1(),
            data.penalised()));
  }
}
