package io.proxfit.internals;

import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.UnresolvedNamedLambdaVariable;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StructType;

/** What Proxfit needs of Catalyst and of Spark SQL's execution. */
public final class SqlInternals {
  private SqlInternals() {}

  /** The key or value that a part of a partition folder's name stands for. */
  public static String unescapeFolderName(String part) {
    return ExternalCatalogUtils.unescapePathName(part);
  }

  /** The type that Spark reads a Parquet column as. It throws if there is none. */
  public static DataType typeOf(SparkSession spark, Type column) {
    return new ParquetToSparkSchemaConverter(spark.sessionState().conf())
        .convert(new MessageType("one", column))
        .fields()[0]
        .dataType();
  }

  /** The type with nulls allowed at every level. */
  public static DataType nullable(DataType type) {
    return type.asNullable();
  }

  public static boolean isIntegral(DataType type) {
    return type instanceof IntegralType;
  }

  /** Whether a query gives the same rows each time. */
  public static boolean isDeterministic(Dataset<Row> rows) {
    return rows.queryExecution().analyzed().deterministic();
  }

  /** The optimiser's guess, which can be far off. */
  public static double estimatedBytes(Dataset<Row> rows) {
    return rows.queryExecution().optimizedPlan().stats().sizeInBytes().doubleValue();
  }

  /** Whether an expression in SQL names a column, in any letter case. It throws if it is none. */
  public static Predicate<String> mentions(SparkSession spark, String expression)
      throws org.apache.spark.sql.catalyst.parser.ParseException {
    Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    Expression parsed = spark.sessionState().sqlParser().parseExpression(expression);
    parsed.find(
        node -> {
          if (node instanceof UnresolvedAttribute
              || node instanceof UnresolvedNamedLambdaVariable) {
            names.add(((NamedExpression) node).name());
          }
          return false;
        });
    return column -> names.contains(column) || names.contains("`" + column + "`");
  }

  /**
   * A query's rows, in at least this many partitions. Counting the partitions runs any shuffle, so
   * the rows are dealt out from that one run.
   *
   * @param order the columns that restore the rows' order after they are dealt
   */
  static JavaRDD<InternalRow> rows(Dataset<Row> data, int partitions, String... order) {
    RDD<InternalRow> rows = data.queryExecution().toRdd();
    if (rows.getNumPartitions() >= partitions) {
      return rows.toJavaRDD();
    }
    SparkSession spark = data.sparkSession();
    Dataset<?> again;
    try {
      // Spark 4 has this method in a subclass of the session.
      again =
          (Dataset<?>)
              spark
                  .getClass()
                  .getMethod("internalCreateDataFrame", RDD.class, StructType.class, boolean.class)
                  .invoke(spark, rows, data.schema(), false);
    } catch (ReflectiveOperationException changed) {
      again = data;
    }
    Dataset<?> dealt = again.repartition(partitions);
    return (order.length == 0
            ? dealt
            : dealt.sortWithinPartitions(
                Arrays.stream(order).map(functions::col).toArray(Column[]::new)))
        .queryExecution()
        .toRdd()
        .toJavaRDD();
  }
}
