package io.proxfit.workflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.data.csv.CsvText;
import io.proxfit.data.schema.Decimals;
import io.proxfit.ml.ProxFormula;
import io.proxfit.ml.ProxSummary;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One model for each group, against fits to each group's rows alone. */
class GroupRunTest extends CommandTest {
  private static final List<String> SHOPS = List.of("=north", "south", "");

  @TempDir Path scratch;

  /**
   * The first shop lacks the baseline of kind. Two more follow: one is separable, and one
   * overflows.
   */
  private Path rows(int each, boolean troubled) throws IOException {
    Random random = new Random(3);
    return Tables.lines(
        scratch,
        "shop,x,kind,w,y,n,class",
        (troubled ? 5 : 3) * each,
        i -> {
          int shop = i < 3 * each ? i % 3 : i / each;
          double x = random.nextGaussian() * (1 + shop);
          int kind = shop == 0 ? 1 + random.nextInt(2) : random.nextInt(3);
          double margin = Math.tanh(x) * (1 - shop) + 0.5 * kind + random.nextGaussian();
          return CsvText.line(
                  List.of(
                      shop < 3 ? SHOPS.get(shop) : shop == 3 ? "apart" : "huge",
                      shop == 4 ? x * 1e200 : x,
                      "k" + kind,
                      1 + random.nextInt(3),
                      (shop == 3 ? x : margin - 0.5) > 0 ? 1 : 0,
                      Math.floor(Math.exp(margin)),
                      margin > 1 ? "a" : margin > 0 ? "b" : "c"))
              .strip()
              .replaceFirst("^'", "");
        });
  }

