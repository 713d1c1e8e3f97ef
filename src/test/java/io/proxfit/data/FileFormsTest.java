package io.proxfit.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.SharedData;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Every ordinary way of saving the same rows gives the same model as the clean file. */
class FileFormsTest extends CommandTest {
  private static final List<String> FIT = List.of("--l2", "0.05", "--tolerance", "1e-13");
  private static final String TABLE = table();
  private static final String LIBSVM =
      "1 1:0.5 3:2\n0 2:1\n1\n0 1:-1.5e0 2:1 3:1\n1 2:0.25\n0 3:-1\n";

  @TempDir Path scratch;

  private static String table() {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder table = new StringBuilder("âge,net income,job,member,label\n");
    for (int i = 0; i < 40; i++) {
      table.append(
          String.format(
              Locale.ROOT,
              "%d,%.2f,%s,%b,%s\n",
              random.nextInt(18, 70),
              random.nextDouble(1000, 5000),
              List.of("admin", "café", "tech").get(random.nextInt(3)),
              random.nextBoolean(),
              random.nextBoolean() ? "yes" : "no"));
    }
    return table.toString();
  }

  private Path write(String name, byte[] bytes) throws IOException {
    Files.createDirectories(scratch.resolve(name).getParent());
    return Files.write(scratch.resolve(name), bytes);
  }

  private Path write(String name, String text) throws IOException {
    return write(name, text.getBytes(UTF_8));
  }

