package io.proxfit.report;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.proxfit.inference.Inference;
import io.proxfit.loss.Link;
import io.proxfit.report.term.Breakdown;
import io.proxfit.selection.Analysis;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What an estimator's user can ask of a fit. Python reads it as JSON, and a table's model stores it
 * so.
 *
 * @param dispersion NaN if there is none
 * @param errors null without standard errors
 * @param tables history; and where they exist, coefficients with standard errors, path, terms,
 *     effects, strengths, curves and groups
 * @param page the HTML report of a table's model
 */
public record FitFindings(
    String stopReason,
    List<String> warnings,
    double dispersion,
    @Nullable Errors errors,
    Map<String, ResultTable> tables,
    @Nullable String page) {
  /** Python reads NaN and Infinity as numbers. */
  public static final ObjectMapper JSON =
      JsonMapper.builder()
          .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  /** The figures that standard errors bring. */
  public record Errors(double deviance, double nullDeviance, double aic, List<String> aliased) {}

  public static FitFindings of(Analysis found, List<String> warnings, IntFunction<String> names) {
    Inference inference = found.inference();
    Map<String, ResultTable> tables =
        new TreeMap<>(Map.of("history", ResultTable.ofHistory(found.fit().history())));
    if (inference != null) {
      tables.put("coefficients", ResultTable.ofEstimates(inference.table().stream(), names));
    }
    if (found.strengths() != null) {
      tables.put("strengths", ResultTable.ofStrengths(found.strengths()));
    }
    if (found.path() != null) {
      tables.put("path", ResultTable.ofPath(found.path()));
    }
    return new FitFindings(
        found.fit().stopReason().label(),
        List.copyOf(warnings),
        found.dispersion(),
        inference == null
            ? null
            : new Errors(
                inference.deviance(),
                inference.nullDeviance(),
                inference.aic(),
                inference.aliased()),
        tables,
        null);
  }

  /** With the report of a table's model. */
  public FitFindings with(Breakdown breakdown, Link link, String html) {
    Map<String, ResultTable> more = new TreeMap<>(tables);
    more.put("terms", ResultTable.ofTerms(breakdown.terms()));
    more.put("effects", ResultTable.ofEffects(breakdown.terms(), link));
    if (breakdown.terms().stream().anyMatch(term -> !term.curve().isEmpty())) {
      more.put("curves", ResultTable.ofCurves(breakdown.terms()));
    }
    return new FitFindings(stopReason, warnings, dispersion, errors, more, html);
  }

  public String text() {
    try {
      return JSON.writeValueAsString(this);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static FitFindings read(String text) {
    try {
      return JSON.readValue(text, FitFindings.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
