package io.proxfit.python;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxfit.export.OnnxModel;
import io.proxfit.export.SqlQuery;
import io.proxfit.ml.ProxFormula;
import io.proxfit.model.StoredModel;
import io.proxfit.option.EstimatorWords;
import io.proxfit.report.FitFindings;
import io.proxfit.report.ResultTable;
import io.proxfit.storage.Storage;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;

/**
 * What Python asks of a formula's model. Spark Connect can carry no pipeline, so that travels as
 * its stages.
 */
public final class FormulaCall {
  private FormulaCall() {}

  /**
   * The answer to a request, as JSON: the {@code sql}, the {@code onnx} in Base64, or the {@code
   * coefficients}.
   *
   * @param model its path, or its packed form
   */
  public static String ask(SparkSession spark, String model, String request) {
    JsonNode asked = Call.parse(request);
    return EstimatorWords.during(
        EstimatorWords::ofFormula,
        () -> {
          StoredModel stored =
              StoredModel.load(
                  () -> spark, new Storage(spark.sparkContext().hadoopConfiguration(), ""), model);
          return Call.text(
              switch (asked.get("want").asText()) {
                case "sql" ->
                    SqlQuery.of(
                        stored,
                        asked.get("dialect").asText(),
                        asked.get("table").asText(),
                        List.of(FitFindings.JSON.convertValue(asked.get("keep"), String[].class)));
                case "onnx" -> OnnxModel.of(stored);
                default -> ResultTable.ofCoefficients(stored);
              });
        });
  }

  /**
   * A fit, whose reply describes each stage; or with {@code want}, a question about the model that
   * {@code update} names.
   */
  static Call run(ProxFormula estimator, Dataset<?> data, String request) {
    if (Call.parse(request).has("want")) {
      // A fit has to return some model.
      return new Call(
          List.of(new StringIndexerModel(new String[] {""})),
          "{\"answer\": "
              + ask(data.sparkSession(), estimator.getOrDefault(estimator.update()), request)
              + "}");
    }
    List<Model<?>> models = new ArrayList<>();
    ObjectNode reply = FitFindings.JSON.createObjectNode();
    ArrayNode stages = reply.putArray("stages");
    for (Transformer stage : estimator.fit(data).stages()) {
      ObjectNode params =
          stages
              .addObject()
              .put("class", stage.getClass().getName())
              .put("uid", stage.uid())
              .put("fitted", stage instanceof Model)
              .putObject("params");
      for (Param<?> each : stage.params()) {
        Param<Object> param = stage.getParam(each.name());
        if (stage.isSet(param)) {
          params.set(param.name(), Call.parse(param.jsonEncode(stage.getOrDefault(param))));
        }
      }
      if (stage instanceof Model<?> model) {
        models.add(model);
      }
    }
    return new Call(models, Call.text(reply));
  }
}
