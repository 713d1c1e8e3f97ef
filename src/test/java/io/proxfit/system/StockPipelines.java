package io.proxfit.system;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A program for a Spark without Proxfit. Its arguments come in threes: a model, its data, and the
 * reader's options. It prints a line of predictions for each.
 */
public final class StockPipelines {
  private StockPipelines() {}

  public static void main(String[] arguments) {
    SparkSession spark = SparkSession.builder().getOrCreate();

    for (int i = 0; i < arguments.length; i += 3) {
      Map<String, String> options = new HashMap<>();
      for (String option : arguments[i + 2].split(" ")) {
        options.put(option.split("=")[0], option.split("=")[1]);
      }
      Dataset<Row> data =
          spark.read().format(options.remove("format")).options(options).load(arguments[i + 1]);
      System.out.println(
          PipelineModel.load(arguments[i])
              .transform(data)
              .select("prediction")
              .collectAsList()
              .stream()
              .map(row -> String.valueOf(row.get(0)))
              .collect(Collectors.joining(" ")));
    }
    spark.stop();
  }
}
