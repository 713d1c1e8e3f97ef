package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Oracle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Smooth losses on more features than rows are solved in the dual, to MLlib's optimum. */
@Tag("slow")
class SmoothDualTest extends CommandTest {
  @TempDir Path scratch;

  /** Texts of common and rare words, sorted by their labels if asked. */
  private Path texts(int classes, boolean sorted) throws IOException {
    Random random = new Random(classes);
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < 900; i++) {
      List<Integer> words =
          random.doubles(40).mapToObj(u -> (int) Math.pow(20_000, u)).distinct().sorted().toList();
      double mood = words.stream().mapToDouble(j -> j % 3 - 1).sum() + random.nextGaussian();
      lines.add(
          (mood > 2 && classes > 2 ? 2 : mood > -1 ? 1 : 0)
              + words.stream().map(j -> " " + j + ":1").collect(Collectors.joining()));
    }
    lines.sort(Comparator.comparing(line -> sorted ? line.charAt(0) : ' '));
    return Files.write(scratch.resolve("texts.svm"), lines);
  }

  @ParameterizedTest
  @CsvSource({
    "--loss squared --l2 0.1, 2, 8, false",
    "--loss logistic --l2 0.01, 2, 4, true",
    "--loss logistic --l2 0.01 --no-intercept, 2, 1, false",
    "--loss logistic --l2 0.005 --l1 0.005, 2, 4, false",
    "--loss multinomial --l2 0.01, 3, 4, false",
  })
  void theOptimumIsMllibs(String problem, int classes, int partitions, boolean sorted)
      throws IOException {
    Path data = texts(classes, sorted);
    List<String> options = List.of(problem.split(" "));
    double peer = Cli.mllibObjective(scratch, data, options);
    Cli.Trained fit = Cli.train(scratch, data, options, "--partitions", partitions);
    Oracle oracle = new Oracle(data, options);
    double reached = oracle.objective(oracle.read(fit.coefficientsFile()));
    assertThat(fit.report().get("converged").asBoolean()).isTrue();
    assertThat(fit.report().toString()).contains("\"dual\":");
    assertThat(reached).isBetween(peer * (1 - 1e-3), peer * (1 + 1e-6));
    assertThat(fit.report().get("history"))
        .allMatch(
            line ->
                line.get("objective").asDouble() - line.get("dualityGap").asDouble()
                    <= Math.min(peer, reached) + 1e-12);
  }

  /** Every copy has another label, and one word more than its original. */
  @ParameterizedTest
  @CsvSource({"logistic, 2", "multinomial, 3"})
  void nearCopiesWithOtherLabelsAddFewRounds(String loss, int classes) throws IOException {
    Path data = texts(classes, false);
    List<String> options = List.of("--loss", loss, "--l2", "0.003");
    int plain = Cli.train(scratch, data, options, "--partitions", 4).rounds();
    List<String> lines = new ArrayList<>(Files.readAllLines(data));
    for (int i = 0; i < 15; i++) {
      String line = lines.get(i);
      lines.add(
          (line.charAt(0) == '0' ? "1" : "0") + line.substring(1) + (i % 3 == 0 ? "" : " 20001:1"));
    }
    Files.write(data, lines);

    Cli.Trained fit = Cli.train(scratch, data, options, "--partitions", 4);

    Oracle oracle = new Oracle(data, options);
    double peer = Cli.mllibObjective(scratch, data, options);
    assertThat(oracle.objective(oracle.read(fit.coefficientsFile())))
        .isBetween(peer * (1 - 1e-3), peer * (1 + 1e-6));
    assertThat(fit.stopReason()).isEqualTo("tolerance");
    assertThat(fit.rounds()).isLessThan(2 * plain + 5);
  }
}
