package io.proxfit.testing;

import com.holdenkarau.spark.testing.SharedJavaSparkContext;
import io.proxfit.block.Block;
import io.proxfit.block.BlockBuilder;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.synthetic.Synthetic;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;

/**
 * Gives tests a local Spark, which serialises its messages as a cluster does. Classes share it for
 * as long as they ask for the same settings.
 */
public abstract class SparkTest extends SharedJavaSparkContext {
  private static String running = "";

  @Override
  public SparkConf conf() {
    return new SparkConf()
        .setMaster("local[*]")
        .setAppName("test")
        .set(Jobs.BY_REFERENCE, "false")
        .set("spark.ui.enabled", "false")
        .set("spark.driver.host", "127.0.0.1")
        .set("spark.driver.bindAddress", "127.0.0.1")
        .set("spark.sql.shuffle.partitions", "2")
        // On a few rows, large buffers and file permissions would take much of the time.
        .set("spark.broadcast.blockSize", "64k")
        .set("spark.buffer.pageSize", "1m")
        .set("spark.hadoop.fs.file.impl", PlainFileSystem.class.getName());
  }

  @BeforeEach
  protected void startSpark() {
    String wanted = conf().remove(Jobs.BY_REFERENCE).toDebugString();
    if (!wanted.equals(running) || sc().isStopped()) {
      stop();
      running = wanted;
    }
    runBefore();
    spark();
    sc().conf().set(Jobs.BY_REFERENCE, conf().get(Jobs.BY_REFERENCE));
    sc().clearCallSite();
  }

  @AfterAll
  protected static void emptyTheCache() {
    SparkSession.getDefaultSession().foreach(SparkTest::emptied);
  }

  private static SparkSession emptied(SparkSession spark) {
    if (!spark.sparkContext().isStopped()) {
      spark.catalog().clearCache();
      JavaSparkContext.fromSparkContext(spark.sparkContext())
          .getPersistentRDDs()
          .values()
          .forEach(JavaRDD::unpersist);
    }
    return spark;
  }

  /** For a test whose command has to start its own Spark. */
  public static void stop() {
    runAfterClass();
    running = "";
  }

  protected SparkSession spark() {
    return SparkSession.builder().getOrCreate();
  }

  /** What a stored pipeline predicts for a CSV file that Spark reads as text. */
  protected double[] stockPredictions(String model, Path rows) {
    return PipelineModel.load(model)
        .transform(spark().read().option("header", true).csv(rows.toString()))
        .collectAsList()
        .stream()
        .mapToDouble(row -> row.<Double>getAs("prediction"))
        .toArray();
  }

  /** The columns label and features, from rows of the form {label, feature, …}. */
  protected Dataset<Row> frame(double[]... rows) {
    return spark()
        .createDataFrame(
            Arrays.stream(rows)
                .map(
                    row ->
                        RowFactory.create(
                            row[0], Vectors.dense(Arrays.copyOfRange(row, 1, row.length))))
                .toList(),
            new StructType()
                .add("label", DataTypes.DoubleType)
                .add("features", SQLDataTypes.VectorType()));
  }

  /** The same columns, for generated data. */
  protected Dataset<Row> frame(Synthetic data, int rows) {
    return spark()
        .createDataFrame(
            LongStream.range(0, rows)
                .mapToObj(data::row)
                .map(
                    row ->
                        RowFactory.create(
                            row.label(),
                            Vectors.sparse(data.width(), row.features(), row.values())
                                .compressed()))
                .toList(),
            new StructType()
                .add("label", DataTypes.DoubleType)
                .add("features", SQLDataTypes.VectorType()));
  }

  protected TrainingSet cached(Synthetic data, long rows, int partitions) {
    return TrainingSet.load(data.blocks(jsc(), rows, partitions), "generated");
  }

  /** Each argument is one partition's rows, of the form {label, feature, …}. */
  protected TrainingSet cached(double[][]... partitions) {
    List<Block> blocks = new ArrayList<>();
    for (double[][] rows : partitions) {
      BlockBuilder builder = new BlockBuilder(1);
      for (double[] row : rows) {
        builder.label(0, row[0]);
        IntStream.range(1, row.length).forEach(j -> builder.add(j - 1, row[j]));
        builder.endRow(1, 0);
      }
      blocks.add(builder.build(blocks.size()));
    }
    return TrainingSet.load(jsc().parallelize(blocks, blocks.size()), "given");
  }
}
