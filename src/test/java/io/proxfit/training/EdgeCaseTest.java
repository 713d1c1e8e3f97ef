package io.proxfit.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.option.LossKind;
import io.proxfit.option.SolverKind;
import io.proxfit.synthetic.Measurements;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small problems with known answers, on which other libraries have gone wrong. */
class EdgeCaseTest extends CommandTest {
  private static final String FIXED_POINT = "0\n0\n1\n0 1:1\n1 1:1\n1 1:1\n";
  private static final List<String> PRECISE = List.of("--tolerance", "1e-13");

  @TempDir Path scratch;

  private Path file(String text) throws IOException {
    return Files.writeString(Files.createTempFile(scratch, "data", ""), text);
  }

  private Cli.Trained train(String text, Object... options) throws IOException {
    return Cli.train(scratch, file(text), List.of(options), PRECISE);
  }

  @Test
  void hugePenaltyLeavesTheInterceptAtTheLogOdds() throws IOException {
    assertThat(train("1 1:1\n1 1:2\n1 1:5\n0 1:3\n", "--l2", 1e9).intercept())
        .isCloseTo(Math.log(3), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 16})
  void theFixedPointIsTheOptimumWithAnyPartitions(int partitions) throws IOException {
    Cli.Trained fit = train(FIXED_POINT, "--partitions", partitions);
    assertThat(fit.intercept()).isCloseTo(-Math.log(2), within(1e-6));
    assertThat(fit.coefficient("1")).isCloseTo(2 * Math.log(2), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 1e8})
  void shiftingAFeatureChangesNeitherSlopesNorRounds(double shift) throws IOException {
    Measurements data = new Measurements(3, LossKind.LOGISTIC, 1);
    StringBuilder plain = new StringBuilder(data.header());
    StringBuilder shifted = new StringBuilder(data.header());
    for (int i = 0; i < 200; i++) {
      Synthetic.Sample row = data.row(i);
      plain.append(data.line(row));
      row.values()[0] += shift;
      shifted.append(data.line(row));
    }
    Cli.Trained expected = train(plain.toString(), "--l2", 0.01);
    Cli.Trained fit = train(shifted.toString(), "--l2", 0.01);
    Stream.of("x1", "x2", "x3")
        .forEach(
            name ->
                assertThat(fit.coefficient(name))
                    .isCloseTo(expected.coefficient(name), within(1e-5)));
    assertThat(fit.rounds()).isLessThanOrEqualTo(expected.rounds() + 2);
  }

  @Test
  void aConstantColumnStandsInForTheIntercept() throws IOException {
    String rows = "1 1:1\n1 1:1\n1 1:1\n0 1:1\n";
    assertThat(train(rows, "--no-intercept").coefficient("1")).isCloseTo(Math.log(3), within(1e-6));
    assertThat(train(rows).coefficients()).containsOnlyKeys("(intercept)");
  }

