package io.proxfit.ml;

import io.proxfit.report.ResultTable;
import io.proxfit.selection.PenaltyPath;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Models at falling strengths of the penalty, from the smallest that zeroes the model. */
public final class ProxPath<M> {
  private final PenaltyPath path;
  private final List<M> models;
  private final SparkSession spark;

  ProxPath(PenaltyPath path, List<M> models, SparkSession spark) {
    this.path = path;
    this.models = models;
    this.spark = spark;
  }

  /** The model at each strength, strongest first, for each L1 share in turn. */
  public List<M> models() {
    return models;
  }

  /** The model that the held-out rows chose, or the last if there were none. */
  public M bestModel() {
    return models.get(path.chosen());
  }

  /**
   * The columns strength, nonzeros, objective, rounds, heldOutLoss and standardError; then l1Share,
   * and the score that chose with its scoreStandardError.
   */
  public Dataset<Row> table() {
    return ResultTable.ofPath(path).frame(spark);
  }
}
