package io.proxfit.ml;

import io.proxfit.InvalidInputException;
import io.proxfit.inference.Estimate;
import io.proxfit.inference.Inference;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import io.proxfit.selection.Analysis;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What Proxfit knows of a fit beyond MLlib's summary. Like that, it is not saved with the model.
 */
public final class ProxSummary {
  private static final Map<Transformer, ProxSummary> SUMMARIES =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final StopReason reason;
  private final List<Round> history;
  private final List<String> warnings;

  private final @Nullable Figures figures;
  private final double dispersion;

  /** What standard errors bring, with the names of the features. */
  private record Figures(Inference inference, List<Row> table) {}

  private ProxSummary(
      StopReason reason,
      List<Round> history,
      List<String> warnings,
      @Nullable Figures figures,
      double dispersion) {
    this.reason = reason;
    this.history = history;
    this.warnings = List.copyOf(warnings);
    this.figures = figures;
    this.dispersion = dispersion;
  }

  static void attach(
      Transformer model, Analysis found, List<String> warnings, IntFunction<String> names) {
    Inference inference = found.inference();
    Figures figures =
        inference == null
            ? null
            : new Figures(
                inference,
                inference.table().stream()
                    .map(line -> RowFactory.create(line.cells(names).toArray()))
                    .toList());
    double dispersion =
        inference != null
            ? inference.dispersion()
            : found.problem().loss().family() instanceof NegativeBinomialLoss counts
                ? counts.dispersion()
                : Double.NaN;
    SUMMARIES.put(
        model,
        new ProxSummary(
            found.fit().stopReason(), found.fit().history(), warnings, figures, dispersion));
  }

  /** For a model from MLlib's own solver, which does not tell its objective. */
  static void attach(Transformer model, StopReason reason, int rounds, List<String> warnings) {
    SUMMARIES.put(
        model,
        new ProxSummary(
            reason,
            List.of(new Round(rounds, 0, 0, Double.NaN, null)),
            warnings,
            null,
            Double.NaN));
  }

  /** The summary of a model that one of Proxfit's estimators returned. */
  public static ProxSummary of(Transformer model) {
    ProxSummary summary = SUMMARIES.get(model);
    if (summary == null) {
      throw new InvalidInputException(
          "%s has no Proxfit summary: it is a copy, was loaded, or was fitted by MLlib. Pass the"
              + " model that fit returned.",
          model.uid());
    }
    return summary;
  }

  /** Whether the tolerance was met. Where there is a duality gap, that is a proof. */
  public boolean converged() {
    return reason == StopReason.TOLERANCE;
  }

  /** Why the fit ended, as the command's report says it. */
  public String stopReason() {
    return reason.label();
  }

  public int rounds() {
    return last().round();
  }

  public double objective() {
    return last().objective();
  }

  /** The most by which the objective exceeds the optimum; null if the problem has no gap. */
  public @Nullable Double dualityGap() {
    return last().dualityGap();
  }

  /** What the fit logged as warnings. If it did not converge, the first says so. */
  public List<String> warnings() {
    return warnings;
  }

  /** The columns round, examples, seconds, objective and dualityGap. */
  public Dataset<Row> history(SparkSession spark) {
    return spark.createDataFrame(
        history.stream()
            .map(
                round ->
                    RowFactory.create(
                        round.round(),
                        round.examples(),
                        round.seconds(),
                        round.objective(),
                        round.dualityGap()))
            .toList(),
        StructType.fromDDL(
            "round INT, examples BIGINT, seconds DOUBLE, objective DOUBLE, dualityGap DOUBLE"));
  }

  /**
   * Whether {@code standardErrors} was set, which the table of coefficients and its figures need.
   */
  public boolean hasStandardErrors() {
    return figures != null;
  }

  /**
   * The columns feature, coefficient, std_error, statistic, p_value, lower and upper (95%). Any
   * intercept comes first. Aliased features have no row, and a figure that does not exist is null.
   */
  public Dataset<Row> coefficients(SparkSession spark) {
    return spark.createDataFrame(
        figures().table,
        StructType.fromDDL(
            "feature STRING, "
                + Estimate.COLUMNS.stream()
                    .skip(1)
                    .map(name -> name + " DOUBLE")
                    .collect(Collectors.joining(", "))));
  }

  public double deviance() {
    return figures().inference.deviance();
  }

  /** That of the intercept alone. */
  public double nullDeviance() {
    return figures().inference.nullDeviance();
  }

  /** As R counts it; NaN for a family without a known density. */
  public double aic() {
    return figures().inference.aic();
  }

  /** The features that are constant, or a combination of earlier ones. */
  public List<String> aliased() {
    return figures().inference.aliased();
  }

  /**
   * The negative binomial's α; or with standard errors, Pearson's φ where the family has one; or
   * NaN.
   */
  public double dispersion() {
    return dispersion;
  }

  private Figures figures() {
    if (figures == null) {
      throw new InvalidInputException(
          "This model was fitted without standard errors. Set standardErrors to model, robust or"
              + " cluster:COLUMN, and fit again.");
    }
    return figures;
  }

  private Round last() {
    return history.get(history.size() - 1);
  }
}
