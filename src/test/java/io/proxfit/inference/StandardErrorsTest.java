package io.proxfit.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.ml.ProxGeneralizedLinearRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Standard errors against their formulas, and against published and recorded fits. */
class StandardErrorsTest extends CommandTest {
  private static final String GROUPS = "label,job,site\n1,a,p\n2,a,q\n6,a,p\n4,b,q\n5,b,r\n9,b,r\n";

  @TempDir Path scratch;

  private static double[] column(JsonNode report, String name) {
    return report.get("coefficients").findValues(name).stream()
        .mapToDouble(JsonNode::asDouble)
        .toArray();
  }

  private static double[] numbers(JsonNode array) {
    return IntStream.range(0, array.size()).mapToDouble(k -> array.get(k).asDouble()).toArray();
  }

  private static void agree(String what, double[] actual, double[] expected, double relative) {
    assertThat(actual).as(what).hasSameSizeAs(expected);
    for (int k = 0; k < actual.length; k++) {
      assertThat(actual[k])
          .as("%s %d", what, k)
          .isCloseTo(expected[k], within(relative * Math.abs(expected[k])));
    }
  }

  private Cli.Trained groups(String loss, String kind) throws IOException {
    return Cli.train(
        scratch,
        Tables.text(scratch, GROUPS),
        "--features",
        "job",
        "--loss",
        loss,
        "--standard-errors",
        kind);
  }

  /** The means are 3 and 6, and the residuals −2, −1, 3 in each group. */
  @Test
  void twoGroupsHaveTheErrorsOfTheirMeans() throws IOException {
    Cli.Trained counts = groups("poisson", "model");
    agree(
        "poisson",
        column(counts.report(), "std_error"),
        new double[] {Math.sqrt(1.0 / 9), Math.sqrt(1.0 / 9 + 1.0 / 18)},
        1e-6);
    assertThat(Cli.csv(counts.coefficientsFile()).get(0))
        .containsExactly(
            "feature", "coefficient", "std_error", "statistic", "p_value", "lower", "upper");
    assertThat(counts.coefficients()).containsOnlyKeys("(intercept)", "job=b");
    assertThat(column(counts.report(), "upper")[0])
        .isCloseTo(Math.log(3) + 1.959964 / 3, within(1e-5));

    double pearson = (14.0 / 9 + 14.0 / 36) / 4;
    JsonNode costs = groups("gamma", "model").report();
    assertThat(costs.get("dispersion").asDouble()).isCloseTo(pearson, within(1e-6));
    agree(
        "gamma",
        column(costs, "std_error"),
        new double[] {Math.sqrt(pearson / 3), Math.sqrt(2 * pearson / 3)},
        1e-5);

    agree(
        "robust",
        column(groups("squared", "robust").report(), "std_error"),
        new double[] {Math.sqrt(1.5 * 14 / 9), Math.sqrt(1.5 * 28 / 9)},
        1e-9);
    // The sites' residuals add up to 1, −1, 0 in group a, and to 0, −2, 2 in group b.
    double correction = 3.0 / 2 * 5 / 4;
    agree(
        "clustered",
        column(groups("squared", "cluster:site").report(), "std_error"),
        new double[] {Math.sqrt(correction * 2 / 9), Math.sqrt(correction * (1 + 1 + 4) / 9)},
        1e-9);
  }

  @Test
  void aliasedColumnsAreNamedAndLeftOut() throws IOException {
    double[][] rows = Tables.classes(200);
    Cli.Trained plain =
        Cli.train(scratch, Tables.csv(scratch, rows), "--standard-errors", "robust");
    Cli.Trained padded =
        Cli.train(
            scratch,
            Tables.csv(
                scratch,
                Arrays.stream(rows)
                    .map(row -> new double[] {row[0], row[1], row[2], 7, 2 * row[1]})
                    .toArray(double[][]::new)),
            "--standard-errors",
            "robust");
    assertThat(padded.report().get("aliased")).map(JsonNode::asText).containsExactly("x2", "x3");
    assertThat(padded.err()).contains("2 features are aliased", "\"x3\"");
    padded.matches(plain, 1e-5);
    agree(
        "errors", column(padded.report(), "std_error"), column(plain.report(), "std_error"), 1e-5);
    assertThat(padded.report().get("aic").asDouble())
        .isCloseTo(2 * 200 * plain.objective() + 2 * 3, within(1e-6));
  }

  /** One feature without an intercept: the variance is φ/(Σx² + nλ). */
  @Test
  void l2AddsToTheInformation() throws IOException {
    JsonNode report =
        Cli.train(
                scratch,
                Tables.text(scratch, "label,x\n1,1\n4,2\n2,3\n"),
                "--loss",
                "squared",
                "--no-intercept",
                "--no-standardize",
                "--l2",
                2,
                "--standard-errors",
                "model")
            .report();
    double w = 15.0 / 20;
    double dispersion = (21 - 2 * w * 15 + w * w * 14) / 2;
    agree("error", column(report, "std_error"), new double[] {Math.sqrt(dispersion / 20)}, 1e-9);
  }

