package io.proxfit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files and paths mean to Proxfit what they mean to Spark, Hadoop and spreadsheets. */
class BoundariesTest extends CommandTest {
  private static final List<String> SQUARED = List.of("--loss", "squared");
  private static final String LINE = "x,label\n1,3\n2,5\n4,9\n";

  @TempDir Path scratch;

  private Cli.Trained train(Object... arguments) throws IOException {
    return Cli.train(scratch, List.of(arguments), SQUARED);
  }

  /** The cell comes in every fourth row, from the given one on, and adds 100 to the label. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "15\" | 0",
        "15\" | 30000",
        "the \"Pro\" plan | 0",
        "{\"a\":1,\"b\":\"\\\\\"} | 0",
        "\"C:\\a, b\\ | 0"
      })
  void whatSparkWritesKeepsItsRowsAndCells(String cell, int from) throws IOException {
    String folder = scratch + "/written";
    Column marked = functions.expr("id % 4 = 1 AND id >= " + from);
    spark()
        .range(0, from + 40, 1, 1)
        .select(
            functions.when(marked, cell).otherwise("plain").as("size"),
            functions.when(marked, 100).otherwise(0).as("label"))
        .write()
        .option("header", true)
        .csv(folder);
    Cli.Trained fit = train(folder);
    assertThat(fit.report().get("rows").asInt()).isEqualTo(from + 40);
    assertThat(fit.coefficient("size=" + cell) - fit.coefficient("size=plain"))
        .isCloseTo(100, within(1e-6));
  }

  @Test
  void aBackslashFromExcelIsTextAndDoubtIsRefused() throws IOException {
    Path excel =
        Tables.lines(scratch, "folder,label", 8, i -> i % 2 == 0 ? "\"C:\\a\\\",1" : "\"b\",4");
    Cli.Trained fit = train(excel);
    assertThat(fit.intercept() + fit.coefficient("folder=C:\\a\\")).isCloseTo(1, within(1e-9));
    assertThat(fit.report().get("rows").asInt()).isEqualTo(8);

    Path either =
        Tables.lines(scratch, "folder,label", 8, i -> i % 2 == 0 ? "\"a\\\\b\",1" : "c,4");
    assertThat(Cli.refusal("train", either, SQUARED)).contains("--escape");
    assertThat(train(either, "--escape", "\\").coefficients()).containsKey("folder=a\\b");
    assertThat(train(either, "--escape", "\"").coefficients()).containsKey("folder=a\\\\b");
  }

  @Test
  void aRowOfNullsGetsItsPredictionAndPaddingDoesNot() throws IOException {
    Path model =
        Cli.model(scratch, Tables.text(scratch, "x,z,label\n1,0,1\n3,0,3\n2,3,32\n"), SQUARED);
    assertThat(Cli.predictions(scratch, model, Tables.text(scratch, "x,z\n1,2\n,\n5,\n,\n,\n")))
        .containsExactly(new double[] {21, 12, 15}, within(1e-6));
    spark()
        .sql("SELECT * FROM VALUES (1, 2), (NULL, NULL) AS t(x, z)")
        .coalesce(1)
        .write()
        .option("header", true)
        .csv(scratch + "/written");
    assertThat(Cli.predictions(scratch, model, scratch + "/written"))
        .containsExactly(new double[] {21, 12}, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Total", "", "all"})
  void aLastRowOfSumsIsNamed(String caption) throws IOException {
    Path data =
        Tables.lines(
            scratch,
            "region,years,label",
            31,
            i -> i == 30 ? caption + ",45,30" : "r" + i % 5 + "," + (1 + i % 2) + "," + i % 3);
    assertThat(Cli.refusal("train", data, "--loss", "poisson", "--exposure", "years"))
        .contains("line 32", "totals");
  }

  @Test
  void hivesDefaultSeparatorIsRead() throws IOException {
    Path data = Tables.text(scratch, "1,3\n2,5\n\\N,5\n3,7\n".replace(',', (char) 1));
    assertThat(train(data, "--label", "c2").coefficient("c1")).isCloseTo(2, within(1e-9));
    assertThat(train(data, "--label", "c2", "--delimiter", "\\001").objective())
        .isCloseTo(0, within(1e-12));
  }

  @Test
  void bytesThatDoNotDecodeAskForTheEncoding() throws IOException {
    Path data =
        Files.write(
            scratch.resolve("latin.csv"),
            "g,label\ncafé,1\nthé,2\n".getBytes(StandardCharsets.ISO_8859_1));
    assertThat(train(data).coefficients()).containsKey("g=café");
    assertThat(Cli.refusal("train", data, SQUARED, "--encoding", "UTF-8"))
        .contains("line 2", "--encoding");
    Files.writeString(data, "café,3\n", StandardOpenOption.APPEND);
    assertThat(Cli.refusal("train", data, SQUARED)).contains("line 2", "--encoding");
  }

  @Test
  void aConditionIsParsedAsSparkParsesIt() throws IOException {
    Path data =
        Tables.lines(
            scratch,
            "x,name,city,label",
            12,
            i -> i + (i % 2 == 0 ? ",O'Brien," : ",Ng,") + (i < 10 ? "a," : "b,") + 2 * i);
    assertThat(
            train(data, "--where", "name != 'O\\'Brien' AND x > 3 AND city = 'a' -- isn't label")
                .report()
                .get("rows")
                .asInt())
        .isEqualTo(3);
  }

  @Test
  void aSchemeWithoutAnAuthorityIsHadoops() throws IOException {
    List<String> mount =
        List.of(
            "--conf",
            "spark.hadoop.fs.viewfs.mounttable.default.link./d="
                + Files.createDirectory(scratch.resolve("mounted")).toUri());
    Path data = Tables.text(scratch, LINE);
    train(data, "--output", "viewfs:/d/model", mount);
    assertThat(scratch.resolve("mounted/model/proxfit.json")).exists();
    assertThat(Cli.predictions(scratch, "viewfs:/d/model", data, mount))
        .containsExactly(new double[] {3, 5, 9}, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"model-2026-01-01T10:00", "l2=1,l1=0", "a b%20c"})
  void aModelIsSavedOnlyWhereStockSparkCanLoadIt(String name) throws IOException {
    Path model = scratch.resolve(name);
    Cli run = Cli.run("train", Tables.text(scratch, LINE), SQUARED, "--output", model);
    if (name.contains(" ")) {
      assertThat(PipelineModel.load(model.toString()).stages()).isNotEmpty();
    } else {
      assertThat(run.status()).isEqualTo(2);
      assertThat(run.err()).contains("Spark cannot load").doesNotContain("round");
      assertThat(model).doesNotExist();
    }
  }

  @Test
  void aGlobPassesOverANameWithAColon() throws IOException {
    Files.writeString(scratch.resolve("a.csv"), LINE);
    Files.writeString(scratch.resolve("log-10:00.txt"), "noise");
    assertThat(train(scratch + "/*.csv").coefficient("x")).isCloseTo(2, within(1e-9));
  }

  @Test
  void partsFollowTheSessionsCaseSensitivity() throws IOException {
    String folder = scratch + "/parts";
    spark().range(6).selectExpr("id AS Age", "2 * id AS label").write().parquet(folder);
    spark()
        .range(6)
        .selectExpr("id AS age", "2 * id AS label")
        .write()
        .mode("append")
        .parquet(folder);
    assertThat(train(folder).report().get("features").asInt()).isEqualTo(1);
    spark().conf().set("spark.sql.caseSensitive", true);
    try {
      assertThat(train(folder).coefficients()).containsKeys("Age", "age");
    } finally {
      spark().conf().unset("spark.sql.caseSensitive");
    }
  }
}
