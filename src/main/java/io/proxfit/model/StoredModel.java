package io.proxfit.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxfit.InvalidInputException;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.problem.LinearModel;
import io.proxfit.solver.mllib.MllibModels;
import io.proxfit.storage.Destination;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Json;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.ParquetRuntimeException;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A model as a folder: a stock Spark pipeline, with {@link ModelCard} and {@link PackedModel}
 * inside.
 *
 * @param learnt null for the formats before 4
 */
public record StoredModel(ModelCard card, LinearModel model, @Nullable Learnt learnt) {
  /** A name that begins so goes on with the packed model itself. */
  static final String IN_MEMORY = "proxfit-model:";

  private static final Pattern LINEAR = Pattern.compile("\\d+_\\w*(Regression|SVC)Model_\\d+");

  /**
   * Whoever loads a pipeline holds its {@link CardStage} too, at about 50 bytes for each feature.
   */
  private static final int MOST_IN_A_STAGE = 4_000_000;

  /** {@code findings} are those of the fit, as JSON; null leaves the pipeline without its card. */
  public void save(Destination destination, @Nullable String findings) {
    Storage storage = destination.storage();
    destination.writeFolder(
        folder -> {
          StockStage.writePipeline(
              storage,
              folder,
              stages(model.features().length <= MOST_IN_A_STAGE ? findings : null));
          try (OutputStream out = storage.create(new Path(folder, ModelCard.FILE))) {
            out.write(Json.pretty(card).getBytes(UTF_8));
          }
          try (OutputStream out = storage.create(new Path(folder, PackedModel.FILE))) {
            PackedModel.of(this).write(out);
          }
        });
  }

  /** The pipeline that {@link #save} writes. */
  public PipelineModel pipeline(String uid, String findings) {
    return StockStage.pipeline(uid, stages(findings));
  }

  private List<StockStage> stages(@Nullable String findings) {
    return Stream.concat(
            Stream.ofNullable(findings)
                .flatMap(
                    text -> new CardStage(text, PackedModel.of(this).text()).stages().stream()),
            new PipelineStages(card).around(model).stream())
        .toList();
  }

  /** How messages and settings name a model. */
  public static String shown(String name) {
    return name.startsWith(IN_MEMORY) ? "(a fitted PipelineModel)" : name;
  }

  /** Whether a name is that of one of Proxfit's models. */
  static boolean isAt(Storage storage, String name) throws IOException {
    return name.startsWith(IN_MEMORY)
        || hasCardFile(storage, name)
        || CardStage.saved(storage, storage.path(name)) != null;
  }

  private static boolean hasCardFile(Storage storage, String name) throws IOException {
    Path folder = storage.path(name);
    new Destination(storage, name, folder).recover();
    return storage.system(folder).exists(new Path(folder, ModelCard.FILE));
  }

  /**
   * Reads a model. Refuses other folders and newer formats. Only the formats before 4 need Spark.
   */
  public static StoredModel load(Supplier<SparkSession> spark, Storage storage, String name) {
    try {
      if (name.startsWith(IN_MEMORY)) {
        return unpacked(name.substring(IN_MEMORY.length()), shown(name));
      }
      Path folder = storage.path(name);
      if (!hasCardFile(storage, name)) {
        CardStage stage = CardStage.saved(storage, folder);
        if (stage == null) {
          throw new InvalidInputException(
              "%s is not a Proxfit model: %s. Give the folder that train {output} wrote, or a saved"
                  + " model of ProxFormula.",
              name,
              storage.system(folder).exists(folder)
                  ? "it has no " + ModelCard.FILE
                  : "there is no such folder");
        }
        return unpacked(stage.packed(), name);
      }
      ModelCard card = card(Json.read(storage, new Path(folder, ModelCard.FILE)), name);
      if (card.formatVersion() < 4) {
        return fromStages(spark.get(), storage, name, card);
      }
      try (InputStream in = storage.system(folder).open(new Path(folder, PackedModel.FILE))) {
        return PackedModel.read(in).with(card);
      }
    } catch (IOException | ParquetRuntimeException e) {
      throw damaged(shown(name), e);
    }
  }

  public static StoredModel unpack(CardStage stage) {
    try {
      return unpacked(stage.packed(), "The model");
    } catch (IOException e) {
      throw damaged("The model", e);
    }
  }

  private static StoredModel unpacked(String text, String name) throws IOException {
    PackedModel packed = PackedModel.read(text);
    return packed.with(card(packed.card(), name));
  }