  @Test
  void whatHasNoErrorsIsRefusedWithTheReason() throws IOException {
    Path file = Tables.text(scratch, GROUPS);
    List<Object> asked = List.of("train", file, "--loss", "poisson", "--standard-errors");
    assertThat(Cli.refusal(asked, "model", "--l1", 0.1)).contains("--l1", "selects features");
    assertThat(Cli.refusal(asked, "model", "--path", 3)).contains("--path", "selects features");
    assertThat(Cli.refusal(asked, "sandwich")).contains("model, robust or cluster:COLUMN");
    assertThat(Cli.refusal(asked, "cluster:sight")).contains("Did you mean \"site\"");
    assertThat(Cli.refusal("train", file, "--loss", "huber", "--standard-errors", "model"))
        .contains("huber");
    assertThat(
            Cli.refusal(
                "train",
                Tables.text(scratch, GROUPS + "1,a,\n"),
                "--loss",
                "poisson",
                "--standard-errors",
                "cluster:site"))
        .contains("line 8", "\"site\" is empty");
    Path wide =
        Tables.text(
            scratch,
            IntStream.rangeClosed(1, 3001)
                .mapToObj(j -> j % 2 + " " + j + ":1\n")
                .collect(Collectors.joining()));
    assertThat(Cli.refusal("train", wide, "--l2", 1, "--standard-errors", "model"))
        .contains("3,000", "3,001");
  }

  @Test
  void statasPoissonFitIsMet() throws IOException {
    JsonNode published =
        Cli.json(SharedData.reference("glm/published.json")).get("randhie_poisson");
    JsonNode report =
        Cli.train(
                scratch,
                SharedData.file("randhie.csv"),
                "--label",
                "mdvis",
                "--loss",
                "poisson",
                "--standard-errors",
                "model")
            .report();
    for (List<String> names : List.of(List.of("coefficient", "coef"), List.of("std_error", "se"))) {
      double[] expected = numbers(published.get(names.get(1)));
      ArrayUtils.shift(expected, 1);
      agree(names.get(0), column(report, names.get(0)), expected, 1e-5);
    }
    assertThat(report.get("aic").asDouble())
        .isCloseTo(2 * 10 - 2 * published.get("logLikelihood").asDouble(), within(1e-3));
  }

  @Test
  void theGammaFitOfClottingTimesIsMet() throws IOException {
    JsonNode published =
        Cli.json(SharedData.reference("glm/published.json")).get("clotting_gamma_inverse");
    double[][] rows =
        Cli.csv(SharedData.reference("glm/clotting.csv")).stream()
            .skip(1)
            .map(
                cells ->
                    new double[] {
                      Double.parseDouble(cells[1]), Math.log(Double.parseDouble(cells[0]))
                    })
            .toArray(double[][]::new);
    List<Row> table =
        ProxSummary.of(
                new ProxGeneralizedLinearRegression()
                    .setFamily("gamma")
                    .setStandardErrors("model")
                    .fit(frame(rows)))
            .coefficients(spark())
            .collectAsList();
    agree(
        "coefficient",
        table.stream().mapToDouble(row -> row.getDouble(1)).toArray(),
        numbers(published.get("coef")),
        1e-5);
    agree(
        "error",
        table.stream().mapToDouble(row -> row.getDouble(2)).toArray(),
        numbers(published.get("se")),
        2e-4);
  }

  /** Fits of public data by R 4's glm, MASS::glm.nb and sandwich, and objectives of glum's. */
  static Stream<Arguments> recorded() throws IOException {
    return Cli.json(Path.of("src/test/resources/glm-references.json")).properties().stream()
        .map(entry -> Arguments.of(entry.getKey(), entry.getValue()));
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0}")
  @MethodSource("recorded")
  void otherProgramsFitsAreMet(String command, JsonNode expected) throws IOException {
    List<String> words = List.of(command.split(" "));
    JsonNode report =
        Cli.train(scratch, SharedData.file(words.get(0)), words.subList(1, words.size())).report();
    if (expected.has("objective")) {
      double objective = expected.get("objective").asDouble();
      assertThat(report.get("objective").asDouble())
          .isCloseTo(objective, within(1e-6 * Math.abs(objective)));
      return;
    }
    assertThat(column(report, "coefficient"))
        .containsExactly(numbers(expected.get("coefficient")), within(1e-5));
    agree("error", column(report, "std_error"), numbers(expected.get("std_error")), 1e-4);
    for (String key : List.of("deviance", "nullDeviance", "aic")) {
      assertThat(report.get(key).asDouble())
          .as(key)
          .isCloseTo(expected.get(key).asDouble(), withinPercentage(1e-5));
    }
  }
}