  private List<String[]> predict(Path model, Path rows) {
    Path file = model.resolveSibling("predictions.csv");
    Cli.succeed("predict", model, rows, "--output", file);
    return Cli.csv(file);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y~x*kind --standard-errors robust",
        "class~x+kind --loss multinomial --l1 0.01",
        "n~x+factor(kind,base='k1') --loss negative-binomial --l2 0.1",
        "n~x+(1|kind) --loss squared"
      })
  void eachModelIsThatOfItsRowsAlone(String options) throws IOException {
    Path rows = rows(120, false);
    List<String> flags =
        Cli.words("--formula", List.of(options.split(" ")), "--weight", "w", "--tolerance", 1e-10);
    Path file = scratch.resolve("coefficients.csv");
    Path model =
        Cli.model(scratch, rows, flags, "--by", "shop", "--partitions", 3, "--coefficients", file);
    List<String[]> lines = Cli.csv(file);
    assertThat(lines.get(0)).startsWith("shop", "feature");
    Path later = Tables.lines(scratch, "shop,x,kind", 12, i -> SHOPS.get(i / 4) + ",0.5,k" + i % 4);
    List<String[]> together = predict(model, later);
    for (int shop : new int[] {0, 2}) {
      Path alone = scratch.resolve("alone" + shop);
      Cli.Trained expected =
          Cli.train(
              scratch,
              rows,
              flags,
              "--where",
              shop == 0 ? "shop = '=north'" : "shop IS NULL",
              "--output",
              alone);
      String name = shop == 0 ? "'=north" : "(empty)";
      List<String[]> own = lines.stream().filter(line -> line[0].equals(name)).toList();
      List<String[]> theirs = Cli.csv(expected.coefficientsFile());
      assertThat(own).hasSize(theirs.size() - 1);
      for (int q = 0; q < own.size(); q++) {
        assertClose(Arrays.copyOfRange(own.get(q), 1, own.get(q).length), theirs.get(q + 1));
      }
      List<String[]> predicted = predict(alone, later);

      IntStream.range(4 * shop, 4 * shop + 4)
          .forEach(i -> assertClose(together.get(i + 1), predicted.get(i + 1)));
    }
  }

  private static void assertClose(String[] actual, String[] expected) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int c = 0; c < actual.length; c++) {
      if (Double.isNaN(Decimals.parse(expected[c]))) {
        assertThat(actual[c]).isEqualTo(expected[c]);
      } else {
        assertThat(Double.parseDouble(actual[c]))
            .as("%s", List.of(expected))
            .isCloseTo(Double.parseDouble(expected[c]), within(1e-4));
      }
    }
  }

  @Test
  void eachGroupHasItsOwnVerdictAndAnUnknownOneNoPrediction() throws IOException {
    Path rows = rows(60, true);
    Path model = scratch.resolve("model");
    Path report = scratch.resolve("report.json");
    Cli run =
        Cli.succeed(
            "train",
            rows,
            "--formula",
            "y ~ x",
            "--by",
            "shop",
            "--output",
            model,
            "--report",
            report);
    assertThat(Cli.json(report).get("converged").asBoolean()).isFalse();
    assertThat(Cli.json(report).get("groups"))
        .map(
            group ->
                group.get("group").asText()
                    + " "
                    + group.get("rows")
                    + " "
                    + group.get("stopReason").asText())
        .containsExactly(
            "=north 60 tolerance",
            "apart 60 separable",
            "huge 60 failed",
            "south 60 tolerance",
            "(empty) 60 tolerance");
    assertThat(run.out()).contains("3 of 5 groups converged");
    assertThat(run.err()).contains("\"shop=apart\"", "separation", "\"shop=huge\"", "too large");

    Path later = Tables.text(scratch, "shop,x,y\nnew,1,1\nhuge,1,0\napart,1,1\n");
    Path file = scratch.resolve("out.csv");
    assertThat(Cli.succeed("predict", model, later, "--output", file).err())
        .contains("no prediction to 2 rows of an unknown group", "line 2")
        .doesNotContain("typical");
    assertThat(Cli.csv(file)).map(line -> line[0]).containsExactly("prediction", "", "", "1");
    assertThat(Cli.metrics(scratch, model, later).get("accuracy").asDouble()).isEqualTo(1);
    assertThat(
            PipelineModel.load(model.toString())
                .transform(spark().read().option("header", true).csv(later.toString()))
                .select("prediction", "probability")
                .collectAsList())
        .map(row -> row.isNullAt(0) + " " + row.isNullAt(1))
        .containsExactly("true true", "true true", "false false");
  }

  @Test
  void aloneTheGroupThatFailsIsRefused() throws IOException {
    assertThat(
            Cli.refusal("train", rows(60, true), "--formula", "y ~ x", "--where", "shop = 'huge'"))
        .contains("too large");
  }

  @ParameterizedTest
  @ValueSource(strings = {"y~1 --by shop", "y~(1|shop)"})
  void groupsThatLookAlikeGetAWarning(String options) throws IOException {
    Path rows = Tables.text(scratch, "y,shop\n1,Paris\n2,Paris\n4,paris\n6,paris\n");
    assertThat(
            Cli.succeed(
                    "train", rows, "--loss", "squared", "--formula", List.of(options.split(" ")))
                .err())
        .contains("look alike");
  }

  /** Least squares on a 0/1 column gives each group's two means. */
  @Test
  void aGroupTooLargeForATaskIsFittedAcrossTheCluster() {
    Dataset<Row> rows =
        spark()
            .range(0, 1_000_000, 1, 4)
            .selectExpr("IF(id % 1000 < 990, 0, id % 1000) AS shop", "double(id div 1000 % 2) AS x")
            .selectExpr("*", "shop + (1 + shop) * x AS y");
    ProxSummary summary =
        ProxSummary.of(
            new ProxFormula().setFormula("y ~ .").setLoss("squared").setByCol("shop").fit(rows));
    assertThat(summary.converged()).isTrue();
    assertThat(summary.groups(spark()).where("distributed").select("group", "rows").collectAsList())
        .containsExactly(RowFactory.create("0", 990_000L));
    assertThat(summary.coefficients(spark()).where("feature = 'x'").collectAsList())
        .hasSize(11)
        .allSatisfy(
            line ->
                assertThat(line.getDouble(2))
                    .isCloseTo(1 + Double.parseDouble(line.getAs("shop")), within(1e-6)));
  }

  @ParameterizedTest
  @CsvSource({
    "--path=3, --path cannot go with --by",
    "--solver=mllib, --solver mllib cannot go",
    "--formula=y~shop, --by names this column too"
  })
  void whatDoesNotSuitIsRefused(String option, String cause) throws IOException {
    assertThat(Cli.refusal("train", rows(5, false), "--by", "shop", option)).contains(cause);
  }
}
