package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.Oracle;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * The default solver against the reference optima, with the objective recomputed from its output.
 */
@Tag("slow")
class OptimaTest extends SparkTest {
  @TempDir Path scratch;

  @TestFactory
  Stream<DynamicTest> meetsEachOptimumOnSixteenPartitions() throws IOException {
    return SharedData.optima().stream()
        .filter(row -> !row.name().matches("bigrams|news20.*"))
        .map(
            row ->
                DynamicTest.dynamicTest(
                    row.name(), () -> check(row, SharedData.file(row.data()), 16)));
  }

  @Tag("thorough")
  @TestFactory
  Stream<DynamicTest> meetsEachOptimumOnFewPartitionsAndOnSortedRows() throws IOException {
    return SharedData.optima().stream()
        .map(
            row ->
                DynamicTest.dynamicTest(
                    row.name(),
                    () -> {
                      Path file = SharedData.file(row.data());
                      Oracle oracle = new Oracle(file, row.arguments());
                      for (int partitions :
                          row.name().equals("bigrams")
                              ? List.of(2)
                              : row.name().startsWith("news20")
                                  ? List.of(1, 4, 16)
                                  : List.of(1, 2, 4)) {
                        check(row, oracle, file, partitions);
                      }
                      Path sorted = sortedByLabel(file, row);
                      for (int partitions :
                          row.name().matches("bigrams|news20.*")
                              ? List.<Integer>of()
                              : List.of(1, 2, 16)) {
                        check(row, oracle, sorted, partitions);
                      }
                      Files.delete(sorted);
                    }));
  }

  private Path sortedByLabel(Path file, SharedData.Optimum row) throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(file));
    boolean table = file.toString().endsWith(".csv");
    String label =
        table ? row.arguments().get(row.arguments().indexOf("--label") + 1).replace("*", ".*") : "";
    String[] names = lines.get(0).replace("\"", "").split(",");
    int column =
        table
            ? IntStream.range(0, names.length)
                .filter(c -> names[c].matches(label))
                .findFirst()
                .orElseThrow()
            : 0;
    lines
        .subList(table ? 1 : 0, lines.size())
        .sort(
            Comparator.comparingDouble(
                line ->
                    Double.parseDouble(
                        table
                            ? line.split(",")[column]
                            : line.substring(0, (line + " ").indexOf(' ')))));
    return Files.write(scratch.resolve(file.getFileName()), lines);
  }

  private void check(SharedData.Optimum row, Path file, int partitions) throws IOException {
    check(row, new Oracle(file, row.arguments()), file, partitions);
  }

  private void check(SharedData.Optimum row, Oracle oracle, Path file, int partitions)
      throws IOException {
    Cli.Trained fit = Cli.train(scratch, file, row.arguments(), "--partitions", partitions);
    double size = Math.abs(row.value());
    double[][] w = oracle.read(fit.coefficientsFile());
    double objective = oracle.objective(w);
    System.out.printf(
        Locale.ROOT,
        "%s, %d partitions%s: %d rounds, %.1e above the optimum, %d nonzeros, %.2f s%n",
        row.name(),
        partitions,
        file.startsWith(scratch) ? ", sorted" : "",
        fit.rounds(),
        (objective - row.value()) / size,
        fit.report().get("nonzeros").asInt(),
        fit.report().get("fitSeconds").asDouble());
    assertThat(objective).isCloseTo(row.value(), within(1e-6 * size));
    assertThat(fit.objective()).isCloseTo(objective, within(1e-9 * size));
    assertThat(fit.report().get("converged").asBoolean()).isTrue();
    assertThat(fit.report().get("partitions").asInt()).isEqualTo(partitions);
    for (JsonNode round : fit.report().get("history")) {
      // The reference has eleven digits.
      if (round.hasNonNull("dualityGap")) {
        assertThat(round.get("dualityGap").asDouble() + 1e-10 * size)
            .isGreaterThanOrEqualTo(round.get("objective").asDouble() - row.value());
      }
    }
    if (row.nonzeros() != null) {
      assertThat(fit.report().get("nonzeros").asDouble())
          .isCloseTo(row.nonzeros(), withinPercentage(2));
    }
    checkStructure(row, oracle, oracle.scaled(w));
    if (row.name().equals("words-l2") || row.name().equals("words-group")) {
      assertThat(fit.rounds())
          .isLessThanOrEqualTo(row.name().equals("words-group") ? 10 : partitions <= 2 ? 10 : 20);
    }
  }

  private static void checkStructure(SharedData.Optimum row, Oracle oracle, double[][] u)
      throws IOException {
    if (row.options().contains("--group-lasso")) {
      assertThat(oracle.groups()).anyMatch(group -> group.stream().allMatch(j -> u[0][j] == 0));
    }
    if (row.options().contains("--fused")) {
      assertThat(
              IntStream.range(1, u[0].length)
                  .filter(j -> Math.abs(u[0][j] - u[0][j - 1]) > 1e-9 * Math.abs(u[0][j]))
                  .count())
          .isLessThan(40);
    }
    if (row.options().contains("--nuclear")) {
      assertThat(Arrays.stream(Oracle.singularValues(u)).filter(value -> value > 1e-9).count())
          .isEqualTo(7);
    }
  }
}
