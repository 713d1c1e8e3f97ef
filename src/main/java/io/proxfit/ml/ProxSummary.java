package io.proxfit.ml;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.model.CardStage;
import io.proxfit.model.StoredModel;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.report.FitFindings;
import io.proxfit.report.ResultTable;
import io.proxfit.selection.Analysis;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.IntFunction;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * What Proxfit knows of a fit. That of {@link ProxFormula} or of the command is saved with its
 * pipeline. That of another estimator is not, as MLlib's summary is not.
 */
public final class ProxSummary {
  private static final Map<Transformer, ProxSummary> SUMMARIES =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final FitFindings findings;
  private final @Nullable CardStage card;

  private ProxSummary(FitFindings findings, @Nullable CardStage card) {
    this.findings = findings;
    this.card = card;
  }

  static void attach(
      Transformer model, Analysis found, List<String> warnings, IntFunction<String> names) {
    SUMMARIES.put(model, new ProxSummary(FitFindings.of(found, warnings, names), null));
  }

  /** For a model from MLlib's own solver, which does not tell its objective. */
  static void attach(Transformer model, StopReason reason, int rounds, List<String> warnings) {
    ResultTable history = ResultTable.ofHistory(List.of(new Round(rounds, 0, 0, Double.NaN, null)));
    SUMMARIES.put(
        model,
        new ProxSummary(
            new FitFindings(
                reason.label(),
                List.copyOf(warnings),
                Double.NaN,
                null,
                Map.of("history", history),
                null),
            null));
  }

  /**
   * The summary of a model that one of Proxfit's estimators returned, or of a pipeline of
   * ProxFormula or the command.
   */
  public static ProxSummary of(Transformer model) {
    CardStage card = CardStage.in(model);
    ProxSummary summary =
        card != null
            ? new ProxSummary(FitFindings.read(card.findings()), card)
            : SUMMARIES.get(model);
    if (summary == null) {
      throw new InvalidInputException(
          "%s has no Proxfit summary: it is a copy, was loaded, or was fitted by MLlib. Pass the"
              + " model that fit returned.",
          model.uid());
    }
    return summary;
  }

  static CardStage card(PipelineModel model) {
    CardStage card = CardStage.in(model);
    if (card == null) {
      throw new InvalidInputException(
          "%s is no model of ProxFormula, or one that the command saved in an earlier format. Use"
              + " the command on its folder, or train it again.",
          model.uid());
    }
    return card;
  }

  static StoredModel stored(PipelineModel model) {
    return StoredModel.unpack(card(model));
  }

  /** All of it as JSON, for the Python package. */
  public String toJson() {
    return findings.text();
  }

  /** Whether the tolerance was met. Where there is a duality gap, that is a proof. */
  public boolean converged() {
    return findings.stopReason().equals(StopReason.TOLERANCE.label());
  }

  /** Why the fit ended, as the command's report says it. */
  public String stopReason() {
    return findings.stopReason();
  }

  public int rounds() {
    return (Integer) requireNonNull(last("round"));
  }

  public double objective() {
    return (Double) requireNonNull(last("objective"));
  }

  /** The most by which the objective exceeds the optimum; null if the problem has no gap. */
  public @Nullable Double dualityGap() {
    return (Double) last("dualityGap");
  }

  /** What the fit logged as warnings. If it did not converge, the first says so. */
  public List<String> warnings() {
    return findings.warnings();
  }

  /** The columns round, examples, seconds, objective and dualityGap. */
  public Dataset<Row> history(SparkSession spark) {
    return table("history").frame(spark);
  }

  /**
   * Whether {@code standardErrors} was set, which the table of coefficients and its figures need.
   */
  public boolean hasStandardErrors() {
    return findings.errors() != null;
  }

  /**
   * The columns feature, coefficient, std_error, statistic, p_value, lower and upper (95%). Any
   * intercept comes first. Aliased features have no row, and a figure that does not exist is null.
   * Without standard errors, a formula's model has the feature and a column for each output. Under
   * {@code byCol}, that column comes first.
   */
  public Dataset<Row> coefficients(SparkSession spark) {
    if (!findings.tables().containsKey("coefficients")) {
      if (card != null) {
        return ResultTable.ofCoefficients(StoredModel.unpack(card)).frame(spark);
      }
      errors();
    }
    return table("coefficients").frame(spark);
  }

  /** A row for each term of a formula, with its baseline and its test. */
  public Dataset<Row> terms(SparkSession spark) {
    return table("terms").frame(spark);
  }

  /**
   * A row for each level of each term, with its effect, its interval, and the totals of its rows.
   */
  public Dataset<Row> effects(SparkSession spark) {
    return table("effects").frame(spark);
  }

  /**
   * A row for each spline and random effect, with its variance and its effective degrees of
   * freedom.
   */
  public Dataset<Row> strengths(SparkSession spark) {
    return table("strengths").frame(spark);
  }

  /** Points on each spline's curve, with its 95% band. */
  public Dataset<Row> curves(SparkSession spark) {
    return table("curves").frame(spark);
  }

  /** Under {@code byCol}, a row for each group with its verdict. */
  public Dataset<Row> groups(SparkSession spark) {
    return table("groups").frame(spark);
  }

  /** A row for each strength of the path that the model was chosen from. */
  public Dataset<Row> path(SparkSession spark) {
    return table("path").frame(spark);
  }

  /** The report of a formula's model, as one self-contained page. */
  public String html() {
    if (findings.page() == null) {
      table("terms");
    }
    return requireNonNull(findings.page());
  }

  public double deviance() {
    return errors().deviance();
  }

  /** That of the intercept alone. */
  public double nullDeviance() {
    return errors().nullDeviance();
  }

  /** As R counts it; NaN for a family without a known density. */
  public double aic() {
    return errors().aic();
  }

  /** The features that are constant, or a combination of earlier ones. */
  public List<String> aliased() {
    return errors().aliased();
  }

  /**
   * The negative binomial's α; or with standard errors, Pearson's φ where the family has one; or
   * NaN.
   */
  public double dispersion() {
    return findings.dispersion();
  }

  private FitFindings.Errors errors() {
    FitFindings.Errors errors = findings.errors();
    if (errors == null) {
      throw new InvalidInputException(
          "This model was fitted without standard errors. Set standardErrors to model, robust or"
              + " cluster:COLUMN, and fit again.");
    }
    return errors;
  }

  private ResultTable table(String name) {
    ResultTable table = findings.tables().get(name);
    if (table == null) {
      throw new InvalidInputException(
          "This model has no %s. Fit %s.",
          name,
          switch (name) {
            case "path" -> "one, with fitPath or ProxFormula's path";
            case "groups" -> "ProxFormula with byCol";
            case "strengths" -> "a formula with s(a) or (1 | g)";
            case "curves" -> "a formula with s(a), without byCol";
            default -> "raw columns with ProxFormula" + (card == null ? "" : ", without byCol");
          });
    }
    return table;
  }

  private @Nullable Object last(String column) {
    List<Map<String, @Nullable Object>> history = table("history").objects();
    return history.get(history.size() - 1).get(column);
  }
}
