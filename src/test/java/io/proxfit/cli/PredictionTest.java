package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.data.csv.CsvText;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** predict and evaluate, against stock Spark and against hand calculations. */
class PredictionTest extends CommandTest {
  @TempDir Path scratch;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(scratch.resolve(name), text);
  }

  private Path table() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder text =
        new StringBuilder("job's,net.pay,zip,on`line,o,word,sign,bit,kind,y_1,y_2\n");
    for (int i = 0; i < 60; i++) {
      double x = random.nextGaussian();
      boolean high = x + random.nextGaussian() > 0;
      text.append(
          CsvText.line(
              Arrays.asList(
                  List.of("a b", "é", "").get(i % 3),
                  i % 7 == 0 ? null : x,
                  10 + i % 4,
                  i % 5 > 1 ? "True" : "False",
                  random.nextDouble(),
                  high ? "yes" : "no",
                  high ? 1 : -1,
                  high ? 1 : 0,
                  "k" + random.nextInt(3),
                  random.nextInt(high ? 6 : 2),
                  x + random.nextGaussian())));
    }
    return write("table.csv", text.toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--label sign --positive -1 --offset o",
        "--label bit --hash-bits 3",
        "--label kind --loss multinomial",
        "--label y_* --loss squared",
        "--label word --loss hinge"
      })
  void stockSparkPredictsTheSame(String options) throws IOException {
    Path data = table();
    Path model = scratch.resolve("model");
    Cli.succeed(
        "train",
        data,
        List.of(options.split(" ")),
        "--categorical",
        "zip",
        "--l2",
        0.3,
        "--output",
        model);
    Cli.succeed("predict", model, data, "--output", scratch.resolve("out.csv"));
    List<String[]> own = Cli.csv(scratch.resolve("out.csv"));
    PipelineModel stock = PipelineModel.load(model.toString());
    assertThat(stock.stages())
        .allMatch(stage -> stage.getClass().getName().startsWith("org.apache.spark.ml."));
    List<Row> theirs =
        stock
            .transform(
                spark()
                    .read()
                    .option("header", true)
                    .option("inferSchema", true)
                    .csv(data.toString()))
            .collectAsList();
    assertThat(own).hasSize(61);
    for (int i = 0; i < 60; i++) {
      for (int c = 0; c < own.get(0).length; c++) {
        String name = own.get(0)[c];
        Row row = theirs.get(i);
        Object expected =
            name.equals("margin")
                ? row.<Vector>getAs("rawPrediction").apply(1)
                : name.startsWith("probability")
                    ? row.<Vector>getAs("probability").apply(name.contains("_") ? c - 1 : 1)
                    : row.getAs(name);
        if (expected instanceof Double number) {
          assertThat(Double.parseDouble(own.get(i + 1)[c])).isCloseTo(number, within(1e-12));
        } else {
          assertThat(own.get(i + 1)[c]).isEqualTo(expected);
        }
      }
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--label word",
        "--label y_1 --loss poisson --offset o",
        "--label y_2 --loss huber"
      })
  void stockSparkPredictsTheSameInFurtherCases(String options) throws IOException {
    stockSparkPredictsTheSame(options);
  }

  @Test
  void columnsAreMatchedByNameAndGapsGetTypicalValues() throws IOException {
    Path model = scratch.resolve("model");
    Cli.Trained fit =
        Cli.train(
            scratch,
            write("train", "label,x,job\n1,1,a\n3,2,b\n4,6,a\n"),
            "--loss",
            "squared",
            "--l2",
            0.1,
            "--output",
            model);
    Path data = write("new", "JOB;id;X\nb;=1+1;2,5\nc;-4;\nd;z;bad\nb;;1\n");
    assertThat(Cli.refusal("predict", model, data, "--output", scratch.resolve("out.csv")))
        .contains("line 4", "\"bad\"");
    assertThat(scratch.resolve("out.csv")).doesNotExist();
    Cli run =
        Cli.succeed(
            "predict",
            model,
            data,
            "--keep",
            "id",
            "--skip-bad-rows",
            "--output",
            scratch.resolve("out.csv"));
    List<String[]> rows = Cli.csv(scratch.resolve("out.csv"));
    assertThat(rows.stream().map(row -> row[0])).containsExactly("id", "'=1+1", "-4", "z", "");
    assertThat(Double.parseDouble(rows.get(1)[1]))
        .isCloseTo(
            fit.intercept() + 2.5 * fit.coefficient("x") + fit.coefficient("job=b"), within(1e-12));
    // The mean of x and the mean effect of job give the mean label.
    assertThat(Double.parseDouble(rows.get(2)[1])).isCloseTo(8.0 / 3, within(1e-9));
    assertThat(rows.get(3)[1]).isEmpty();
    assertThat(run.err()).containsOnlyOnce("unseen").contains("job=c");
    Cli.succeed(
        "predict",
        model,
        data,
        "--keep",
        "id",
        "--skip-bad-rows",
        "--output",
        scratch.resolve("out.parquet"));
    assertThat(
            spark()
                .read()
                .parquet(scratch + "/out.parquet")
                .where("id = '-4'")
                .first()
                .getDouble(1))
        .isEqualTo(Double.parseDouble(rows.get(2)[1]));
    assertThat(
            Cli.refusal(
                "predict",
                model,
                write("short", "jobs,x\na,1\n"),
                "--output",
                scratch.resolve("out.csv")))
        .contains("no column \"job\"", "\"jobs\"");
  }

  @Test
  void libsvmRowsKeepTheirOrderAndTheirBase() throws IOException {
    Path model = scratch.resolve("model");
    Cli.succeed("train", write("train", "2 1:1\n4 1:2\n"), "--loss", "squared", "--output", model);
    Path data =
        Files.write(
            scratch.resolve("new"),
            IntStream.range(0, 150_000).mapToObj(i -> "1:" + i + " 5:1").toList());
    assertThat(Cli.succeed("predict", model, data, "--output", scratch.resolve("out.csv")).err())
        .containsOnlyOnce("unseen")
        .contains("index 5");
    assertThat(
            Files.readAllLines(scratch.resolve("out.csv")).stream()
                .skip(1)
                .mapToLong(line -> Math.round(Double.parseDouble(line) / 2))
                .toArray())
        .isEqualTo(LongStream.range(0, 150_000).toArray());
    assertThat(Cli.refusal("evaluate", model, write("zero", "2 0:1\n"))).contains("--index-base 0");
    assertThat(Cli.succeed("evaluate", model, scratch.resolve("zero"), "--index-base", 0).out())
        .containsPattern("rmse +(0\\.000|.*e-)");
  }

  private JsonNode metrics(String train, String test, Object... options) throws IOException {
    Cli.succeed(
        "train",
        write("train", train),
        List.of(options),
        "--tolerance",
        1e-14,
        "--output",
        scratch.resolve("model"),
        "--overwrite");
    Cli.succeed(
        "evaluate",
        scratch.resolve("model"),
        write("test", test),
        "--report",
        scratch.resolve("metrics.json"));
    return Cli.json(scratch.resolve("metrics.json"));
  }

  @Test
  void metricsMatchHandCalculations() throws IOException {
    // The probabilities are 1/3 at x = 0 and 2/3 at x = 1.
    String rows = "0\n0\n1\n0 1:1\n1 1:1\n1 1:1\n";
    JsonNode logistic = metrics(rows, rows);
    assertThat(logistic.get("logLoss").asDouble())
        .isCloseTo(Math.log(3) - 2 * Math.log(2) / 3, within(1e-9));
    assertThat(logistic.get("accuracy").asDouble()).isCloseTo(2.0 / 3, within(1e-12));
    assertThat(logistic.get("areaUnderROC").asDouble()).isCloseTo(2.0 / 3, within(1e-12));
    assertThat(logistic.get("areaUnderPR").asDouble())
        .isCloseTo(2.0 / 3 * 2 / 3 + 0.5 / 3, within(1e-12));
    assertThat(metrics(rows, "1 1:1\n").get("areaUnderROC").isNull()).isTrue();
    assertThat(Cli.refusal("evaluate", scratch.resolve("model"), write("other", "-1 1:1\n")))
        .contains("none of the model's classes");
    // The model is y = x, and the errors are 1 and −3.
    JsonNode squared = metrics("1 1:1\n2 1:2\n", "1 1:0\n7 1:10\n", "--loss", "squared");
    assertThat(squared.get("rmse").asDouble()).isCloseTo(Math.sqrt(5), within(1e-8));
    assertThat(squared.get("mae").asDouble()).isCloseTo(2, within(1e-8));
    assertThat(squared.get("r2").asDouble()).isCloseTo(1 - 10.0 / 18, within(1e-8));
    // The rate is 2.
    assertThat(metrics("1\n3\n", "0\n4\n", "--loss", "poisson").get("deviance").asDouble())
        .isCloseTo(8 * Math.log(2), within(1e-8));
  }

  @Test
  void generatedDataFollowsItsTrueModel() throws IOException {
    Cli.succeed(
        "generate",
        "dense",
        "--rows",
        20_000,
        "--features",
        4,
        "--output",
        scratch.resolve("data"),
        "--truth",
        scratch.resolve("truth"));
    Cli.Trained fit = Cli.train(scratch, scratch.resolve("data"));
    List<String[]> truth = Cli.csv(scratch.resolve("truth"));
    assertThat(truth).hasSize(4);
    truth.stream()
        .skip(1)
        .forEach(
            cells ->
                assertThat(fit.coefficient(cells[0]))
                    .isCloseTo(Double.parseDouble(cells[1]), within(0.1)));
    assertThat(Path.of("data-samples/clicks.svm"))
        .hasContent(
            Cli.succeed("generate", "clicks", "--rows", 2000, "--features", 2000, "--fields", 12)
                .out());
  }
}
