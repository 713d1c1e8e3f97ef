package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Least squares at default settings, on the Statistical Reference Datasets of NIST. */
class CertifiedRegressionTest extends CommandTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({
    "Norris, 1, 7",
    "Pontius, 2, 7",
    "NoInt1, 1, 7",
    "NoInt2, 1, 7",
    "Filip, 10, 6",
    "Longley, 1, 7",
    "Wampler1, 5, 7",
    "Wampler2, 5, 7",
    "Wampler3, 5, 7",
    "Wampler4, 5, 7",
    "Wampler5, 5, 6"
  })
  void everyCoefficientHasItsDigits(String name, int degree, int digits) throws IOException {
    List<String[]> lines =
        Files.readAllLines(SharedData.reference("nist/" + name + ".dat")).stream()
            .filter(line -> !line.isBlank())
            .map(line -> line.strip().split(" +"))
            .toList();
    List<String[]> certified = lines.stream().filter(words -> words[0].matches("B\\d+")).toList();
    int header =
        IntStream.range(0, lines.size())
            .filter(i -> lines.get(i)[0].equals("Data:"))
            .max()
            .orElseThrow();
    double[][] rows =
        lines.stream().skip(header + 1L).map(words -> row(words, degree)).toArray(double[][]::new);
    boolean intercept = certified.get(0)[0].equals("B0");
    assertThat(certified).hasSize(rows[0].length - (intercept ? 0 : 1));
    for (int partitions : List.of(1, 3)) {
      Cli.Trained fit =
          Cli.train(
              scratch,
              Tables.csv(scratch, rows),
              List.of(
                  "--loss", "squared", "--partitions", partitions, "--standard-errors", "model"),
              intercept ? List.of() : List.of("--no-intercept"));
      double reached =
          certified.stream().mapToDouble(words -> digits(fit, words)).min().orElseThrow();
      System.out.printf(
          Locale.ROOT,
          "%s, %d partitions: %.1f digits in %d rounds%n",
          name,
          partitions,
          reached,
          fit.rounds());
      assertThat(reached).isGreaterThanOrEqualTo(digits);
      double ofErrors =
          IntStream.range(0, certified.size())
              .mapToDouble(k -> errorDigits(fit, k, certified.get(k)))
              .min()
              .orElseThrow();
      System.out.printf(Locale.ROOT, "Its standard errors: %.1f digits%n", ofErrors);
      assertThat(ofErrors).isGreaterThanOrEqualTo(6);
      assertThat(fit.stopReason()).isEqualTo("tolerance");
    }
  }

  private static double[] row(String[] words, int degree) {
    double[] cells = Arrays.stream(words).mapToDouble(Double::parseDouble).toArray();
    return degree == 1
        ? cells
        : IntStream.rangeClosed(0, degree)
            .mapToDouble(power -> power == 0 ? cells[0] : Math.pow(cells[1], power))
            .toArray();
  }

  /** The certified values have 15 digits. */
  private static double digits(Cli.Trained fit, String[] certified) {
    int index = Integer.parseInt(certified[0].substring(1));
    double value = index == 0 ? fit.intercept() : fit.coefficient("x" + (index - 1));
    return Math.min(15, -Math.log10(Math.abs(value / Double.parseDouble(certified[1]) - 1)));
  }

  /** An exact fit has the error 0, which counts against the coefficient. */
  private static double errorDigits(Cli.Trained fit, int line, String[] certified) {
    double expected = Double.parseDouble(certified[2]);
    double error = fit.report().at("/coefficients/" + line + "/std_error").asDouble(Double.NaN);
    return Math.min(
        15,
        -Math.log10(
            Math.abs(
                (error - expected)
                    / (expected > 0 ? expected : Double.parseDouble(certified[1])))));
  }
}