  @ParameterizedTest
  @EnumSource(SolverKind.class)
  void noSolverDivergesOnLargeValues(SolverKind solver) throws IOException {
    for (List<String> scaling : List.of(List.<String>of(), List.of("--no-standardize"))) {
      Cli.Trained fit =
          Cli.train(
              scratch,
              file("100 1:100\n200 1:200\n"),
              "--loss",
              "squared",
              "--solver",
              solver.label(),
              "--max-passes",
              solver.isStochastic() ? 8 : 30,
              scaling);
      assertThat(fit.objective())
          .isLessThan(fit.report().get("history").get(0).get("objective").asDouble());
      if (!solver.isStochastic()) {
        assertThat(fit.coefficient("1")).isCloseTo(1, within(1e-6));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0,1", "-1,+1", "1,2", "no,yes"})
  void labelCodingDoesNotMatter(String negative, String positive) throws IOException {
    Path data =
        file(
            FIXED_POINT
                .lines()
                .map(
                    line -> (line.startsWith("0") ? negative : positive) + line.substring(1) + "\n")
                .collect(Collectors.joining()));
    Path model = scratch.resolve("model");
    assertThat(Cli.train(scratch, data, PRECISE, "--output", model).coefficient("1"))
        .isCloseTo(2 * Math.log(2), within(1e-6));
    assertThat(Cli.train(scratch, data, PRECISE, "--positive", negative).coefficient("1"))
        .isCloseTo(-2 * Math.log(2), within(1e-6));
    Cli.succeed("predict", model, data, "--output", scratch.resolve("out.csv"));
    List<String[]> rows = Cli.csv(scratch.resolve("out.csv"));
    assertThat(rows.get(1)[0]).isEqualTo(negative);
    assertThat(rows.get(6)[0]).isEqualTo(positive.replace("+", ""));
    assertThat(Double.parseDouble(rows.get(6)[1])).isCloseTo(2.0 / 3, within(1e-6));
  }

  @Test
  void wholeWeightsRepeatRows() throws IOException {
    train(
            "label,x,w\n0,1,2\n1,2,1\n1,9,0\n0,3,1\n1,4,3\n",
            "--weight",
            "w",
            "--no-standardize",
            "--l2",
            0.1)
        .matches(
            train("label,x\n0,1\n0,1\n1,2\n0,3\n1,4\n1,4\n1,4\n", "--no-standardize", "--l2", 0.1),
            1e-6);
  }

  @Test
  void emptyPartitionsChangeNothing() throws IOException {
    String rows = "0 1:1\n1 1:2\n0 1:3 2:1\n1 1:4\n";
    train(rows, "--l2", 0.1, "--partitions", 16)
        .matches(train(rows, "--l2", 0.1, "--partitions", 1), 1e-6);
  }

  @Test
  void separableDataEndsWithAWarning() throws IOException {
    Cli.Trained fit = Cli.train(scratch, file("0 1:-1\n1 1:1\n"));
    assertThat(fit.coefficient("1")).isFinite().isPositive();
    assertThat(fit.rounds()).isLessThan(30);
    assertThat(fit.report().get("converged").asBoolean()).isFalse();
    assertThat(fit.err()).contains("separation", "--l2");
  }

  @Test
  void theHingeLossStopsAtItsCorner() throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch, file("-1 1:-1\n1 1:1\n"), "--loss", "hinge", "--l2", 2, "--no-standardize");
    assertThat(fit.coefficient("1")).isCloseTo(0.5, within(1e-4));
    assertThat(fit.objective()).isCloseTo(0.75, within(1e-6));
  }

  @Test
  void theHuberLossIgnoresHowFarAnOutlierIs() throws IOException {
    // Three residuals of b balance the outlier's pull of δ.
    assertThat(train("0\n0\n0\n1000\n", "--loss", "huber", "--huber-delta", 1.5).intercept())
        .isCloseTo(0.5, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"emso-newton", "emso-cd", "emso-gd", "sgd", "psgd"})
  void synchronousSolversRepeatThemselves(String solver) throws IOException {
    List<String> options =
        List.of(
            "data-samples/clicks.svm",
            "--l2",
            "1e-3",
            "--no-standardize",
            "--solver",
            solver,
            "--partitions",
            "3",
            "--max-passes",
            "1");
    Cli.train(scratch, options).matches(Cli.train(scratch, options), 1e-9);
  }

  /** One feature of mean square 1 whose least-squares slope is 2. */
  @ParameterizedTest
  @CsvSource({
    "--l1 0.5, 1.5",
    "--l1 3, 0",
    "--l2 1, 1",
    "--l1 0.5 --upper 1.25, 1.25",
    "--l1 3 --lower 0.25, 0.25"
  })
  void oneCoefficientIsThresholdedAndClamped(String options, double expected) throws IOException {
    for (String solver : List.of("emso-newton", "psgd")) {
      Cli.Trained fit =
          train(
              "-2 1:-1\n2 1:1\n",
              Stream.of(
                      ("--loss squared --no-standardize --solver " + solver + " " + options)
                          .split(" "))
                  .toArray());
      assertThat(fit.coefficient("1")).isCloseTo(expected, within(1e-6));
    }
  }

  @Test
  void aPenaltyFactorOfZeroFreesItsFeature() throws IOException {
    // Orthogonal features of mean square 1, with least-squares slopes 2 and 1.
    Cli.Trained fit =
        train(
            "3 1:1 2:1\n1 1:1 2:-1\n-1 1:-1 2:1\n-3 1:-1 2:-1\n",
            "--loss",
            "squared",
            "--no-standardize",
            "--l1",
            0.25,
            "--penalty-factors",
            file("0\n2\n"));
    assertThat(fit.coefficient("1")).isCloseTo(2, within(1e-6));
    assertThat(fit.coefficient("2")).isCloseTo(0.5, within(1e-6));
  }

  @Test
  void anOffsetMakesTheInterceptALogRate() throws IOException {
    Cli.Trained fit =
        train(
            "label,x,exposure\n3,1," + Math.log(2) + "\n9,1," + Math.log(4) + "\n",
            "--loss",
            "poisson",
            "--offset",
            "exposure");
    assertThat(fit.intercept()).isCloseTo(Math.log(12.0 / 6), within(1e-6));
  }
}
