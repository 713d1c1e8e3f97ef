package io.proxfit.model;

import static java.util.Objects.requireNonNull;

import io.proxfit.data.encoding.effect.GroupTerm;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.loss.Link;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.LinearModel;
import io.proxfit.solver.mllib.MllibModels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionModel;

/** A model's encoding and coefficients as stock Spark stages. */
record PipelineStages(ModelCard card) {
  private static final String CLASS = "proxfit_class";
  private static final String DRAFT = "proxfit_draft_";

  /** Where a group may have no model, an output is first made under another name. */
  private String drafted(String output, List<String> outputs) {
    if (GroupTerm.in(card.encoding()) == null || output.equals(CLASS)) {
      return output;
    }
    if (!outputs.contains(output)) {
      outputs.add(output);
    }
    return DRAFT + outputs.indexOf(output);
  }

  List<StockStage> around(LinearModel model) {
    List<StockStage> stages = new ArrayList<>();
    List<String> drafts = new ArrayList<>();
    boolean table = card.encoding().indexBase() == null;
    if (table) {
      stages.addAll(PipelineTarget.stages(card.encoding()));
    }
    LinearModel assembled =
        table && PipelineTarget.hasOffset(card.encoding()) ? withOffset(model) : model;
    LabelCoding labels = card.labels();
    boolean coded =
        labels.text()
            || !Arrays.equals(
                labels.values(),
                IntStream.range(0, labels.classes().size()).asDoubleStream().toArray());
    for (int k = 0; k < (labels.classes().isEmpty() ? model.outputs() : 1); k++) {
      String prediction =
          coded
              ? CLASS
              : model.outputs() > 1 && labels.classes().isEmpty()
                  ? "prediction_" + card.encoding().labels().get(k)
                  : "prediction";
      boolean byProbability =
          card.rowLoss().link() == Link.PROBIT || card.rowLoss().link() == Link.CLOGLOG;
      Map<String, Object> params = new HashMap<>();
      params.put("featuresCol", table ? PipelineTarget.FEATURES : "features");
      params.put("predictionCol", drafted(byProbability ? "probability" : prediction, drafts));
      Link link = card.rowLoss().link();
      if (GroupTerm.in(card.encoding()) != null && (link == Link.LOGIT || link == Link.SIGN)) {
        params.put("rawPredictionCol", drafted("rawPrediction", drafts));
        if (link == Link.LOGIT) {
          params.put("probabilityCol", drafted("probability", drafts));
        }
      }
      stages.add(linear(assembled, k, params));
      if (byProbability) {
        stages.add(
            StockStage.sql(
                List.of(
                    "IF("
                        + drafted("probability", drafts)
                        + " > 0.5D, 1D, 0D) AS "
                        + drafted(prediction, drafts))));
      }
    }
    if (labels.text()) {
      stages.add(
          new StockStage(
              IndexToString.class,
              Map.of(
                  "inputCol",
                  CLASS,
                  "outputCol",
                  drafted("prediction", drafts),
                  "labels",
                  labels.classes()),
              List.of()));
    } else if (coded) {
      String values =
          Arrays.stream(labels.values())
              .mapToObj(value -> value + "D")
              .collect(Collectors.joining(", "));
      stages.add(
          StockStage.sql(
              List.of(
                  "array("
                      + values
                      + ")[CAST("
                      + CLASS
                      + " AS INT)] AS "
                      + drafted("prediction", drafts))));
    }
    if (!drafts.isEmpty()) {
      stages.add(
          StockStage.sql(
              drafts.stream()
                  .map(
                      output ->
                          "IF(%s, %s, NULL) AS %s"
                              .formatted(
                                  PipelineTarget.KNOWN,
                                  DRAFT + drafts.indexOf(output),
                                  SqlText.identifier(output)))
                  .toList()));
    }
    return stages;
  }

  private StockStage linear(LinearModel model, int output, Map<String, Object> params) {
    ParquetRow.Field intercept = new ParquetRow.Field("intercept", model.intercepts()[output]);
    ParquetRow.Field coefficients =
        new ParquetRow.Field("coefficients", MllibModels.vector(model, output));
    return switch (card.rowLoss().link()) {
      case LOGIT ->
          new StockStage(
              LogisticRegressionModel.class,
              params,
              List.of(
                  new ParquetRow.Field("numClasses", card.labels().classes().size()),
                  new ParquetRow.Field("numFeatures", model.width()),
                  new ParquetRow.Field("interceptVector", Vectors.dense(model.intercepts())),
                  new ParquetRow.Field("coefficientMatrix", MllibModels.matrix(model)),
                  new ParquetRow.Field("isMultinomial", model.outputs() > 1)));
      case SIGN -> new StockStage(LinearSVCModel.class, params, List.of(coefficients, intercept));
      case IDENTITY ->
          new StockStage(
              LinearRegressionModel.class,
              params,
              List.of(intercept, coefficients, new ParquetRow.Field("scale", 1.0)));
      case POWER -> throw new IllegalStateException("No model is stored with a power link.");
      case LOG, PROBIT, CLOGLOG -> {
        params.putAll(familyAndLink());
        yield new StockStage(
            GeneralizedLinearRegressionModel.class, params, List.of(intercept, coefficients));
      }
    };
  }

  /** MLlib has no negative binomial family, but Poisson's predicts the same mean. */
  private Map<String, Object> familyAndLink() {
    RowLoss loss = card.rowLoss();
    if (loss.classifies()) {
      return Map.of("family", "binomial", "link", loss.link().name().toLowerCase(Locale.ROOT));
    }
    double power = requireNonNull(loss.family()).variancePower();
    return power == 2
        ? Map.of("family", "gamma", "link", "log")
        : power > 1
            ? Map.of("family", "tweedie", "variancePower", power, "linkPower", 0.0)
            : Map.of("family", "poisson");
  }

  /** The offset is one more feature, whose coefficient is 1. */
  private static LinearModel withOffset(LinearModel model) {
    int[] features =
        IntStream.concat(Arrays.stream(model.features()), IntStream.of(model.width())).toArray();
    double[][] values =
        Arrays.stream(model.values())
            .map(output -> DoubleStream.concat(Arrays.stream(output), DoubleStream.of(1)).toArray())
            .toArray(double[][]::new);
    return new LinearModel(model.width() + 1, features, values, model.intercepts());
  }
}
