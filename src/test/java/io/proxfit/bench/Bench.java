package io.proxfit.bench;

import static io.proxfit.option.DataOptions.LABEL;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cli.Cli;
import io.proxfit.data.TrainingData;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.Source;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.storage.Storage;
import io.proxfit.testing.Meter.Work;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** What the sections share: data, clocks and tables. */
record Bench(SparkSession spark, Path folder) {
  /** A value, and the seconds that it took. */
  record Timed<T>(T value, double seconds) {}

  static <T> Timed<T> timed(Callable<T> work) throws Exception {
    long start = System.nanoTime();
    T value = work.call();
    return new Timed<>(value, (System.nanoTime() - start) / 1e9);
  }

  /** The median seconds of each piece of work, over runs that take turns. */
  static double[] medians(int runs, Work... works) throws Exception {
    return medians(
        runs,
        Arrays.stream(works)
            .<Callable<Double>>map(
                work ->
                    () -> {
                      System.gc();
                      // The collection wakes Spark's cleaner, which would work off the last run
                      // during this one.
                      Thread.sleep(300);
                      long start = System.nanoTime();
                      work.run();
                      return (System.nanoTime() - start) / 1e9;
                    })
            .toList());
  }

  /** The median of each measure, over runs that take turns. */
  static double[] medians(int runs, List<Callable<Double>> measures) throws Exception {
    double[][] values = new double[measures.size()][runs];
    for (int run = 0; run < runs; run++) {
      for (int m = 0; m < values.length; m++) {
        values[m][run] = measures.get(m).call();
      }
    }
    return Arrays.stream(values).mapToDouble(Bench::median).toArray();
  }

  static double median(double[] values) {
    return Arrays.stream(values).sorted().skip(values.length / 2).findFirst().orElseThrow();
  }

  /**
   * The most megabytes that the work adds to the old generation, where caches and large arrays go.
   */
  static double peakMegabytes(Work work) throws Exception {
    MemoryPoolMXBean old =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getName().matches(".*(Old|Tenured).*"))
            .findFirst()
            .orElseThrow();
    System.gc();
    old.resetPeakUsage();
    long before = old.getUsage().getUsed();
    work.run();
    return (old.getPeakUsage().getUsed() - before) / 1e6;
  }

  /** The interpreter that the variable PYTHON names. */
  static String python() {
    return System.getenv().getOrDefault("PYTHON", "python3");
  }

  /** The output of a process, which must succeed. */
  static String run(Object... command) throws Exception {
    Process process =
        new ProcessBuilder(Cli.words(command))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as("%s", Cli.words(command)).isZero();
    return out;
  }

  static void header(String... names) {
    System.out.println(
        "\n| " + String.join(" | ", names) + " |\n|" + " --- |".repeat(names.length));
  }

  /** One line of a table; the format has a bar between cells. */
  static void row(String format, Object... values) {
    System.out.println("| " + String.format(Locale.ROOT, format, values) + " |");
  }

  static void summarise(List<Double> ratios) {
    System.out.printf(
        Locale.ROOT,
        "%nGeometric mean %.1f; worst case %.1f.%n",
        Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow()),
        Collections.min(ratios));
  }

  JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  /** A file as a cached DataFrame of label and features. */
  Dataset<Row> frame(Path file, int partitions) {
    return cached(read(file), partitions);
  }

  static Dataset<Row> cached(Dataset<Row> rows, int partitions) {
    Dataset<Row> cached = rows.repartition(partitions).cache();
    cached.count();
    return cached;
  }

  /** The same rows, not cached. A table's label is its first column. */
  Dataset<Row> read(Path file) {
    Dataset<Row> rows;
    if (file.toString().endsWith(".csv")) {
      Dataset<Row> table =
          spark.read().option("header", true).option("inferSchema", true).csv(file.toString());
      table = table.withColumnRenamed(table.columns()[0], "label");
      rows =
          new VectorAssembler()
              .setInputCols(table.drop("label").columns())
              .setOutputCol("features")
              .transform(table)
              .select("label", "features");
    } else {
      rows = spark.read().format("libsvm").load(file.toString());
    }
    Row range = rows.selectExpr("CAST(min(label) AS DOUBLE)").first();
    return rows.withColumn(
        "label",
        range.getDouble(0) < 0
            ? functions.expr("(label + 1) / 2")
            : functions.col("label").minus(range.getDouble(0)));
  }

  /** A file's rows, read as the command reads them. */
  TrainingData load(Path file, String label, LossKind loss, int partitions) {
    Storage storage = new Storage(spark.sparkContext().hadoopConfiguration(), "");
    Reading reading =
        Source.find(storage, file.toString())
            .open(spark, storage, Settings.DEFAULT.with(LABEL, label), line -> {});
    return TrainingData.load(
        reading, loss.create(), true, new Partitioning(partitions, 1, 2, false));
  }

  /** A generated file under target, written on first use. */
  static Path generated(String kind, int rows, int features) {
    Path file =
        Path.of(
                "target",
                "benchmark",
                kind + "-" + rows + "-" + features + (kind.equals("dense") ? ".csv" : ".svm"))
            .toAbsolutePath();
    if (!Files.exists(file)) {
      Cli.succeed("generate", kind, "--rows", rows, "--features", features, "--output", file);
    }
    return file;
  }

  /** The click data of two million rows. */
  static Path clicks() {
    return generated("clicks", 2_000_000, 1_000_000);
  }
}
