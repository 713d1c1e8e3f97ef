package io.proxfit.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.internals.MllibInternals;
import io.proxfit.storage.Json;
import io.proxfit.storage.Storage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.SQLTransformer;
import org.apache.spark.ml.param.Param;

/**
 * One stock stage of a pipeline, in the layout that Spark 3.5 saves and later versions read. The
 * driver writes it, where MLlib's writers would start Spark SQL and have executors write the files.
 *
 * @param data the stage's one row of data, if it has any
 */
record StockStage(
    Class<? extends Transformer> type, Map<String, Object> params, List<ParquetRow.Field> data) {
  /** The stage that adds these columns. */
  static StockStage sql(List<String> columns) {
    return new StockStage(
        SQLTransformer.class,
        Map.of("statement", "SELECT *, " + String.join(", ", columns) + " FROM __THIS__"),
        List.of());
  }

  static void writePipeline(Storage storage, Path folder, List<StockStage> stages)
      throws IOException {
    List<String> uids = new ArrayList<>();
    String digits = "%0" + Integer.toString(stages.size()).length() + "d_%s";
    for (StockStage stage : stages) {
      String uid = stage.uid(uids.size());
      stage.write(
          storage,
          new Path(folder, "stages/" + String.format(Locale.ROOT, digits, uids.size(), uid)),
          uid);
      uids.add(uid);
    }
    new StockStage(PipelineModel.class, Map.of("stageUids", uids), List.of())
        .write(storage, folder, "proxfit");
  }

  private String uid(int place) {
    return List.of(CardStage.UID).equals(params.get("outputCols"))
        ? CardStage.UID
        : type.getSimpleName() + "_" + place;
  }

  /** The pipeline that Spark would load from those files. */
  static PipelineModel pipeline(String uid, List<StockStage> stages) {
    return MllibInternals.pipelineModel(
        uid,
        IntStream.range(0, stages.size())
            .mapToObj(place -> stages.get(place).transformer(place))
            .toList());
  }

  private Transformer transformer(int place) {
    String uid = uid(place);
    Map<String, Object> row =
        data.stream().collect(Collectors.toMap(ParquetRow.Field::name, ParquetRow.Field::value));
    Transformer stage = MllibInternals.stage(type, uid, row);
    params.forEach(
        (name, value) -> {
          Param<Object> param = stage.getParam(name);
          stage.set(param, param.jsonDecode(Json.MAPPER.valueToTree(value).toString()));
        });
    return stage;
  }

  private void write(Storage storage, Path folder, String uid) throws IOException {
    Map<String, Object> metadata =
        new TreeMap<>(
            Map.of(
                "class",
                type.getName(),
                "timestamp",
                System.currentTimeMillis(),
                "sparkVersion",
                "3.5.0",
                "uid",
                uid,
                "paramMap",
                new TreeMap<>(params),
                "defaultParamMap",
                Map.of()));
    try (OutputStream out = storage.create(new Path(folder, "metadata/part-00000"))) {
      out.write((Json.MAPPER.writeValueAsString(metadata) + "\n").getBytes(UTF_8));
    }
    if (!data.isEmpty()) {
      try (OutputStream out = storage.create(new Path(folder, "data/part-00000.parquet"))) {
        new ParquetRow(data).write(out, storage.configuration());
      }
    }
  }
}
