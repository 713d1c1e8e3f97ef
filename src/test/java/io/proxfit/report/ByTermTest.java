package io.proxfit.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The tables by term and by value, and the parts of a prediction, against sums by hand. */
class ByTermTest extends CommandTest {
  private static final Path ROWS = Path.of("src/test/resources/formulas/rows.csv");

  @TempDir Path scratch;

  private static double sum(List<String[]> rows, int column, Predicate<String[]> chosen) {
    return rows.stream()
        .skip(1)
        .filter(chosen)
        .mapToDouble(row -> Double.parseDouble(row[column]))
        .sum();
  }

  @ParameterizedTest
  @ValueSource(strings = {"emso-newton", "psgd"})
  void eachLevelHasItsRowsTotals(String solver) throws IOException {
    Path model = scratch.resolve("model");
    Cli.Trained fit =
        Cli.train(
            scratch,
            ROWS,
            "--formula",
            "cost ~ factor(region, base = 'west') + fuel + doors",
            "--loss",
            "tweedie",
            "--exposure",
            "years",
            "--l2",
            3,
            "--solver",
            solver,
            "--max-passes",
            3,
            "--output",
            model);
    Cli.succeed(
        "predict",
        model,
        ROWS,
        "--keep",
        "region,fuel,doors,years,cost",
        "--output",
        scratch.resolve("out.csv"));
    List<String[]> rows = Cli.csv(scratch.resolve("out.csv"));
    assertThat(fit.report().get("effects"))
        .hasSize(4 + 2 + 3)
        .allSatisfy(
            line -> {
              int column = List.of(rows.get(0)).indexOf(line.get("term").asText());
              Predicate<String[]> own = row -> row[column].equals(line.get("level").asText());
              assertThat(line.get("rows").asLong()).isEqualTo(rows.stream().filter(own).count());
              assertThat(
                      Stream.of("exposure", "actual", "expected")
                          .mapToDouble(key -> line.get(key).asDouble())
                          .toArray())
                  .containsExactly(
                      IntStream.of(3, 4, 5).mapToDouble(c -> sum(rows, c, own)).toArray(),
                      within(1e-6));
            });
    assertThat(fit.report().at("/terms/0/baseline").asText()).isEqualTo("west");
    assertThat(fit.report().at("/effects/1/relativity").asDouble())
        .isEqualTo(Math.exp(fit.coefficient("region=north")));
  }

  @Test
  void thePageLeadsWithTheModelAndDrawsANegativeEffectToTheLeft() throws IOException {
    Path page = scratch.resolve("page.html");
    Cli.succeed(
        "train",
        Tables.text(scratch, "y,g\n5,a\n6,a\n1,<b>\n2,<b>\n9,c\n8,c\n"),
        "--formula",
        "y ~ factor(g, base = 'a')",
        "--loss",
        "squared",
        "--standard-errors",
        "model",
        "--report",
        page);
    String html = Files.readString(page);
    // The label's scatter is 50.83, of which 1.5 is left.
    assertThat(html)
        .containsSubsequence(
            "97.0% of the variance",
            "What the model says",
            "How well it fits",
            "The baseline is a.",
            "&lt;b&gt;",
            "The solver",
            "objective")
        .doesNotContain("<b>");
    assertThat(
            Pattern.compile("M([\\d.]+) \\d+H([\\d.]+)' stroke='#\\w+' stroke-width='11'")
                .matcher(html)
                .results()
                .map(
                    bar ->
                        Math.signum(
                            Double.parseDouble(bar.group(2)) - Double.parseDouble(bar.group(1)))))
        .containsExactly(-1.0, 0.0, 1.0);
  }

  @Test
  void thePartsAreTheTermsAndAGuessHasNoInterval() throws IOException {
    Path model = scratch.resolve("model");
    Cli.Trained fit =
        Cli.train(
            scratch,
            ROWS,
            "--formula",
            "claims ~ fuel + log(power)",
            "--loss",
            "poisson",
            "--exposure",
            "years",
            "--standard-errors",
            "model",
            "--output",
            model);
    Path out = scratch.resolve("out.csv");
    Cli.succeed(
        "predict",
        model,
        Tables.text(scratch, "fuel,power,years\npetrol,100,0.5\nsteam,100,1\n"),
        "--explain",
        "--interval",
        0.9,
        "--output",
        out);
    List<String[]> rows = Cli.csv(out);
    assertThat(rows.get(0))
        .containsExactly(
            "prediction",
            "lower",
            "upper",
            "part_(intercept)",
            "part_fuel",
            "part_log(power)",
            "part_(offset)");
    assertThat(Stream.of(rows.get(1)).skip(3).mapToDouble(Double::parseDouble).toArray())
        .containsExactly(
            new double[] {
              fit.intercept(),
              fit.coefficient("fuel=petrol"),
              fit.coefficient("log(power)") * Math.log(100),
              Math.log(0.5)
            },
            within(1e-9));
    assertThat(rows.get(2)[1]).isEmpty();
    assertThat(
            Cli.refusal(
                "predict",
                Cli.model(scratch, ROWS, "--formula", "lapsed ~ age"),
                ROWS,
                "--interval",
                0.9,
                "--output",
                out))
        .contains("--standard-errors");
    assertThat(Cli.refusal("predict", model, ROWS, "--interval", 95, "--output", out))
        .contains("0.95");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lapsed~region+cut(age,30) --weight trials",
        "claims~age --loss poisson --exposure years"
      })
  void theMetricsOfAValueAreThoseOfItsRows(String options) throws IOException {
    Path model = Cli.model(scratch, ROWS, "--formula", List.of(options.split(" ")));
    JsonNode groups = Cli.metrics(scratch, model, ROWS, "--by", "doors").get("by");
    assertThat(groups.findValuesAsText("value")).containsExactly("2", "4", "10");
    JsonNode alone = Cli.metrics(scratch, model, ROWS, "--where", "doors = 4");
    alone
        .fields()
        .forEachRemaining(
            figure -> {
              if (figure.getValue().isNumber()) {
                assertThat(groups.get(1).get(figure.getKey()).asDouble())
                    .as(figure.getKey())
                    .isCloseTo(figure.getValue().asDouble(), within(1e-9));
              }
            });
    assertThat(groups.at("/1/actualOverExpected").asDouble())
        .isCloseTo(
            alone.get("actualTotal").asDouble() / alone.get("predictedTotal").asDouble(),
            within(1e-9));
  }
}
