package io.proxfit.workflow;

import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.block.Summary;
import io.proxfit.block.level.Grouping;
import io.proxfit.cluster.LevelShuffle;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.Baselines;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.effect.GroupCompletion;
import io.proxfit.data.encoding.effect.GroupTerm;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import io.proxfit.engine.BlockSet;
import io.proxfit.inference.Naming;
import io.proxfit.inference.StandardErrors;
import io.proxfit.local.Shipment;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.JoinedModel;
import io.proxfit.model.Learnt;
import io.proxfit.model.ModelCard;
import io.proxfit.model.StoredModel;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.DivergenceException;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.problem.SeparatingFeatures;
import io.proxfit.problem.StopReason;
import io.proxfit.report.FitFindings;
import io.proxfit.report.FitReport;
import io.proxfit.report.GroupFit;
import io.proxfit.report.GroupReport;
import io.proxfit.report.ResultTable;
import io.proxfit.selection.Analysis;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.Fitted;
import io.proxfit.training.Posterior;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An independent model for each value of a column. */
record GroupRun(
    StatedProblem stated, TrainingData data, TrainingRun.Wishes wishes, MessageSink voice) {

  /**
   * What is done for each group.
   *
   * @param completion null unless the models are to be stored
   */
  private record GroupTask(Fitter fitter, boolean penalised, @Nullable GroupCompletion completion)
      implements Serializable {
    GroupFit fit(int level, BlockSet rows) {
      Summary summary = rows.summary();
      List<Message> warnings = new ArrayList<>();
      GroupFit.Outcome outcome = null;
      try {
        outcome = outcome(rows, warnings);
      } catch (InvalidInputException refusal) {
        warnings.add(refusal.mention());
      } catch (DivergenceException diverged) {
        warnings.add(diverged.mention());
      } catch (ArithmeticException overflow) {
        warnings.add(
            Message.of("%s Look for extreme values in this group.", overflow.getMessage()));
      }
      return new GroupFit(
          level, summary.rows(), summary.weight(), rows.isDistributed(), outcome, warnings);
    }

    private GroupFit.Outcome outcome(BlockSet rows, List<Message> warnings) {
      int[] present = rows.summary().features().ids();
      Encoding encoding =
          penalised ? fitter.encoding() : Baselines.among(fitter.encoding(), present);
      Analysis found =
          new Fitter(fitter.problem(), fitter.settings(), encoding).fit(rows, null, round -> {});
      StandardErrors errors = StandardErrors.of(fitter.settings());
      if (errors != null) {
        // That a group lacks some categories is not worth a warning.
        Naming naming = Fitter.naming(encoding);
        IntPredicate silent =
            naming.baselines().or(feature -> Arrays.binarySearch(present, feature) < 0);
        found =
            found.withErrors(
                rows, errors, new Naming(naming.names(), silent, naming.ranks()), false);
      }
      Fit fit = found.fit();
      if (!fit.converged()) {
        warnings.add(fit.warning(encoding.featureNames()));
      }
      warnings.addAll(found.warnings());
      return new GroupFit.Outcome(
          fit.stopReason(),
          fit.last(),
          penalised || !fitter.settings().has(FORMULA)
              ? fit.model()
              : new Baselines(encoding).rebase(fit, present, fitter.problem().intercept()),
          completion == null ? null : completion.model(rows.summary(), fit),
          found.inference() == null ? List.of() : found.inference().table(),
          found.dispersion(),
          found.strengths());
    }
  }

  /** {@code name} is that of the rows, whose last term is that of the groups. */
  Trained of(String name, double loadSeconds) {
    long start = System.nanoTime();
    List<Term> terms = data.encoding().terms();
    Levels levels = ((GroupTerm) terms.get(terms.size() - 1)).levels();
    Encoding shared = data.encoding().with(List.copyOf(terms.subList(0, terms.size() - 1)));
    if (wishes.notes() != null) {
      JoinedModel.encoding(shared, levels, IntStream.range(0, levels.size()).toArray(), name);
    }
    Problem problem = stated.on(data, shared);
    Map<String, Census> censuses = new HashMap<>(data.censuses());
    censuses.keySet().retainAll(shared.levels().keySet());
    List<GroupFit> fits =
        fitAll(
            new GroupTask(
                new Fitter(problem, stated.settings(), shared),
                data.penalised(),
                wishes.notes() == null
                    ? null
                    : new GroupCompletion(shared, censuses, data.penalised())),
            levels);
    List<GroupFit> fitted = fits.stream().filter(fit -> fit.outcome() != null).toList();
    if (fitted.isEmpty()) {
      throw new InvalidInputException(
          "No group of {by} could be fitted. For %s: %s",
          RowFault.quoted(levels.name(fits.get(0).level())), fits.get(0).warnings().get(0));
    }
    Fit whole = together(fits, fitted, (System.nanoTime() - start) / 1e9);
    Map<String, @Nullable Object> summary =
        FitReport.summary(
            data.set(), ModelCard.nameOf(problem.loss()), whole, loadSeconds, whole.seconds());
    summary.put("features", shared.width());
    summary.put(
        "nonzeros", fitted.stream().mapToLong(fit -> outcome(fit).shown().nonzeros()).sum());
    summary.put("byColumn", levels.column().name());
    summary.put("groupCount", fits.size());
    summary.put("convergedGroups", fits.stream().filter(GroupFit::converged).count());
    GroupReport report = new GroupReport(levels, shared, data.labels(), fits, wishes.words());
    return new Trained(
        Analysis.of(new Fitted(problem, whole)),
        shared,
        data.labels(),
        whole.model(),
        summary,
        report.warnings(),
        wishes.notes() == null ? null : stored(problem, report, fitted, summary, name),
        findings(report, whole, report.page(name, ModelCard.nameOf(problem.loss()), summary)));
  }

  private static GroupFit.Outcome outcome(GroupFit fitted) {
    return requireNonNull(fitted.outcome());
  }

  /** In the order of their levels. One job fits all that a task can hold. */
  private List<GroupFit> fitAll(GroupTask task, Levels levels) {
    TrainingSet set = data.set();
    int width = task.fitter.encoding().width();
    Grouping grouping =
        Grouping.of(
            set.summary(),
            new int[] {width},
            levels.size(),
            Grouping.mostRows(set.summary()),
            set.blocks().context().defaultParallelism());
    int small = levels.size() - grouping.apart().cardinality();
    voice.say(
        "fitting %s in tasks, and %,d across the cluster",
        MessageSink.count(small, "group"), levels.size() - small);
    List<GroupFit> fits = new ArrayList<>();
    if (small > 0) {
      try (Shipment<GroupTask> sent = set.ship(task, 100L * width)) {
        fits.addAll(
            LevelShuffle.inTasks(
                "fitting groups", set, grouping, (level, rows) -> sent.value().fit(level, rows)));
      }
    }
    for (int level : grouping.apart().stream().toArray()) {
      try (TrainingSet rows = LevelShuffle.only(set, grouping, level)) {
        fits.add(task.fit(level, rows));
      }
    }
    fits.sort(Comparator.comparingInt(GroupFit::level));
    return fits;
  }

  /**
   * Its objective and its gap are the groups' weighted means, and its rounds the most that any
   * took.
   */
  private Fit together(List<GroupFit> fits, List<GroupFit> fitted, double seconds) {
    double weight = fitted.stream().mapToDouble(GroupFit::weight).sum();
    ToDoubleFunction<ToDoubleFunction<Round>> mean =
        figure ->
            fitted.stream()
                .mapToDouble(
                    fit -> fit.weight() / weight * figure.applyAsDouble(outcome(fit).last()))
                .sum();
    double gap = mean.applyAsDouble(last -> requireNonNullElse(last.dualityGap(), Double.NaN));
    int outputs = outcome(fitted.get(0)).shown().outputs();
    return new Fit(
        SolverKind.EMSO_NEWTON,
        new LinearModel(0, new int[0], new double[outputs][0], new double[outputs]),
        new double[0],
        fits.stream()
            .filter(fit -> !fit.converged())
            .map(fit -> fit.outcome() == null ? StopReason.STALLED : outcome(fit).stopReason())
            .findFirst()
            .orElse(StopReason.TOLERANCE),
        SeparatingFeatures.NONE,
        List.of(
            new Round(
                fitted.stream().mapToInt(fit -> outcome(fit).last().round()).max().orElseThrow(),
                fitted.stream().mapToLong(fit -> outcome(fit).last().examples()).sum(),
                seconds,
                mean.applyAsDouble(Round::objective),
                Double.isNaN(gap) ? null : gap)),
        seconds,
        Map.of());
  }

  private FitFindings findings(GroupReport report, Fit whole, String page) {
    Map<String, ResultTable> tables = new TreeMap<>();
    tables.put("history", ResultTable.ofHistory(whole.history()));
    tables.put(GroupReport.GROUPS, report.verdicts());
    tables.put("coefficients", report.coefficients(stated.settings().has(STANDARD_ERRORS)));
    if (!report.encoding().components().isEmpty()) {
      tables.put("strengths", report.strengths());
    }
    return new FitFindings(
        whole.stopReason().label(),
        report.warnings().stream().map(wishes.words()).toList(),
        Double.NaN,
        null,
        tables,
        page);
  }

  private StoredModel stored(
      Problem problem,
      GroupReport report,
      List<GroupFit> fitted,
      Map<String, @Nullable Object> summary,
      String name) {
    JoinedModel joined =
        JoinedModel.of(
            report.encoding(),
            report.levels(),
            fitted.stream().mapToInt(GroupFit::level).toArray(),
            fitted.stream().map(fit -> requireNonNull(outcome(fit).served())).toList(),
            name);
    Map<String, @Nullable Object> recorded = new LinkedHashMap<>(requireNonNull(wishes.notes()));
    recorded.putAll(stated.settings().recorded());
    RowLoss loss = problem.loss();
    if (DispersionSearch.isNeeded(problem)) {
      // Only the metrics depend on it, and they take one for all rows.
      double weight = fitted.stream().mapToDouble(GroupFit::weight).sum();
      loss =
          new PointwiseLoss(
              new NegativeBinomialLoss(
                  fitted.stream()
                      .mapToDouble(fit -> fit.weight() / weight * outcome(fit).dispersion())
                      .sum(),
                  true));
    }
    return new StoredModel(
        ModelCard.of(loss, data.labels(), recorded, summary, joined.encoding()),
        joined.model(),
        new Learnt(
            Posterior.none(joined.model()),
            Map.of(),
            null,
            problem.penalties().l2(),
            problem.penalties().l1(),
            data.penalised()));
  }
}
