package io.proxfit.model;

import io.proxfit.storage.Storage;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.jspecify.annotations.Nullable;

/**
 * A stage of a table's pipeline that indexes a constant column. Its further labels, which index
 * nothing, hold the fit's findings and the whole model. So they survive when stock Spark copies or
 * saves the pipeline, which would leave any file of Proxfit's behind.
 *
 * @param findings as JSON
 * @param packed see {@link PackedModel}
 */
public record CardStage(String findings, String packed) {
  public static final String UID = "proxfit_card";

  /** Spark Connect writes no label of more than 65,535 bytes. The texts are ASCII. */
  private static final int PIECE = 60_000;

  /** With the stage that makes its column. Spark Connect cannot carry an indexer of no column. */
  List<StockStage> stages() {
    String[][] labels =
        Stream.of("-", findings, packed)
            .map(
                text ->
                    IntStream.iterate(0, at -> at < text.length(), at -> at + PIECE)
                        .mapToObj(at -> StringUtils.mid(text, at, PIECE))
                        .toArray(String[]::new))
            .toArray(String[][]::new);
    return List.of(
        StockStage.sql(List.of("'-' AS proxfit_dash")),
        new StockStage(
            StringIndexerModel.class,
            Map.of("inputCols", List.of("proxfit_dash"), "outputCols", List.of(UID)),
            List.of(new ParquetRow.Field("labelsArray", labels))));
  }

  /** That of a pipeline or of one inside it, if any. */
  public static @Nullable CardStage in(Transformer model) {
    if (model instanceof PipelineModel pipeline) {
      return Stream.of(pipeline.stages())
          .map(CardStage::in)
          .filter(Objects::nonNull)
          .reduce((earlier, later) -> later)
          .orElse(null);
    }
    return model instanceof StringIndexerModel own && own.uid().equals(UID)
        ? new CardStage(
            String.join("", own.labelsArray()[1]), String.join("", own.labelsArray()[2]))
        : null;
  }

  /** That of a saved pipeline which has one, read without Spark. */
  static @Nullable CardStage saved(Storage storage, Path folder) throws IOException {
    Path stages = new Path(folder, "stages");
    FileStatus[] found =
        storage.isFolder(stages)
            ? storage
                .system(stages)
                .listStatus(stages, path -> path.getName().matches("0*1_" + UID))
            : new FileStatus[0];
    if (found.length == 0) {
      return null;
    }
    for (FileStatus file :
        storage
            .system(stages)
            .listStatus(
                new Path(found[0].getPath(), "data"),
                path -> path.getName().endsWith(".parquet"))) {
      try (ParquetReader<Group> rows =
          ParquetReader.builder(new GroupReadSupport(), file.getPath())
              .withConf(storage.configuration())
              .build()) {
        Group row = rows.read();
        if (row != null) {
          return new CardStage(text(row, 1), text(row, 2));
        }
      }
    }
    throw new IOException("its second stage has no data");
  }

  private static String text(Group row, int place) {
    Group list = row.getGroup(0, 0).getGroup(0, place).getGroup(0, 0);
    return IntStream.range(0, list.getFieldRepetitionCount(0))
        .mapToObj(e -> list.getGroup(0, e).getString(0, 0))
        .collect(Collectors.joining());
  }

  /** What stands for this model where a path is expected. */
  public String name() {
    return StoredModel.IN_MEMORY + packed;
  }
}
