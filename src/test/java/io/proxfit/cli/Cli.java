package io.proxfit.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the command inside the test's JVM, on the test's Spark. */
public record Cli(int status, String out, String err) {
  /** Collections among the arguments are spread out, and the rest become text. */
  public static Cli run(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            words(arguments).toArray(String[]::new), new PrintWriter(out), new PrintWriter(err));
    return new Cli(status, out.toString(), err.toString());
  }

  /** The arguments as text, with collections spread out. */
  public static List<String> words(Object... arguments) {
    return Arrays.stream(arguments)
        .flatMap(
            argument ->
                argument instanceof Collection<?> many
                    ? words(many.toArray()).stream()
                    : Stream.of(argument.toString()))
        .toList();
  }

  /** Runs a command that has to succeed. */
  public static Cli succeed(Object... arguments) {
    Cli run = run(arguments);
    assertThat(run.status).as(run.err).isZero();
    return run;
  }

  /** Runs a command that has to be refused, and returns its one message. */
  public static String refusal(Object... arguments) {
    Cli run = run(arguments);
    assertThat(run.status).as(run.err).isEqualTo(2);
    assertThat(run.out).isEmpty();
    assertThat(run.err).doesNotContain("\tat ");
    List<String> messages = run.err.lines().filter(line -> line.startsWith("proxfit: ")).toList();
    assertThat(messages).hasSize(1);
    return messages.get(0);
  }

  /** The result of train: its report, each feature's first coefficient, and its standard error. */
  public record Trained(
      JsonNode report, Map<String, Double> coefficients, Path coefficientsFile, String err) {
    public double objective() {
      return report.get("objective").asDouble();
    }

    public int rounds() {
      return report.get("rounds").asInt();
    }

    public String stopReason() {
      return report.get("stopReason").asText();
    }

    public double intercept() {
      return coefficient("(intercept)");
    }

    public double coefficient(String feature) {
      return coefficients.getOrDefault(feature, 0.0);
    }

    /** A feature's line in the table of --standard-errors. */
    public JsonNode line(String feature) {
      for (JsonNode line : report.get("coefficients")) {
        if (line.get("feature").asText().equals(feature)) {
          return line;
        }
      }
      throw new AssertionError("The table has no line for " + feature);
    }

    public double error(String feature) {
      return line(feature).get("std_error").asDouble();
    }

    /** Asserts that the other fit has the same features, with the same coefficients. */
    public void matches(Trained other, double tolerance) {
      assertThat(coefficients.keySet()).isEqualTo(other.coefficients.keySet());
      coefficients.forEach(
          (name, value) ->
              assertThat(value).as(name).isCloseTo(other.coefficient(name), within(tolerance)));
    }
  }

  /** Trains, with the report and the coefficients in a new folder under {@code scratch}. */
  public static Trained train(Path scratch, Object... arguments) throws IOException {
    Path folder = Files.createTempDirectory(scratch, "run");
    Path file = folder.resolve("coefficients.csv");
    Cli run =
        succeed(
            "train",
            List.of(arguments),
            "--report",
            folder.resolve("report.json"),
            "--coefficients",
            file);
    Map<String, Double> coefficients = new LinkedHashMap<>();
    csv(file).stream()
        .skip(1)
        .forEach(cells -> coefficients.put(cells[0], Double.valueOf(cells[1])));
    return new Trained(json(folder.resolve("report.json")), coefficients, file, run.err);
  }

  /** Trains, and returns the new folder under {@code scratch} that holds the model. */
  public static Path model(Path scratch, Object... arguments) throws IOException {
    Path model = Files.createTempDirectory(scratch, "run").resolve("model");
    succeed("train", List.of(arguments), "--output", model);
    return model;
  }

  /** The last column of predict, from the model, the data and any options. */
  public static double[] predictions(Path scratch, Object... arguments) throws IOException {
    Path file = Files.createTempDirectory(scratch, "run").resolve("predictions.csv");
    succeed("predict", List.of(arguments), "--output", file);
    return csv(file).stream()
        .skip(1)
        .mapToDouble(cells -> Double.parseDouble(cells[cells.length - 1]))
        .toArray();
  }

  /** The report of evaluate, likewise. */
  public static JsonNode metrics(Path scratch, Object... arguments) throws IOException {
    Path file = Files.createTempDirectory(scratch, "run").resolve("metrics.json");
    succeed("evaluate", List.of(arguments), "--report", file);
    return json(file);
  }

  /** The objective that MLlib reaches when it is pressed. */
  public static double mllibObjective(Path scratch, Path data, List<String> options)
      throws IOException {
    return train(
            scratch,
            data,
            options,
            "--solver",
            "mllib",
            "--tolerance",
            1e-12,
            "--max-rounds",
            200,
            "--partitions",
            1)
        .objective();
  }

  public static JsonNode json(Path file) throws IOException {
    return new ObjectMapper().readTree(file.toFile());
  }

  public static List<String[]> csv(Path file) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setNullValue("");
    settings.setEmptyValue("");
    return new CsvParser(settings).parseAll(file.toFile(), UTF_8);
  }
}
