package io.proxfit.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The experiments at a small scale, and compare. */
class ExperimentTest extends CommandTest {
  @TempDir Path scratch;

  private List<String[]> run(String name, Object... options) throws Exception {
    Cli.succeed("experiment", name, "--scale", 0.01, "--output", scratch, List.of(options));
    assertThat(
            javax.xml.parsers.DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(scratch.resolve(name + ".svg").toFile())
                .getElementsByTagName("polyline")
                .getLength())
        .isPositive();
    List<String[]> rows = Cli.csv(scratch.resolve(name + ".csv"));
    return rows.subList(1, rows.size());
  }

  private static double[] values(List<String[]> rows, String chart, String series) {
    return rows.stream()
        .filter(row -> row[0].startsWith(chart) && row[2].startsWith(series))
        .mapToDouble(row -> Double.parseDouble(row[6]))
        .toArray();
  }

  @Test
  void batchVarianceFollowsTheLemma() throws Exception {
    List<String[]> rows = run("emso-theory");
    double[] lemma = values(rows, "Lemma 2", "(n");
    assertThat(lemma).hasSize(5);
    IntStream.range(0, 5)
        .forEach(
            k ->
                assertThat(values(rows, "Lemma 2", "measured")[k])
                    .isCloseTo(lemma[k], withinPercentage(15)));
  }

  @Test
  void simulatedWorkersConvergeAndAreLabelled() throws Exception {
    List<String[]> rows = run("dap-convergence");
    assertThat(rows)
        .allMatch(row -> row[1].startsWith(row[0].endsWith("on threads") ? "Real" : "Simulated"));
    for (String chart :
        List.of(
            "L1, against updates",
            "Group lasso, against updates",
            "Fused lasso, against updates")) {
      double[] distances = values(rows, chart, "dap");
      assertThat(distances[distances.length - 1]).isLessThan(distances[0]);
    }
  }

  @Test
  void theNuclearNormIsLeftOutOnDataWithOneTarget() throws Exception {
    assertThat(
            run("dap-speedup", "--data", "data-samples/regression.csv").stream()
                .map(row -> row[0])
                .distinct())
        .containsExactly("L1", "Group lasso", "Fused lasso");
  }

  @Tag("thorough")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "emso-batch-size",
        "emso-time",
        "emso-synchronisation",
        "emso-distributed",
        "emso-scaling",
        "dap-theory"
      })
  void theOthersGiveFiniteNumbers(String name) throws Exception {
    assertThat(run(name)).isNotEmpty().allMatch(row -> Double.isFinite(Double.parseDouble(row[6])));
  }

  @Test
  void compareMeasuresEachSolverAgainstTheKnownOptimum() throws IOException {
    Path data = Files.writeString(scratch.resolve("data"), "0\n0\n1\n0 1:1\n1 1:1\n1 1:1\n");
    Cli run =
        Cli.succeed(
            "compare",
            data,
            "--solvers",
            "emso-newton,mllib,dap",
            "--variance-reduction",
            "--max-rounds",
            12,
            "--report",
            scratch.resolve("race.json"));
    JsonNode report = Cli.json(scratch.resolve("race.json"));
    assertThat(report.get("optimum").asDouble())
        .isCloseTo(Math.log(3) - 2 * Math.log(2) / 3, within(1e-8));
    assertThat(report.at("/solvers/0/reached")).hasSize(6);
    assertThat(run.out()).containsPattern("1e-06 +\\S+ s, \\d rounds? +\\S+ s, \\d+ rounds?");
    assertThat(Cli.refusal("experiment", "figure-9")).contains("emso-time");
  }
}
