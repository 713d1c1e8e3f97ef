package io.proxfit.data.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Formulas against R's glm. The expected values come from src/test/r/formulas.R. */
class FormulaReferenceTest extends CommandTest {
  static final Path ROWS = Path.of("src/test/resources/formulas/rows.csv");

  @TempDir Path scratch;

  static Stream<Named<JsonNode>> cases() throws IOException {
    return StreamSupport.stream(
            Cli.json(ROWS.resolveSibling("reference.json")).spliterator(), false)
        .map(each -> Named.of(each.get("formula").asText(), each));
  }

  /** R orders the factors of a product in its own way, and drops spaces. */
  private static Set<String> name(JsonNode name) {
    return Set.of(name.asText().toLowerCase(Locale.ROOT).replace(" ", "").split(":"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void coefficientsErrorsTestsAndIntervalsAreThoseOfR(JsonNode expected) throws IOException {
    List<String> options = new ArrayList<>();
    expected.get("options").forEach(word -> options.add(word.asText()));
    Path model = scratch.resolve("model");
    JsonNode report =
        Cli.train(
                scratch,
                ROWS,
                "--formula",
                expected.get("formula").asText(),
                options,
                "--tolerance",
                1e-12,
                "--output",
                model)
            .report();
    Map<Set<String>, JsonNode> lines = new HashMap<>();
    report.get("coefficients").forEach(line -> lines.put(name(line.get("feature")), line));
    assertThat(lines).hasSize(expected.get("names").size());
    for (int c = 0; c < lines.size(); c++) {
      assertThat(lines).containsKey(name(expected.get("names").get(c)));
      JsonNode line = lines.get(name(expected.get("names").get(c)));
      double error = expected.get("errors").get(c).asDouble();
      assertThat(line.get("coefficient").asDouble())
          .isCloseTo(expected.get("coefficients").get(c).asDouble(), within(1e-5 * error));
      assertThat(line.get("std_error").asDouble()).isCloseTo(error, within(1e-5 * error));
    }
    assertThat(report.get("terms")).hasSameSizeAs(expected.get("tests"));
    for (int t = 0; t < expected.get("tests").size(); t++) {
      JsonNode test = expected.get("tests").get(t);
      JsonNode term = report.get("terms").get(t);
      assertThat(term.get("degrees_of_freedom")).isEqualTo(test.get("freedom"));
      assertThat(term.get("statistic").asDouble())
          .isCloseTo(test.get("statistic").asDouble(), withinPercentage(0.01));
      assertThat(term.get("p_value").asDouble())
          .isCloseTo(test.get("p").asDouble(), withinPercentage(0.1));
    }
    Cli.succeed("predict", model, ROWS, "--interval", 0.95, "--output", scratch.resolve("out.csv"));
    List<String[]> predicted = Cli.csv(scratch.resolve("out.csv"));
    for (String bound : List.of("lower", "upper")) {
      int column = List.of(predicted.get(0)).indexOf(bound);
      for (int i = 0; i < expected.get(bound).size(); i++) {
        assertThat(Double.parseDouble(predicted.get(i + 1)[column]))
            .isCloseTo(expected.get(bound).get(i).asDouble(), withinPercentage(1e-3));
      }
    }
  }

  /** The fit itself is measured from the baselines, and not only its table of errors. */
  @ParameterizedTest
  @ValueSource(ints = {2, 7, 9, 18})
  void soAreTheCoefficientsWithoutErrors(int place) throws IOException {
    JsonNode expected = cases().toList().get(place).getPayload();
    JsonNode options = expected.get("options");
    Map<Set<String>, Double> own = new HashMap<>();
    Cli.train(
            scratch,
            ROWS,
            "--formula",
            expected.get("formula").asText(),
            "--loss",
            options.get(1).asText(),
            options.has(5) ? List.of("--weight", options.get(5).asText()) : List.of(),
            "--tolerance",
            1e-12)
        .coefficients()
        .forEach((name, value) -> own.put(name(TextNode.valueOf(name)), value));
    own.values().removeIf(value -> value == 0);
    assertThat(own).hasSize(expected.get("names").size());
    for (int c = 0; c < own.size(); c++) {
      assertThat(own.get(name(expected.get("names").get(c))))
          .isCloseTo(
              expected.get("coefficients").get(c).asDouble(),
              within(1e-5 * expected.get("errors").get(c).asDouble()));
    }
  }
}