  private static byte[] packed(String text, String kind) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        kind.equals("zip")
            ? new ZipOutputStream(bytes)
            : new CompressorStreamFactory().createCompressorOutputStream(kind, bytes)) {
      if (out instanceof ZipOutputStream zip) {
        zip.putNextEntry(new ZipEntry("data"));
      }
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  /** The forms that any text file has. */
  private static Map<String, byte[]> common(String text) throws Exception {
    Map<String, byte[]> forms = new LinkedHashMap<>();
    forms.put("byte-order mark", ("\ufeff" + text).getBytes(UTF_8));
    forms.put("UTF-16 with a mark", text.getBytes(StandardCharsets.UTF_16));
    forms.put("UTF-16 without", text.getBytes(StandardCharsets.UTF_16LE));
    forms.put("Windows-1252", text.getBytes(Charset.forName("windows-1252")));
    forms.put("CRLF", text.replace("\n", "\r\n").getBytes(UTF_8));
    forms.put("CR", text.replace("\n", "\r").getBytes(UTF_8));
    forms.put("no last line end", text.strip().getBytes(UTF_8));
    forms.put("blank lines", ("\n" + text.replace("\n", "\n \n")).getBytes(UTF_8));
    for (String kind : List.of("gz", "bzip2", "xz", "zstd", "lz4-framed", "zip")) {
      forms.put(kind, packed(text, kind));
    }
    return forms;
  }

  private Stream<DynamicTest> allMatch(String clean, Map<String, String> texts) throws Exception {
    Map<String, byte[]> forms = common(clean);
    texts.forEach((name, text) -> forms.put(name, text.getBytes(UTF_8)));
    Cli.Trained expected = Cli.train(scratch, write("clean", clean), FIT);
    return forms.entrySet().stream()
        .map(
            form ->
                DynamicTest.dynamicTest(
                    form.getKey(),
                    () ->
                        Cli.train(
                                scratch,
                                write("data [1]: *.csv", form.getValue()),
                                FIT,
                                "--partitions",
                                3)
                            .matches(expected, 1e-6)));
  }

  @TestFactory
  Stream<DynamicTest> formsOfATable() throws Exception {
    Map<String, String> forms = new LinkedHashMap<>();
    forms.put("semicolons and decimal commas", TABLE.replace(',', ';').replace('.', ','));
    forms.put("tabs", TABLE.replace(',', '\t'));
    forms.put("bars", TABLE.replace(',', '|'));
    forms.put("quotes", TABLE.replaceAll("[^,\n]+", "\"$0\""));
    forms.put("thousands", TABLE.replaceAll("(\\d)(\\d{3}\\.\\d\\d)", "\"$1,$2\""));
    forms.put("spaces", TABLE.replace(",", " , "));
    forms.put("title", "Members, as of May\nExported,,,,\n\n" + TABLE);
    forms.put("Excel's hint", "sep=;\n" + TABLE.replace(',', ';'));
    forms.put("empty rows", TABLE.replace("\n", "\n,,,,\n"));
    forms.put("trailing delimiter", TABLE.replace("\n", ",\n"));
    forms.put(
        "other letter case",
        TABLE.replace("label", "LABEL").replace("true", "TRUE").replace("false", "False"));
    return allMatch(TABLE, forms);
  }

  @TestFactory
  Stream<DynamicTest> formsOfLibsvm() throws Exception {
    return allMatch(
        LIBSVM,
        Map.of(
            "comments", "# about 1:2\n" + LIBSVM.replace("\n", " # 9:9\n"),
            "tabs", LIBSVM.replace(" ", "\t "),
            "query ids", LIBSVM.replaceAll("(?m)^(\\d)", "$1 qid:7"),
            "unordered", LIBSVM.replace("1:0.5 3:2", "3:2 1:0.5"),
            "words as labels", LIBSVM.replaceAll("(?m)^1", "spam").replaceAll("(?m)^0", "ham")));
  }

  @Test
  void foldersAndGlobsJoinFilesWhateverTheOrderOfTheirColumns() throws Exception {
    List<String> lines = TABLE.lines().toList();
    write("parts/a.csv", String.join("\n", lines.subList(0, 21)));
    write(
        "parts/b.csv.gz",
        packed(
            (lines.get(0) + "\n" + String.join("\n", lines.subList(21, 41)))
                .replaceAll("(?m)^([^,]*),(.*)$", "$2,$1"),
            "gz"));
    write("parts/_SUCCESS", "not data");
    write("parts/empty.csv", "");
    Cli.Trained expected = Cli.train(scratch, write("clean", TABLE), FIT);
    Cli.train(scratch, scratch.resolve("parts"), FIT).matches(expected, 1e-6);
    Cli.train(scratch, scratch + "/parts/*.csv*", FIT, "--partitions", 5).matches(expected, 1e-6);
    write("parts/c.csv", "other,columns\n1,2\n");
    assertThat(Cli.refusal("train", scratch.resolve("parts"))).contains("c.csv has other columns");
  }

  @Test
  void parquetGivesTheModelOfCsv() throws IOException {
    Path clean = write("clean.csv", TABLE);
    Dataset<Row> table =
        spark().read().option("header", true).option("inferSchema", true).csv(clean.toString());
    table.repartition(2).write().parquet(scratch + "/plain");
    Cli.Trained expected = Cli.train(scratch, clean, FIT);
    Cli.train(scratch, scratch + "/plain", FIT, "--partitions", 3).matches(expected, 1e-6);
    new VectorAssembler()
        .setInputCols(new String[] {"âge", "net income"})
        .setOutputCol("v")
        .transform(table)
        .drop("âge", "net income")
        .write()
        .parquet(scratch + "/vector");
    assertThat(Cli.train(scratch, scratch + "/vector", FIT).coefficient("v[0]"))
        .isCloseTo(expected.coefficient("âge"), within(1e-6));
    table.withColumn("list", functions.array("job")).write().parquet(scratch + "/nested");
    assertThat(Cli.refusal("train", scratch + "/nested")).contains("\"list\"", "--ignore");
    assertThat(Cli.refusal("train", scratch + "/plain", "--label", "job", "--loss", "squared"))
        .containsPattern("parquet, row 1: column \"job\"");
  }

  @Test
  void columnsAreNumberedWithoutAHeaderAndFoundHoweverTheyAreSpelled() throws IOException {
    Cli.Trained expected =
        Cli.train(scratch, write("clean", TABLE), FIT, "--ignore", "AGE,Net_Income");
    assertThat(expected.coefficients())
        .containsOnlyKeys(
            "(intercept)", "job=admin", "job=café", "job=tech", "member=false", "member=true");
    Cli.Trained bare =
        Cli.train(
            scratch,
            write("bare", TABLE.substring(TABLE.indexOf('\n') + 1)),
            FIT,
            "--label",
            "c5",
            "--ignore",
            "c1,c2");
    assertThat(bare.coefficient("c3=tech"))
        .isCloseTo(expected.coefficient("job=tech"), within(1e-6));
    assertThat(bare.err()).contains("without a header (--header)");
  }

  @Test
  void whatOnlyALateRowShowsIsNoticed() throws IOException {
    String start = "label,x,note\n" + "0,1,\n1,2,\n".repeat(600);
    Cli.Trained table =
        Cli.train(
            scratch,
            write("late.csv", start + "1,3,\"two\n0,5,lines\"\n"),
            FIT,
            "--partitions",
            40);
    assertThat(table.report().get("rows").asInt()).isEqualTo(1201);
    assertThat(table.coefficients()).containsKey("note=two\n0,5,lines");
    Cli.Trained libsvm =
        Cli.train(
            scratch,
            write("late.svm", "0 1:1\n1 2:1\n".repeat(600) + "1 0:1\n"),
            FIT,
            "--partitions",
            4);
    assertThat(libsvm.coefficients()).containsOnlyKeys("(intercept)", "0", "1", "2");
    assertThat(libsvm.err()).contains("indices from 0");
  }

  @Test
  void aGapTakesTheTrainingMean() throws IOException {
    Cli.Trained gaps = Cli.train(scratch, write("gaps", "label,x\n0,1\n1,\n1,5\n0,NA\n"), FIT);
    gaps.matches(Cli.train(scratch, write("filled", "label,x\n0,1\n1,3\n1,5\n0,3\n"), FIT), 1e-9);
    assertThat(gaps.err()).contains("Filled 2 missing numbers");
  }

  @Test
  void idsDatesAndLookAlikesGetWarnings() throws IOException {
    Path data =
        write(
            "ids",
            IntStream.range(0, 20)
                .mapToObj(
                    i ->
                        i % 2
                            + ","
                            + (100 + i)
                            + ",2024-05-1"
                            + i % 3
                            + ","
                            + (i < 9 ? "Oslo," : "oslo,")
                            + i % 7)
                .collect(Collectors.joining("\n", "label,n,day,city,x\n", "\n")));
    assertThat(Cli.train(scratch, data, FIT).err())
        .contains("\"n\" looks like a row id", "\"day\" looks like a date", "\"Oslo\" and \"oslo\"")
        .doesNotContain("\"x\" looks");
  }

  @Test
  void thePublishersFilesTrainOrAreRefusedRightly() throws IOException {
    Path formats = SharedData.file("formats");
    Cli.succeed(
        "train",
        formats.resolve("adult.data"),
        "--label",
        "c15",
        "--l2",
        1e-4,
        "--output",
        scratch.resolve("adult"));
    Cli.succeed(
        "evaluate",
        scratch.resolve("adult"),
        formats.resolve("adult.test"),
        "--report",
        scratch.resolve("adult.json"));
    assertThat(Cli.json(scratch.resolve("adult.json")).get("accuracy").asDouble())
        .isGreaterThan(0.85);
    assertThat(Cli.train(scratch, formats.resolve("agaricus0.txt.test"), FIT).objective())
        .isCloseTo(
            Cli.train(scratch, formats.resolve("agaricus.txt.test"), FIT).objective(),
            within(1e-12));
    Map<String, Integer> rows =
        Map.of(
            "bank-additional.csv --label y",
            4119,
            "winequality-red.csv --label quality --loss squared",
            1599,
            "titanic.csv --label survived --ignore alive",
            891,
            "housing.csv --label median_house_value --loss squared",
            20_640,
            "heart_scale",
            270,
            "svmlight_classification.txt --loss multinomial",
            6,
            "svmlight_invalid_order.txt --loss squared",
            1,
            "sample_libsvm_data.txt",
            100,
            "sample_linear_regression_data.txt --loss squared",
            501,
            "sample_multiclass_classification_data.txt --loss multinomial",
            150);
    for (Map.Entry<String, Integer> entry : rows.entrySet()) {
      List<String> words = List.of(entry.getKey().split(" "));
      assertThat(
              Cli.train(
                      scratch,
                      formats.resolve(words.get(0)),
                      words.subList(1, words.size()),
                      "--l2",
                      0.01)
                  .report()
                  .get("rows")
                  .asInt())
          .isEqualTo(entry.getValue());
    }
    assertThat(
            Cli.train(
                    scratch,
                    SharedData.file("criteo-tiny.csv"),
                    "--ignore",
                    "Id",
                    "--hash-bits",
                    16,
                    "--l2",
                    1)
                .report()
                .get("features")
                .asInt())
        .isEqualTo(13 + 65_536);
    assertThat(Cli.refusal("train", formats.resolve("svmlight_multilabel.txt")))
        .contains("line 2", "several labels");
    assertThat(Cli.refusal("train", formats.resolve("svmlight_invalid.txt")))
        .contains("line 1", "\"python\"");
  }
}
