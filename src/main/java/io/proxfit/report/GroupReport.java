package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;
import static java.util.Objects.requireNonNull;

import io.proxfit.Message;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.RowFault;
import io.proxfit.model.Coefficients;
import io.proxfit.problem.LinearModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.jspecify.annotations.Nullable;

/**
 * The tables and the page of a run with one model for each group.
 *
 * @param encoding that of each model
 * @param words those of the front end
 */
public record GroupReport(
    Levels levels,
    Encoding encoding,
    LabelCoding labels,
    List<GroupFit> fits,
    Function<Message, String> words) {
  /** The key of the verdicts among a fit's tables. */
  public static final String GROUPS = "groups";

  private static final int MOST_LINES = 200;

  private Stream<GroupFit> fitted() {
    return fits.stream().filter(fit -> fit.outcome() != null);
  }

  private static GroupFit.Outcome outcome(GroupFit fitted) {
    return requireNonNull(fitted.outcome());
  }

  /** A row for each group. */
  public ResultTable verdicts() {
    return ResultTable.of(
        "`group` STRING, rows BIGINT, converged BOOLEAN, stopReason STRING, rounds INT, objective"
            + " DOUBLE, dualityGap DOUBLE, nonzeros BIGINT, dispersion DOUBLE, distributed BOOLEAN,"
            + " warnings STRING",
        fits.stream(),
        fit -> {
          GroupFit.Outcome own = fit.outcome();
          return Arrays.asList(
              levels.name(fit.level()),
              fit.rows(),
              fit.converged(),
              fit.verdict(),
              own == null ? null : own.last().round(),
              own == null ? null : own.last().objective(),
              own == null ? null : own.last().dualityGap(),
              own == null ? null : own.shown().nonzeros(),
              own == null ? null : own.dispersion(),
              fit.distributed(),
              fit.warnings().stream().map(words).collect(Collectors.joining(" ")));
        });
  }

  private ResultTable joined(String first, Function<GroupFit.Outcome, ResultTable> table) {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    String schema = "";
    for (GroupFit fit : fitted().toList()) {
      ResultTable own = table.apply(outcome(fit));
      schema = own.schema();
      own.rows()
          .forEach(
              row ->
                  rows.add(
                      ListUtils.<@Nullable Object>union(List.of(levels.name(fit.level())), row)));
    }
    return new ResultTable(SqlText.identifier(first) + " STRING, " + schema, rows);
  }

  /** The lines of the file of coefficients, each after its group. */
  public ResultTable coefficients(boolean errors) {
    FeatureIndex index = new FeatureIndex(encoding);
    IntUnaryOperator ranks = index.ranks();
    return joined(
        levels.column().name(),
        own ->
            errors
                ? ResultTable.ofEstimates(own.estimates().stream(), index::name)
                : ResultTable.ofCoefficients(
                    own.shown(),
                    index::name,
                    ranks,
                    Coefficients.outputs(own.shown(), encoding, labels)));
  }

  /** For models with splines or random effects. */
  public ResultTable strengths() {
    return joined("group", own -> ResultTable.ofStrengths(requireNonNull(own.strengths())));
  }

  /** One for each verdict that is not convergence, and one for all other warnings. */
  public List<Message> warnings() {
    return fits.stream()
        .filter(fit -> !fit.warnings().isEmpty())
        .sorted(Comparator.comparing(GroupFit::converged))
        .collect(Collectors.groupingBy(GroupFit::verdict, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(
            some -> {
              GroupFit first = some.get(0);
              return Message.of(
                  "%,d of %s %s. The report's table of groups lists them. For %s: %s",
                  some.size(),
                  MessageSink.count(fits.size(), "group"),
                  first.converged()
                      ? "converged with a warning"
                      : first.outcome() == null
                          ? "could not be fitted, so that their rows get no prediction"
                          : "did not converge",
                  RowFault.quoted(levels.column().name() + "=" + levels.name(first.level())),
                  first.warnings().get(0));
            })
        .toList();
  }

  /** {@code data} names the rows. */
  public String page(String data, String loss, Map<String, @Nullable Object> summary) {
    long converged = fits.stream().filter(GroupFit::converged).count();
    Page page =
        new Page(
            "Proxfit: " + data,
            format(
                "A %s model of %s for each %s: %,d of %,d converged.",
                Words.ofLoss(loss),
                StringUtils.abbreviate(String.join(", ", encoding.labels()), "…", 80),
                levels.column().name(),
                converged,
                fits.size()),
            converged == fits.size(),
            (data + ". " + warnings().stream().map(words).collect(Collectors.joining(" ")))
                .strip());
    spread(page);
    page.table(
        "The groups",
        "Those that did not converge come first, and then the largest."
            + (fits.size() > MOST_LINES ? " The JSON report has all." : ""),
        List.of(levels.column().name(), "Rows", "Ended because", "Rounds", "Objective", "Fitted"),
        fits.stream()
            .sorted(Comparator.comparing(GroupFit::converged).thenComparing(fit -> -fit.rows()))
            .limit(MOST_LINES)
            .map(
                fit ->
                    List.of(
                        levels.name(fit.level()),
                        fit.rows(),
                        fit.outcome() == null
                            ? words.apply(fit.warnings().get(0))
                            : Words.ofValue("stopReason", fit.verdict()),
                        fit.outcome() == null ? "" : outcome(fit).last().round(),
                        fit.outcome() == null ? "" : outcome(fit).last().objective(),
                        fit.distributed() ? "across the cluster" : "in a task"))
            .toList());
    Pages.figures(page, "All groups together", summary);
    return page.text();
  }

  /** How each of the first output's coefficients varies between the groups that converged. */
  private void spread(Page page) {
    FeatureIndex index = new FeatureIndex(encoding);
    IntUnaryOperator ranks = index.ranks();
    SortedMap<Integer, DescriptiveStatistics> byFeature = new TreeMap<>();
    BiConsumer<Integer, Double> add =
        (feature, value) ->
            byFeature
                .computeIfAbsent(feature, unused -> new DescriptiveStatistics())
                .addValue(value);
    for (GroupFit fit : fits.stream().filter(GroupFit::converged).toList()) {
      LinearModel model = outcome(fit).shown();
      add.accept(-1, model.intercepts()[0]);
      IntStream.range(0, model.features().length)
          .filter(q -> model.values()[0][q] != 0)
          .forEach(q -> add.accept(model.features()[q], model.values()[0][q]));
    }
    page.table(
        "Coefficients across the groups",
        "Over the groups that converged, and in which the coefficient is not zero."
            + (byFeature.size() > MOST_LINES ? " These are the first " + MOST_LINES + "." : ""),
        List.of(
            "Feature", "Groups", "Least", "Lower quartile", "Median", "Upper quartile", "Greatest"),
        byFeature.entrySet().stream()
            .sorted(
                Comparator.comparingInt(
                    each -> each.getKey() < 0 ? -1 : ranks.applyAsInt(each.getKey())))
            .limit(MOST_LINES)
            .map(
                each ->
                    List.of(
                        each.getKey() < 0 ? "(intercept)" : index.name(each.getKey()),
                        each.getValue().getN(),
                        each.getValue().getMin(),
                        each.getValue().getPercentile(25),
                        each.getValue().getPercentile(50),
                        each.getValue().getPercentile(75),
                        each.getValue().getMax()))
            .toList());
  }
}
