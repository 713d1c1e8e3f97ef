package io.proxfit.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What is made of columns that other tools write. The labels are exact, so the models are known.
 */
class ColumnKindsTest extends CommandTest {
  @TempDir Path scratch;

  private Cli.Trained train(Object... arguments) throws IOException {
    return Cli.train(scratch, List.of(arguments), "--loss=squared");
  }

  private Dataset<Row> rows(String... columns) {
    return spark().range(0, 20, 1, 1).selectExpr(columns);
  }

  private String parquet(String... columns) throws IOException {
    String folder = Files.createTempDirectory(scratch, "table") + "/data";
    rows(columns).write().parquet(folder);
    return folder;
  }

  /** The stored pipeline and the command must both predict the labels. */
  private void assertPredicts(Path model, String parquet) {
    assertThat(
            PipelineModel.load(model.toString())
                .transform(spark().read().parquet(parquet))
                .selectExpr("max(abs(prediction - label))")
                .first()
                .getDouble(0))
        .isLessThan(1e-6);
    Path file = scratch.resolve("predictions.csv");
    Cli.succeed("predict", model, parquet, "--keep", "label", "--output", file);
    assertThat(Cli.csv(file).subList(1, 21))
        .allSatisfy(
            row ->
                assertThat(Double.valueOf(row[1])).isCloseTo(Double.valueOf(row[0]), within(1e-6)));
  }

  @Test
  void arraysOfNumbersAreVectors() throws IOException {
    String data =
        parquet(
            "id % 2 = 0 AS even",
            "array(float(id), float(id % 3)) AS e",
            "id * id AS x",
            "2 * id - id % 3 + id * id AS label");
    Path model = scratch.resolve("model");
    Cli.Trained fit = train(data, "--output", model);
    assertThat(new double[] {fit.coefficient("e[0]"), fit.coefficient("e[1]")})
        .containsExactly(new double[] {2, -1}, within(1e-9));
    assertPredicts(model, data);
    assertThat(Cli.refusal("train", parquet("sequence(0, id div 19 + 1) AS e", "id % 2 AS label")))
        .contains("row 20", "\"e\" holds a vector of size 3");
    assertThat(Cli.refusal("train", parquet("array(id, nullif(id, 4)) AS e", "id % 2 AS label")))
        .contains("row 5", "NaN");
  }

  @Test
  void codesWithLeadingZerosAreCategoriesEvenAfterAReaderDropsTheZeros() throws IOException {
    Path file =
        Tables.text(
            scratch, "zip,x,label\n02134,007.5,1\n94110,010.0,5\n10001,007.5,2\n02134,010.0,1\n");
    Path model = scratch.resolve("model");
    Cli.Trained fit = train(file, "--output", model);
    assertThat(fit.coefficient("zip=94110") - fit.coefficient("zip=02134"))
        .isCloseTo(4, within(1e-9));
    assertThat(fit.err()).contains("(--numeric): \"zip\".");
    assertPredicts(
        model,
        parquet("array(2134, 94110)[int(id % 2)] AS zip", "1.0 AS x", "1 + 4 * (id % 2) AS label"));
    assertThat(train(file, "--numeric", "zip").coefficients()).containsKey("zip");
  }

  @Test
  void aModelThatTookCodesForNumbersGoesOnDoingSo() throws IOException {
    Path model = scratch.resolve("model");
    train(Tables.text(scratch, "hour,label\n1,2\n12,24\n"), "--output", model);
    assertPredicts(model, parquet("lpad(id, 2, '0') AS hour", "2 * id AS label"));
  }

