package io.proxfit.python;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.proxfit.internals.MllibInternals;
import io.proxfit.internals.NegativeBinomialModel;
import io.proxfit.ml.Grid;
import io.proxfit.ml.ProxFormula;
import io.proxfit.ml.ProxGeneralizedLinearRegression;
import io.proxfit.ml.ProxLinearRegression;
import io.proxfit.ml.ProxLinearSVC;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxPath;
import io.proxfit.ml.ProxPoissonRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.report.FitFindings;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.sql.Dataset;

/**
 * A call of an estimator that Python asked for.
 *
 * @param reply JSON: {@code summaries} with one for each model, and for a path {@code best}
 */
public record Call(List<Model<?>> models, String reply) {
  private static final ObjectMapper JSON = FitFindings.JSON;

  /**
   * Runs a request, which is a JSON object: with {@code count} and {@code folds} for a path, with
   * {@code labelCols} for several targets, and otherwise for a plain fit.
   */
  public static Call run(Estimator<?> estimator, Dataset<?> data, String request) {
    if (estimator instanceof ProxFormula formula) {
      return FormulaCall.run(formula, data, request);
    }
    JsonNode asked = parse(request);
    ObjectNode reply = JSON.createObjectNode();
    List<Model<?>> models = new ArrayList<>();
    if (asked.has("count")) {
      ProxPath<? extends Model<?>> path =
          path(estimator, data, asked.get("count").asInt(), asked.get("folds").asInt());
      models.addAll(path.models());
      reply.put("best", models.indexOf(path.bestModel()));
    } else if (asked.has("labelCols")) {
      String[] labels = JSON.convertValue(asked.get("labelCols"), String[].class);
      models.addAll(((ProxLinearRegression) estimator).fitTargets(data, labels));
    } else {
      models.add(estimator.fit(data));
    }
    return of(models, reply);
  }

  /** Fits some estimators as a {@link Grid}. */
  public static Call grid(List<Estimator<?>> estimators, Dataset<?> data) {
    return of(new ArrayList<>(Grid.fit(estimators, data)), JSON.createObjectNode());
  }

  private static Call of(List<Model<?>> models, ObjectNode reply) {
    ArrayNode summaries = reply.putArray("summaries");
    for (Model<?> model : models) {
      summaries
          .addObject()
          .putRawValue("findings", new RawValue(ProxSummary.of(model).toJson()))
          .put("uid", model.uid())
          .put("labelCol", (String) model.getOrDefault(model.getParam("labelCol")))
          .put("predictionCol", (String) model.getOrDefault(model.getParam("predictionCol")))
          .put("hasSummary", MllibInternals.hasSummary(model))
          .put("negativeBinomial", model instanceof NegativeBinomialModel);
    }
    // A Connect server can reload only stock classes, so Python refuses evaluate itself.
    models.replaceAll(
        model -> model instanceof NegativeBinomialModel counts ? counts.stock() : model);
    return new Call(models, text(reply));
  }

  static String text(Object value) {
    try {
      return JSON.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static JsonNode parse(String request) {
    try {
      return JSON.readTree(request);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ProxPath<? extends Model<?>> path(
      Estimator<?> estimator, Dataset<?> data, int count, int folds) {
    if (estimator instanceof ProxLogisticRegression logistic) {
      return logistic.fitPath(data, count, folds);
    }
    if (estimator instanceof ProxLinearRegression linear) {
      return linear.fitPath(data, count, folds);
    }
    if (estimator instanceof ProxLinearSVC svc) {
      return svc.fitPath(data, count, folds);
    }
    if (estimator instanceof ProxGeneralizedLinearRegression generalized) {
      return generalized.fitPath(data, count, folds);
    }
    return ((ProxPoissonRegression) estimator).fitPath(data, count, folds);
  }
}
