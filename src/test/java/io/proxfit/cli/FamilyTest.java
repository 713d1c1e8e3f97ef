package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.option.LossKind;
import io.proxfit.option.ModelOptions;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The families and the modeller's flags, each against the same thing spelled out or a formula. */
class FamilyTest extends CommandTest {
  /** The rates are 1 for a and 4 for b. */
  private static final String RATES = "label,job,years\n0,a,1\n3,a,2\n2,b,0.25\n2,b,0.75\n0,b,0\n";

  @TempDir Path scratch;

  private Path policies(int rows) {
    Path file = scratch.resolve("policies.csv");
    Cli.succeed("generate", "insurance", "--rows", rows, "--output", file);
    return file;
  }

  private List<String[]> predictions(Path model, Path data) {
    Cli.succeed("predict", model, data, "--output", scratch.resolve("out.csv"));
    List<String[]> lines = Cli.csv(scratch.resolve("out.csv"));
    return lines.subList(1, lines.size());
  }

  @Test
  void anExposureMultipliesTheRateAndZeroIsNamed() throws IOException {
    Path file = Tables.text(scratch, RATES);
    Path model = scratch.resolve("model");
    assertThat(
            Cli.succeed(
                    "train", file, "--loss", "poisson", "--exposure", "years", "--output", model)
                .err())
        .contains("1 row of zero exposure", "line 6");
    assertThat(
            predictions(model, file).stream()
                .mapToDouble(cells -> Double.parseDouble(cells[0]))
                .toArray())
        .containsExactly(new double[] {1, 2, 1, 3, 0}, within(1e-5));

    Cli.succeed("evaluate", model, file, "--report", scratch.resolve("metrics.json"));
    JsonNode metrics = Cli.json(scratch.resolve("metrics.json"));
    // The Lorenz curve has one corner, at three quarters of the years and 3/7 of the counts.
    assertThat(metrics.get("gini").asDouble()).isCloseTo(3.0 / 4 - 3.0 / 7, within(1e-9));
    assertThat(
            metrics.get("lift").findValues("actual").stream()
                .mapToDouble(JsonNode::asDouble)
                .toArray())
        .containsExactly(new double[] {1, 1, 1, 1, 1, 1, 1, 2.5, 4, 4}, within(1e-9));
    assertThat(
            Cli.refusal(
                "train",
                Tables.text(scratch, RATES + "1,a,0\n"),
                "--loss",
                "poisson",
                "--exposure",
                "years"))
        .contains("line 7", "zero exposure");
  }

  @ParameterizedTest
  @CsvSource({"tweedie, --exposure, years", "cloglog, --exposure, years"})
  void stockSparkPredictsTheSame(String loss, String role, String column) throws IOException {
    LossKind kind = ModelOptions.LOSS.accept(loss);
    SplittableRandom random = new SplittableRandom(3);
    StringBuilder text = new StringBuilder("label,job,x,town,years\n");
    for (int i = 0; i < 120; i++) {
      double x = random.nextDouble();
      double label = Synthetic.draw(kind, x * (i % 3) - 0.8, random);
      text.append(
              String.join(
                  ",",
                  kind.create().classifies() ? List.of("no", "yes").get((int) label) : "" + label,
                  "j" + i % 3,
                  i == 7 ? "" : "" + x,
                  i == 9 ? "" : "t" + i % 2,
                  "" + random.nextDouble(0.2, 1)))
          .append('\n');
    }
    Path file = Tables.text(scratch, text);
    Path model = scratch.resolve("model");
    Cli.succeed(
        "train",
        file,
        "--loss",
        loss,
        role,
        column,
        "--interact",
        "job:x,x:x,town:job",
        "--l2",
        0.01,
        "--output",
        model);
    List<String[]> ours = predictions(model, file);
    List<Row> stock =
        PipelineModel.load(model.toString())
            .transform(
                spark()
                    .read()
                    .option("header", true)
                    .option("inferSchema", true)
                    .csv(file.toString()))
            .collectAsList();
    boolean classes = kind.create().classifies();
    for (int i = 0; i < ours.size(); i++) {
      assertThat(stock.get(i).<Double>getAs(classes ? "probability" : "prediction"))
          .isCloseTo(Double.parseDouble(ours.get(i)[classes ? 1 : 0]), within(1e-9));
      if (classes) {
        assertThat(stock.get(i).<String>getAs("prediction")).isEqualTo(ours.get(i)[0]);
      }
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "gamma, --ignore, years",
    "negative-binomial, --exposure, years",
    "probit, --offset, years"
  })
  void stockSparkPredictsTheSameInFurtherCases(String loss, String role, String column)
      throws IOException {
    stockSparkPredictsTheSame(loss, role, column);
  }

  /** Two exact lines: 1 + 2x for a, and 4 − x for b. */
  @Test
  void aProductGivesEachCategoryItsOwnSlope() throws IOException {
    Path file = Tables.text(scratch, "label,job,x\n1,a,0\n3,a,1\n7,a,3\n4,b,0\n3,b,1\n-1,b,5\n");
    Map<String, Double> found =
        Cli.train(
                scratch,
                file,
                "--loss",
                "squared",
                "--interact",
                "job:x",
                "--standard-errors",
                "model")
            .coefficients();
    assertThat(found.keySet()).containsExactly("(intercept)", "job=b", "x", "job=b:x");
    assertThat(found.values().stream().mapToDouble(Double::doubleValue).toArray())
        .containsExactly(new double[] {1, 3, 2, -3}, within(1e-9));
  }

