package io.proxfit.ml;

import io.proxfit.export.OnnxModel;
import io.proxfit.export.SqlQuery;
import io.proxfit.option.EstimatorWords;
import java.util.List;
import org.apache.spark.ml.PipelineModel;

/**
 * A model of {@link ProxFormula} or of the command, with its encoding, for engines other than Spark
 * ML. What they cannot express is refused.
 */
public final class ProxExport {
  private ProxExport() {}

  /**
   * One SELECT on the raw columns of a table, which gives the columns of the command's predict.
   *
   * @param dialect spark, duckdb or postgres
   * @param keep columns to give in front of those, such as a key
   */
  public static String toSql(PipelineModel model, String dialect, String table, String... keep) {
    return EstimatorWords.during(
        EstimatorWords::ofFormula,
        () -> SqlQuery.of(ProxSummary.stored(model), dialect, table, List.of(keep)));
  }

  /** The bytes of an ONNX file, with an input for each raw column. */
  public static byte[] toOnnx(PipelineModel model) {
    return EstimatorWords.during(
        EstimatorWords::ofFormula, () -> OnnxModel.of(ProxSummary.stored(model)));
  }
}