  private static ModelCard card(JsonNode json, String name) throws IOException {
    int format = json.path("formatVersion").asInt();
    if (format > ModelCard.FORMAT) {
      throw new InvalidInputException(
          "%s has format version %d, from the newer Proxfit %s; this one reads up to version %d."
              + " Upgrade Proxfit.",
          name, format, json.path("proxfitVersion").asText(), ModelCard.FORMAT);
    }
    if (format < 1 || !Stream.of("loss", "labels", "encoding").allMatch(json::hasNonNull)) {
      throw new IOException("a part of " + ModelCard.FILE + " is missing");
    }
    if (format < 3) {
      Encoding encoding =
          Json.MAPPER.treeToValue(json.get("encoding"), ColumnEncoding.class).migrated();
      ((ObjectNode) json).set("encoding", Json.MAPPER.valueToTree(encoding));
    }
    return Json.MAPPER.treeToValue(json, ModelCard.class);
  }

  /** Refuses a name from which stock Spark could not load a model. */
  public static void requireLoadable(Storage storage, String name) {
    String path = storage.path(name).toUri().getPath();
    if (StringUtils.containsAny(
        path.substring(Math.max(0, path.length() - name.length())), ':', ',')) {
      throw new InvalidInputException(
          "{output} %s has a colon or a comma, and Spark cannot load a model from such a path."
              + " Choose a name without them.",
          name);
    }
  }

  /** With the coefficients in the data of its linear stages. */
  private static StoredModel fromStages(
      SparkSession spark, Storage storage, String name, ModelCard card) {
    Path stages = new Path(storage.path(name), "stages");
    List<Vector> outputs = new ArrayList<>();
    DoubleStream.Builder intercepts = DoubleStream.builder();
    LinearModel model = null;
    try {
      FileStatus[] folders =
          storage
              .system(stages)
              .listStatus(stages, path -> LINEAR.matcher(path.getName()).matches());
      Arrays.sort(folders);
      for (FileStatus folder : folders) {
        Row data =
            spark.read().parquet(InputFile.literal(new Path(folder.getPath(), "data"))).first();
        if (List.of(data.schema().fieldNames()).contains("coefficientMatrix")) {
          model =
              MllibModels.of(
                  data.<Matrix>getAs("coefficientMatrix"),
                  data.<Vector>getAs("interceptVector").toArray());
        } else {
          outputs.add(data.getAs("coefficients"));
          intercepts.add(data.<Double>getAs("intercept"));
        }
      }
      if (folders.length != card.encoding().labels().size()) {
        throw new IOException("a stage is missing");
      }
    } catch (Exception e) {
      throw damaged(name, e);
    }
    int width = card.encoding().width();
    return new StoredModel(
        card,
        (model != null ? model : MllibModels.of(outputs, intercepts.build().toArray()))
            .moved(width, feature -> feature < width ? feature : -1),
        null);
  }

  /** The coefficients of a linear model that MLlib saved, alone or in a pipeline. */
  static LinearModel ofMllib(Storage storage, String name) {
    Path folder = storage.path(name);
    String path = folder.toString().replaceAll("[\\\\*?\\[\\]{},]", "\\\\$0");
    Transformer model;
    try {
      String type =
          Json.read(
                  storage,
                  InputFile.find(storage, new Path(folder, "metadata").toString()).get(0).path())
              .path("class")
              .asText();
      model =
          switch (type.substring(type.lastIndexOf('.') + 1)) {
            case "LogisticRegressionModel" -> LogisticRegressionModel.load(path);
            case "LinearSVCModel" -> LinearSVCModel.load(path);
            case "LinearRegressionModel" -> LinearRegressionModel.load(path);
            case "GeneralizedLinearRegressionModel" -> GeneralizedLinearRegressionModel.load(path);
            default -> PipelineModel.load(path);
          };
    } catch (Exception e) {
      throw damaged(name, e);
    }
    return MllibModels.coefficientsOf(model);
  }

  private static InvalidInputException damaged(String name, Exception cause) {
    return new InvalidInputException(
        "%s is damaged, or is no linear model (%s). Copy the whole model again, or train it again.",
        name,
        org.apache.commons.lang3.StringUtils.abbreviate(
            org.apache.commons.lang3.exception.ExceptionUtils.getRootCauseMessage(cause)
                .lines()
                .findFirst()
                .orElse(""),
            200));
  }
}