  /** Balanced, each positive counts 3: job a has the odds 3 to 4, and job b 3 to 2. */
  @Test
  void balancedClassesHaveOneWeight() throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            Tables.text(scratch, "label,b\n1,0\n" + "0,0\n".repeat(4) + "1,1\n0,1\n0,1\n"),
            "--class-weight",
            "balanced",
            "--partitions",
            2);
    assertThat(fit.intercept()).isCloseTo(Math.log(0.75), within(1e-5));
    assertThat(fit.coefficient("b")).isCloseTo(Math.log(2), within(1e-5));
  }

  @Test
  void namesAndColumnsStandForTheirLists() throws IOException {
    List<Object> data =
        List.of(
            policies(2000),
            "--loss",
            "poisson",
            "--label",
            "claims",
            "--features",
            "vehicle,colour,driver_age");
    Cli.train(scratch, data, "--group-lasso", 0.005, "--groups", "columns")
        .matches(
            Cli.train(
                scratch,
                data,
                "--group-lasso",
                0.005,
                "--groups",
                Tables.text(scratch, "v\n".repeat(4) + "c\n".repeat(5) + "a\n")),
            1e-9);
    Cli.Trained listed =
        Cli.train(
            scratch,
            data,
            "--l1",
            0.005,
            "--penalty-factors",
            Tables.text(scratch, "1\n1\n0.5\n1\n" + "3\n".repeat(5) + "0\n"),
            "--upper",
            Tables.text(scratch, "0.1\n".repeat(4) + "inf\n".repeat(6)));
    assertThat(listed.coefficient("vehicle=sports")).isEqualTo(0.1);
    Cli.train(
            scratch,
            data,
            "--l1",
            0.005,
            "--penalty-factors",
            Tables.text(
                scratch, "feature,factor\ndriver_age,0,\n,\n\"vehicle=sports\",0.5\ncolour,3\n"),
            "--upper",
            "vehicle=0.1")
        .matches(listed, 1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--loss gamma | line 2: column \"label\" holds 0, but the gamma loss",
        "--loss tweedie --power 2 | --power is 2.0",
        "--loss poisson --power 1.5 | set --loss to tweedie",
        "--loss negative-binomial --dispersion 0 | --dispersion is 0.0",
        "--loss squared --exposure years | --exposure has no effect",
        "--loss poisson --class-weight balanced | --class-weight has no effect",
        "--loss poisson --interact job | with a colon",
        "--loss poisson --interact job:label | is no feature",
        "--loss poisson --lower year=0 | Did you mean \"years\"",
        "--loss poisson --group-lasso 1 --groups columns --hash-bits 4 | --hash-bits"
      })
  void whatCannotBeFittedIsRefusedByName(String options, String words) throws IOException {
    assertThat(Cli.refusal("train", Tables.text(scratch, RATES), List.of(options.split(" "))))
        .contains(words);
  }

  @Test
  void aFirstBoundThatIsNoNumberIsNotTakenForAHeader() throws IOException {
    Path bounds = Tables.text(scratch, "years,n/a\njob,0\n");

    assertThat(
            Cli.refusal("train", Tables.text(scratch, RATES), "--loss=poisson", "--lower", bounds))
        .contains("first line of --lower", "\"years\"");
  }

  @Test
  void thePageRanksByStandardDeviationsInWords() throws IOException {
    Path page = scratch.resolve("page.html");
    Cli.succeed(
        "train",
        Tables.csv(
            scratch,
            Arrays.stream(Tables.classes(300))
                .map(row -> new double[] {row[0], 1000 * row[1], row[2]})
                .toArray(double[][]::new)),
        "--standard-errors",
        "model",
        "--report",
        page);
    assertThat(Files.readString(page))
        .containsSubsequence("<td>x0", "<td>x1", "95% from", "Kinds of round", " Newton")
        .doesNotContain("newton=", "stopReason");
  }

  /** The files that the guide's commands write go to the scratch folder. */
  @Test
  void theWorkedExampleRunsAndFindsItsModel() throws IOException {
    List<String> commands =
        Files.readString(Path.of("docs/guide/tariff.md"))
            .replaceAll("\\\\\n *", "")
            .lines()
            .filter(line -> line.startsWith("submit/proxfit "))
            .toList();
    for (String command : commands) {
      Cli.succeed(
          Pattern.compile("'([^']*)'|\\S+")
              .matcher(command)
              .results()
              .map(word -> word.group(word.group(1) == null ? 0 : 1))
              .skip(1)
              .map(
                  word ->
                      word.matches("\\w+\\.(csv|html|sql)|tariff") ? scratch.resolve(word) : word)
              .toList());
    }
    Map<String, Double> truth =
        Cli.csv(scratch.resolve("truth.csv")).stream()
            .skip(1)
            .collect(Collectors.toMap(cells -> cells[0], cells -> Double.valueOf(cells[1])));
    // The guide measures regions from the towns, and has ages in bands.
    assertThat(
            Cli.csv(scratch.resolve("tariff.csv")).stream()
                .filter(cells -> cells[0].matches("(region|vehicle|bonus).*")))
        .hasSize(4 + 3 + 1)
        .allSatisfy(
            cells ->
                assertThat(Double.parseDouble(cells[1]))
                    .isCloseTo(
                        truth.getOrDefault(cells[0], 0.0)
                            - (cells[0].startsWith("region") ? truth.get("region=town") : 0),
                        within(3.5 * Double.parseDouble(cells[2]))));
    assertThat(Files.readString(scratch.resolve("selected.csv")))
        .contains("region", "vehicle")
        .doesNotContain("colour");
    assertThat(Files.readString(scratch.resolve("lift.html"))).contains("Lift", "Gini index");
  }
}
