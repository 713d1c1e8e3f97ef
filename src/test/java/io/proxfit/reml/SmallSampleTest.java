package io.proxfit.reml;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cli.Cli;
import io.proxfit.data.csv.CsvText;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Many small problems, as the groups of one run. Each must end with a verdict, and nearly all well.
 */
class SmallSampleTest extends CommandTest {
  private static final int GROUPS = 60;
  private static final int ROWS = 80;

  @TempDir Path scratch;

  /**
   * A monotone spline's score jumps where a bound begins to hold, and α can swing with the
   * strengths.
   */
  @ParameterizedTest
  @CsvSource({"y, squared", "b, logistic", "n, negative-binomial", "cost, tweedie"})
  void theStrengthsSettle(String label, String loss) throws IOException {
    Random random = new Random(1);
    double[] effects = random.doubles(4 * GROUPS, -1, 1).toArray();
    Path rows =
        Tables.lines(
            scratch,
            "s,x,g,y,b,n,cost",
            GROUPS * ROWS,
            i -> {
              int s = i / ROWS;
              double x = Math.pow(random.nextDouble(), 1 + s % 3);
              double margin =
                  s % 2 * Math.sin((1 + s % 5) * x) + s % 4 / 3.0 * effects[4 * s + i % 4];
              double n =
                  Math.floor(Math.exp(margin) * random.nextExponential() + random.nextDouble());
              double y = margin + random.nextGaussian();
              return CsvText.line(
                      List.of(s, x, i % 4, y, y > 0 ? 1 : 0, n, n * random.nextExponential()))
                  .strip();
            });
    Path report = scratch.resolve("report.json");
    Cli.succeed(
        "train",
        rows,
        "--formula",
        label + " ~ s(x, monotone = 'increasing') + (1 | g)",
        "--loss",
        loss,
        "--by",
        "s",
        "--report",
        report);
    assertThat(Cli.json(report).get("convergedGroups").asInt()).isEqualTo(GROUPS);
  }

  @Test
  void aCurveThatSeparatesTheClassesIsNotCalledConverged() throws IOException {
    Path rows = Tables.lines(scratch, "y,x", 30, i -> i / 10 % 2 + "," + i);
    Cli.Trained fit = Cli.train(scratch, rows, "--formula", "y ~ s(x)");
    assertThat(fit.report().get("converged").asBoolean()).isFalse();
    assertThat(fit.err()).contains("fit the rows almost exactly");
  }
}