  @Test
  void numbersInATextColumnAreAnnounced() throws IOException {
    String data = parquet("string(id % 4) AS code", "3 * (id % 4) AS label");
    Cli.Trained fit = train(data);
    assertThat(fit.coefficient("code")).isCloseTo(3, within(1e-9));
    assertThat(fit.err()).contains("taken as numbers (--categorical): \"code\"");
    assertThat(train(data, "--categorical", "code").err()).doesNotContain("taken as numbers");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "Unnamed: 0", "__index_level_0__"})
  void anIndexIsNoFeatureUnlessItIsNamed(String name) throws IOException {
    Path file = Tables.text(scratch, name + ",x,label\n3,1,2\n9,2,5\n4,4,8\n7,0,0\n");
    assertThat(train(file).coefficients()).containsOnlyKeys("(intercept)", "x");
    assertThat(train(file, "--features", "*").coefficients()).hasSize(3);
    assertThat(Cli.refusal("train", file, "--features", "label"))
        .contains("--label and --features");
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void partsOfDifferentTypesMix(String format) throws IOException {
    String folder = scratch + "/parts";
    rows("id AS x", "int(3 * id) AS label", "array(id) AS odd").write().format(format).save(folder);
    rows("3 * (id + 0.5D) AS label", "id + 0.5D AS x", "'text' AS odd")
        .write()
        .format(format)
        .mode("append")
        .save(folder);
    assertThat(Cli.refusal("train", folder))
        .contains("\"odd\" is of type", "array<bigint>", "string", "part-", "--ignore");
    Cli.Trained fit = train(folder, "--ignore", "odd");
    assertThat(fit.coefficient("x")).isCloseTo(3, within(1e-9));
    assertThat(fit.report().get("rows").asInt()).isEqualTo(40);
  }

  /** Four rows with the label 2x, beside a column t of a type in Parquet's notation. */
  private Path foreign(String type, Consumer<Group> cell, Map<String, String> notes)
      throws IOException {
    Path file = scratch.resolve("foreign.parquet");
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m {required double x; required double label; required " + type + ";}");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toString()))
            .withType(schema)
            .withExtraMetaData(notes)
            .build()) {
      for (double x = 0; x < 4; x++) {
        Group row = new SimpleGroup(schema).append("x", x).append("label", 2 * x);
        cell.accept(row);
        writer.write(row);
      }
    }
    Files.delete(scratch.resolve(".foreign.parquet.crc"));
    return file;
  }

  private void assertNamedAndIgnorable(Path file, String type) throws IOException {
    assertThat(Cli.refusal("train", file)).contains("column \"t\"", type, "--ignore");
    Path model = scratch.resolve("model");
    assertThat(train(file, "--ignore", "t", "--output", model).coefficient("x"))
        .isCloseTo(2, within(1e-9));
    assertThat(Cli.succeed("predict", model, file, "--output", scratch.resolve("out.csv")).out())
        .contains("4 predictions");
  }

  @Test
  void nanosecondsAreNamedAndCanBeIgnored() throws IOException {
    assertNamedAndIgnorable(
        foreign("int64 t (TIMESTAMP(NANOS,true))", row -> row.append("t", 1L), Map.of()), "NANOS");
  }

  @Test
  void soCanATypeThatIsNewerThanTheLibrary() throws IOException {
    Path file =
        foreign(
            "fixed_len_byte_array(16) t (UUID)",
            row -> row.append("t", "0123456789abcdef"),
            Map.of());
    // In the footer the name is followed by its logical type, of which UUID is number 14.
    String bytes = Files.readString(file, ISO_8859_1);
    assertThat(bytes).contains("\1tl\354");
    Files.writeString(file, bytes.replace("\1tl\354", "\1tl\374"), ISO_8859_1);
    assertNamedAndIgnorable(file, "float16");
  }

  @Test
  void aNamedIndexIsKnownFromWhatPandasNotes() throws IOException {
    Path file =
        foreign(
            "int64 t",
            row -> row.append("t", (long) row.getDouble("x", 0) % 2),
            Map.of("pandas", "{\"index_columns\": [\"t\"]}"));
    assertThat(train(file).report().get("features").asInt()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "pandas-index.parquet, , x, 1.997134",
    "nanoseconds.parquet, t, x, 1.997528",
    "float16.parquet, t, x, 1.997528",
    "mixed-number-types, , k, 3.001717",
    "partitioned-csv, , , 0.0061155",
    "postcodes.csv, , , 0.0047579",
    "postcodes.parquet, , , 0.0047579"
  })
  void theReferenceTablesHaveTheirReferenceResults(
      String name, @Nullable String ignored, @Nullable String feature, double expected)
      throws IOException {
    Cli.Trained fit =
        train(
            SharedData.reference("awkward/" + name),
            ignored == null ? List.of() : List.of("--ignore", ignored));
    assertThat(feature == null ? fit.objective() : fit.coefficient(feature))
        .isCloseTo(expected, withinPercentage(1e-3));
  }
}
