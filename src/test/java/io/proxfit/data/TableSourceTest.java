package io.proxfit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which files and rows of a folder or table are read. Each must give the model of a flat CSV. */
class TableSourceTest extends CommandTest {
  private static final List<String> FIT = List.of("--loss=squared", "--l2=1e-3");

  @TempDir Path scratch;

  private Dataset<Row> table() {
    return spark()
        .range(0, 120, 1, 2)
        .selectExpr(
            "round(9 * sin(id), 2) AS x",
            "2 * round(9 * sin(id), 2) + id % 3 + id % 2 + cos(7 * id) AS label",
            "array('east', 'west/north', 'a=b')[int(id % 3)] AS region",
            "int(id % 2) AS day");
  }

  private String written(Dataset<Row> rows, String format, String... keys) throws IOException {
    String folder = Files.createTempDirectory(scratch, format) + "/data [1]";
    rows.write().format(format).option("header", true).partitionBy(keys).save(folder);
    return folder;
  }

  private Cli.Trained train(Object... arguments) throws IOException {
    return Cli.train(scratch, List.of(arguments), FIT);
  }

  private Cli.Trained flat(Dataset<Row> rows) throws IOException {
    return train(written(rows.coalesce(1), "csv"));
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"csv", "json", "parquet", "orc"})
  void keysAreColumnsAndWhereChoosesRows(String format) throws IOException {
    String folder = written(table(), format, "region", "day");
    Path model = scratch.resolve("model");
    train(folder, "--output", model).matches(flat(table()), 1e-9);
    for (String condition : List.of("x > 5 OR region = 'east'", "day = 1 AND region != 'a=b'")) {
      train(folder, "--where", condition, "--partitions", 3)
          .matches(flat(table().where(condition)), 1e-9);
    }
    Path file = scratch.resolve("predictions.csv");
    Cli.succeed(
        "predict", model, folder, "--where", "x < 0", "--keep", "label,day", "--output", file);
    assertThat(Cli.csv(file).stream().skip(1))
        .hasSize((int) table().where("x < 0").count())
        .allSatisfy(
            row ->
                assertThat(Double.valueOf(row[2])).isCloseTo(Double.valueOf(row[0]), within(1.5)));
    assertThat(Cli.refusal("train", folder, FIT, "--where", "xx > 1"))
        .contains("--where", "xx")
        .doesNotContain("proxfit_");
    assertThat(Cli.refusal("train", folder, FIT, "--where", "x > 99"))
        .contains("no rows that meet --where");
  }

  @Test
  void aConditionOnKeysOpensNoOtherFile() throws IOException {
    for (int day = 1; day <= 3; day++) {
      Path folder = Files.createDirectories(scratch.resolve("days/day=" + day));
      Files.writeString(
          folder.resolve("part"), day == 3 ? "1 1:oops\n" : "1 1:1\n%d 1:2\n".formatted(day));
    }
    Path days = scratch.resolve("days");
    assertThat(train(days, "--where", "day < 3").report().get("rows").asInt()).isEqualTo(4);
    assertThat(Cli.refusal("train", days, "--where", "label > 0")).contains("LIBSVM", "day=3");
  }

  @Test
  void aConditionSeesTextAsTrainingDoes() throws IOException {
    Path file =
        Tables.text(
            scratch, "x;zip;label\n5,7;007;1\n4,9;007;2\nNA;007;3\n8,5;007;5\n9,5;7;6\n1;2\n");
    assertThat(Cli.refusal("train", file, FIT, "--where", "x > 5")).contains("line 7");
    Cli.Trained fit =
        train(file, "--where", "x > 5 AND zip = '007' OR x IS NULL", "--skip-bad-rows");
    assertThat(fit.report().get("rows").asInt()).isEqualTo(3);
    assertThat(fit.err()).contains("Skipped 1 bad row", "line 7");
  }

  @Test
  void whatSparkHidesIsLeftOutAndWhatItCannotKeyIsNamed() throws IOException {
    Path folder = Path.of(written(table(), "csv", "region"));
    Files.writeString(folder.resolve("region=east/b.csv._COPYING_"), "x,label,day\n1,1000,0\n");
    Files.writeString(folder.resolve("stray.csv"), "x,label,day\n1,1000,0\n");
    Cli.Trained fit = train(folder);
    fit.matches(flat(table()), 1e-9);
    assertThat(fit.err()).contains("in no partition", "stray.csv");
    assertThat(train(folder.getParent() + "/*/region=*/*").err())
        .contains("give no columns", "--where");
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "json"})
  void ofAStreamOnlyCommittedFilesCount(String format) throws Exception {
    String source = scratch + "/source";
    table().write().parquet(source);
    Path sink = scratch.resolve("sink");
    spark()
        .readStream()
        .schema(table().schema())
        .parquet(source)
        .writeStream()
        .format(format)
        .partitionBy("day")
        .option("checkpointLocation", scratch + "/progress")
        .trigger(Trigger.AvailableNow())
        .start(sink.toString())
        .awaitTermination();
    Path part;
    try (Stream<Path> parts = Files.list(sink.resolve("day=1"))) {
      part =
          parts
              .filter(file -> file.getFileName().toString().startsWith("part"))
              .findFirst()
              .orElseThrow();
    }
    Files.copy(part, part.resolveSibling("part-uncommitted"));
    train(sink).matches(flat(table()), 1e-9);
    assertThat(train(sink.resolve("day=1")).report().get("rows").asInt()).isEqualTo(60);
    Files.delete(part);
    assertThat(Cli.refusal("train", sink, FIT))
        .contains("its log names", part.getFileName().toString());
  }

  @ParameterizedTest
  @CsvSource({
    "_delta_log/0.json, io.delta:delta-spark_2.12",
    "metadata/v1.metadata.json, org.apache.iceberg:iceberg-spark-runtime-3.5_2.12",
    ".hoodie/hoodie.properties, org.apache.hudi:"
  })
  void aTableFormatIsNeverReadAsPlainParquet(String log, String library) throws IOException {
    Path folder = Path.of(written(table(), "parquet", "day"));
    Files.createDirectories(folder.resolve(log).getParent());
    Files.writeString(folder.resolve(log), "{}");
    assertThat(Cli.refusal("train", folder, "--format", "parquet"))
        .contains("--packages " + library);
    for (Object part :
        List.of(
            folder.resolve("day=1"), folder.getParent(), folder.getParent() + "/*/*/*.parquet")) {
      assertThat(Cli.refusal("train", part)).contains("only its log tells", folder.toString());
    }
  }

  @Test
  void theCatalogGivesTablesAndViews() throws IOException {
    table().repartition(7).createOrReplaceTempView("sales");
    Cli.Trained fit = train("table:sales", "--where", "day = 0", "--features", "x,reg*");
    fit.matches(flat(table().where("day = 0").drop("day")), 1e-9);
    assertThat(fit.report().get("partitions").asInt()).isEqualTo(1);
    assertThat(Cli.refusal("train", "table:sales", "--label", "region", FIT))
        .contains("table:sales, the row with \"x=");
    assertThat(Cli.refusal("train", "table:sails")).contains("sails", "Check the name");
  }

  @Test
  void aViewThatDoesNotRepeatIsRefused() {
    spark()
        .udf()
        .register(
            "coin",
            functions.udf((UDF0<Double>) Math::random, DataTypes.DoubleType).asNondeterministic());
    spark()
        .range(0, 1_000_000, 1, 2)
        .where("coin() < exp(-12 * coin())")
        .selectExpr("id", "id AS label")
        .createOrReplaceTempView("unsteady");
    // Two passes meet equally many rows about once in a thousand times, so there are three tries.
    assertThat(
            Stream.generate(() -> Cli.run("train", "table:unsteady", FIT).err())
                .limit(3)
                .anyMatch(err -> err.contains("changed while it was read")))
        .isTrue();
  }

  @Test
  void jsonLinesKeepTheirOrderAndNameTheLineOfAFault() throws IOException {
    String good =
        "{\"z\": 1, \"a\": [1, 2.5], \"label\": 1}\n\n"
            + "{\"label\": 3, \"a\": [2, 0]}\n"
            + "{\"z\": 4.5, \"a\": [0, 1], \"label\": 0}\n";
    assertThat(train(Tables.text(scratch, good)).coefficients().keySet())
        .containsExactly("(intercept)", "z", "a[0]", "a[1]");
    Path cut = Tables.text(scratch, good + "{\"z\": 2, \"a\": [1,");
    assertThat(Cli.refusal("train", cut, FIT)).contains("line 5", "no whole JSON object");
    assertThat(Cli.refusal("train", Tables.text(scratch, "// export\n" + good), FIT))
        .contains("line 1", "no whole JSON object");
    assertThat(train(cut, "--skip-bad-rows", "--where", "label < 2").err())
        .contains("Skipped 1 bad row");
    assertThat(Cli.refusal("train", Tables.text(scratch, "[\n{\"label\": 1}\n]")))
        .contains("one JSON document");
  }
}
