package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that are left out, missing markers in every role, and what weights and exposures mean. */
class RowsAndWeightsTest extends CommandTest {
  private static final List<String> SQUARED = List.of("--loss", "squared");

  @TempDir Path scratch;

  private Path file(String text) throws IOException {
    return Tables.text(scratch, text);
  }

  /** The label is 2x, and the gap has the mean of the other rows that count. */
  @Test
  void rowsOfNoWeightGiveNoMeanAndNoCategory() throws IOException {
    Path data = file("k,x,w,label\na,1,1,2\na,3,1,6\na,,1,4\nghost,900,0,5\nghost,lost,0,\n");
    Cli.Trained fit = Cli.train(scratch, data, SQUARED, "--weight", "w");
    assertThat(fit.coefficient("x")).isCloseTo(2, within(1e-9));
    assertThat(fit.objective()).isCloseTo(0, within(1e-12));
    assertThat(fit.report().get("features").asInt()).isEqualTo(2);
  }

  /** The rate is 2^x. */
  @ParameterizedTest
  @ValueSource(strings = {"ghost,900,0,0", "ghost,900,1,many"})
  void norDoRowsOfNoExposureOrBadRows(String row) throws IOException {
    Path data = file("k,x,years,label\na,1,1,2\na,3,1,8\na,,1,4\n" + row + "\n");
    Cli.Trained fit =
        Cli.train(scratch, data, "--loss", "poisson", "--exposure", "years", "--skip-bad-rows");
    assertThat(fit.coefficient("x")).isCloseTo(Math.log(2), within(1e-6));
    assertThat(fit.intercept()).isCloseTo(0, within(1e-5));
    assertThat(fit.report().get("features").asInt()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {".", "-", "NA", "-999", "unknown"})
  void aMarkerAmongNumbersIsMissingHoweverCommon(String marker) throws IOException {
    Path data =
        Tables.lines(
            scratch, "wage,label", 20, i -> i < 3 ? (i + 0.5) + "," + (2 * i + 1) : marker + ",3");
    Cli.Trained fit = Cli.train(scratch, data, SQUARED, "--missing", "-999,unknown");
    assertThat(fit.coefficient("wage")).isCloseTo(2, within(1e-9));
    assertThat(fit.objective()).isCloseTo(0, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--loss multinomial --label key --l2 1",
        "--loss squared --standard-errors cluster:key",
        "--loss squared --path 2 --fold-column key",
        "--loss squared --path 2 --folds 2 --group-column key"
      })
  void aMarkerInALabelOrAKeyMakesABadRow(String options) throws IOException {
    Path data =
        Tables.lines(
            scratch,
            "key,x,label",
            24,
            i -> List.of("a", "b", "c", "NA").get(i % 4) + "," + i % 5 + "," + i % 7);
    List<String> flags = List.of(options.split(" "));
    assertThat(Cli.refusal("train", data, flags))
        .contains("line 5", "\"key\"", "\"NA\"", "--not-missing");
    assertThat(Cli.train(scratch, data, flags, "--skip-bad-rows").report().get("rows").asInt())
        .isEqualTo(18);
    assertThat(Cli.train(scratch, data, flags, "--not-missing", "NA").report().get("rows").asInt())
        .isEqualTo(24);
  }

  /** 10 of 40 against 30 of 50. The log of an odds ratio has the variance Σ 1 / count. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0,40,0.25;1,50,0.6 | --standard-errors model | 1",
        "0,10,1;0,30,0;1,30,1;1,20,0 | --standard-errors robust --weight-kind frequency |"
            + " 1.0227272727"
      })
  void sharesAndCountedRowsGiveTheFitOfTheSingleTrials(
      String rows, String options, double correction) throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            file("x,n,label\n" + rows.replace(';', '\n')),
            "--weight",
            "n",
            List.of(options.split(" ")));
    assertThat(fit.coefficient("x")).isCloseTo(Math.log(4.5), within(1e-6));
    assertThat(fit.error("x"))
        .isCloseTo(Math.sqrt(correction * (1 / 10.0 + 2 / 30.0 + 1 / 20.0)), within(1e-6));
  }

  /**
   * The sandwich of a weighted mean's logit is Σ w² (y − p)² / (Σ w p (1 − p))², times n / (n − 2).
   */
  @Test
  void samplingWeightsTakeOnlyASandwichAndOthersAreNamed() throws IOException {
    Path data = file("x,w,label\n0,100.5,1\n0,201,0\n0,100.5,0\n1,300.2,1\n1,100.1,0\n");
    List<String> sampling = List.of("--weight", "w", "--weight-kind", "sampling");
    assertThat(
            Cli.train(scratch, data, sampling, "--standard-errors", "robust").error("(intercept)"))
        .isCloseTo(Math.sqrt((9 + 4 + 1) / 16.0 * 5 / 3) / 0.75, within(1e-5));
    assertThat(Cli.refusal("train", data, sampling, "--standard-errors", "model"))
        .contains("sampling", "robust");
    Cli assumed = Cli.succeed("train", data, "--weight", "w", "--standard-errors", "model");
    assertThat(assumed.out()).contains("taken as precision weights");
    assertThat(assumed.err()).contains("no whole trials");
    assertThat(Cli.refusal("train", data, sampling)).contains("--weight-kind", "--standard-errors");
  }

  /** Each area's rate is its cost over its years, although short records cost more a year. */
  @ParameterizedTest
  @ValueSource(strings = {"tweedie", "gamma", "poisson"})
  void anExposureFitsRatesThatAddUp(String loss) throws IOException {
    Path data =
        file(
            "area,years,label\n"
                + "rural,0.1,200\n"
                + "rural,1.9,300\n"
                + "town,0.2,700\n"
                + "town,0.8,100\n"
                + "town,1,100\n");
    Path model = Cli.model(scratch, data, "--loss", loss, "--exposure", "years");
    assertThat(Cli.predictions(scratch, model, file("area,years\nrural,1\ntown,2\ntown,0\n")))
        .containsExactly(new double[] {250, 900, 0}, within(1e-3));
    assertThat(Cli.succeed("evaluate", model, data).out())
        .containsPattern("predictedTotal +1400\\.00")
        .containsPattern("actualTotal +1400\\.00");
  }
}
