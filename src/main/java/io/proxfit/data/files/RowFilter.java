package io.proxfit.data.files;

import io.proxfit.InvalidInputException;
import io.proxfit.data.schema.RowFault;
import io.proxfit.internals.SqlInternals;
import java.util.function.Predicate;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** The condition of --where, in Spark's SQL. */
public record RowFilter(String condition) {
  /** The rows that meet it, and those where {@code fault} is set, which cannot be judged. */
  public Dataset<Row> apply(Dataset<Row> rows, @Nullable Column fault) {
    try {
      // Alone, the condition gets Spark's plainest message.
      Dataset<Row> meeting = rows.where(condition);
      return fault == null ? meeting : rows.where(fault.isNotNull().or(functions.expr(condition)));
    } catch (Exception e) {
      throw refusal(e);
    }
  }

  private InvalidInputException refusal(Exception cause) {
    return new InvalidInputException(
        "{where} %s cannot be used: %s Give a condition in Spark's SQL, with text in single quotes"
            + " and odd column names in backticks.",
        RowFault.quoted(condition), SqlText.gist(cause));
  }

  /** Whether it needs no columns but these, and no chance. */
  boolean isDecidedBy(Dataset<Row> rows) {
    try {
      return SqlInternals.isDeterministic(rows.where(condition));
    } catch (Exception unresolved) {
      return false;
    }
  }

  /** Whether it may refer to a column. */
  public Predicate<String> mentions(SparkSession spark) {
    try {
      return SqlInternals.mentions(spark, condition);
    } catch (Exception e) {
      throw refusal(e);
    }
  }
}
