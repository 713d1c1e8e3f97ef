package io.proxfit.testing;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A fit by lme4 or mgcv, from src/test/r/effects.R. */
public record EffectCase(Path folder, JsonNode expected) {
  public static List<EffectCase> in(Path folder) throws IOException {
    return StreamSupport.stream(Cli.json(folder.resolve("reference.json")).spliterator(), false)
        .map(each -> new EffectCase(folder, each))
        .toList();
  }

  public String kind() {
    return expected.get("kind").asText();
  }

  @Override
  public String toString() {
    return expected.get("file").asText() + ": " + expected.get("formula").asText();
  }

  /**
   * How far Proxfit is from it. Each is the worst of its kind, with its sign, and 0 if there is
   * none.
   *
   * @param variance relative; likewise {@code error}, which is of the standard errors
   * @param fixed in standard errors; likewise {@code margin}
   * @param freedom a spline's, in degrees
   */
  public record Distance(
      double variance,
      double fixed,
      double error,
      double margin,
      double freedom,
      JsonNode report) {}

  public static double worst(DoubleStream values) {
    return values.reduce(0, (a, b) -> Math.abs(b) <= Math.abs(a) || Double.isNaN(a) ? a : b);
  }

  /** As R names a coefficient. */
  private static String name(JsonNode name) {
    return name.asText().toLowerCase(Locale.ROOT).replace("=", "");
  }

  public Distance fit(Path scratch) throws IOException {
    List<String> options = new ArrayList<>();
    expected.get("options").forEach(word -> options.add(word.asText()));
    Path rows = folder.resolve(expected.get("file").asText());
    Path model = Files.createTempDirectory(scratch, "run").resolve("model");
    JsonNode report =
        Cli.train(
                scratch,
                rows,
                "--formula",
                expected.get("formula").asText(),
                options,
                "--standard-errors",
                "model",
                expected.has("margins") ? List.of("--output", model) : List.of())
            .report();
    Map<String, JsonNode> lines = new HashMap<>();
    report.get("coefficients").forEach(line -> lines.put(name(line.get("feature")), line));
    int count = expected.path("names").size();
    BiFunction<Integer, String, Double> own =
        (c, key) -> lines.get(name(expected.get("names").get(c))).get(key).asDouble();
    return new Distance(
        worst(
            expected.path("variances").properties().stream()
                .mapToDouble(
                    each ->
                        // Two variances of zero agree.
                        (report.get("variances").get(each.getKey()).asDouble() + 1e-6)
                                / (each.getValue().asDouble() + 1e-6)
                            - 1)),
        worst(
            IntStream.range(0, count)
                .mapToDouble(
                    c -> (own.apply(c, "coefficient") - at("coefficients", c)) / at("errors", c))),
        worst(
            IntStream.range(0, count)
                .mapToDouble(c -> own.apply(c, "std_error") / at("errors", c) - 1)),
        expected.has("margins") ? margins(model, rows) : 0,
        worst(
            expected.path("smooths").properties().stream()
                .mapToDouble(
                    each ->
                        report.get("smooths").get(each.getKey()).asDouble()
                            - each.getValue().asDouble())),
        report);
  }

  private double at(String key, int place) {
    return expected.get(key).get(place).asDouble();
  }

  private double margins(Path model, Path rows) {
    Path file = model.resolveSibling("parts.csv");
    Cli.succeed("predict", model, rows, "--explain", "--output", file);
    List<String[]> lines = Cli.csv(file);
    int first = List.of(lines.get(0)).indexOf("part_(intercept)");
    return worst(
        IntStream.range(0, expected.get("margins").size())
            .mapToDouble(
                i ->
                    (Stream.of(lines.get(1 + i * expected.get("every").asInt()))
                                .skip(first)
                                .mapToDouble(Double::parseDouble)
                                .sum()
                            - at("margins", i))
                        / at("marginErrors", i)));
  }
}
