package io.proxfit.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An update minimises the new rows' objective plus the earlier model's quadratic. */
class UpdateTest extends CommandTest {
  @TempDir Path scratch;

  private Path file(String text) throws IOException {
    return Tables.text(scratch, text);
  }

  /** Where the Hessian is diagonal, the quadratic is all there is to know of least squares. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "y~x",
        "y~x --l2 0.3",
        "y~x --l2 0.3 --no-standardize",
        "y~g-1 --l2 0.3 --no-standardize",
        "y~x --l1 0.2 --no-standardize",
        "y~x --lower 4",
        "cbind(y,z)~x --l2 0.3 --no-standardize"
      })
  void threeDaysOfLeastSquaresEqualOneFit(String model) throws IOException {
    // Every day has the same spread of x, since a standardised penalty follows that.
    List<String> days =
        List.of("1,0,1001,a\n4,1,1003,b\n", "2,5,1001,a\n9,2,1003,c\n", "0,1,1003,b\n3,1,1001,c\n");
    List<Object> options =
        List.of("--loss", "squared", "--tolerance", 1e-12, "--formula", List.of(model.split(" ")));
    Path latest = Cli.model(scratch, file("y,z,x,g\n" + days.get(0)), options);
    latest = Cli.model(scratch, file("y,z,x,g\n" + days.get(1)), "--update", latest);
    latest = Cli.model(scratch, file("y,z,x,g\n" + days.get(2)), "--update", latest);
    Path all = file("y,z,x,g\n" + String.join("", days));
    // Two rows have a sample variance of 2, and six of 1.2.
    List<Object> pooled =
        model.equals("y~x --l2 0.3")
            ? List.of("--loss", "squared", "--formula", "y~x", "--l2", 0.3 * 2 / 1.2)
            : options;
    Path last = file("y,z,x,g\n" + days.get(2));
    assertThat(Cli.predictions(scratch, latest, last))
        .containsExactly(
            Cli.predictions(scratch, Cli.model(scratch, all, pooled), last), within(1e-6));
  }

  /**
   * The prior lies around the bound, so the slopes 0.1 and -1.5 of equal curvature meet halfway.
   */
  @Test
  void aCoefficientLeavesItsBoundByTheShareOfTheNewRows() throws IOException {
    Path first =
        Cli.model(
            scratch,
            file("y,x\n1,1\n4,3\n"),
            "--formula",
            "y~x",
            "--loss",
            "squared",
            "--upper",
            0.1);
    Path today = file("y,x\n3,1\n0,3\n");
    double[] means = Cli.predictions(scratch, Cli.model(scratch, today, "--update", first), today);
    assertThat((means[1] - means[0]) / 2).isCloseTo((0.1 - 1.5) / 2, within(1e-5));
  }

  @Test
  void newCategoriesJoinAndAbsentOnesKeepTheirCoefficients() throws IOException {
    Path model = scratch.resolve("first");
    Cli.Trained first =
        Cli.train(
            scratch,
            file("label,g,zip\nno,b,02134\nyes,c,02134\nyes,c,90210\n"),
            "--positive",
            "no",
            "--l2",
            0.1,
            "--no-standardize",
            "--output",
            model);
    // These rows have one class, and a reader has dropped a zero.
    Cli.Trained second =
        Cli.train(scratch, file("zip,g,label\n2134,a,no\n2134,b,no\n"), "--update", model);
    assertThat(second.coefficients())
        .containsOnlyKeys("(intercept)", "g=a", "g=b", "g=c", "zip=02134", "zip=90210");
    assertThat(second.coefficient("g=c")).isEqualTo(first.coefficient("g=c"));
    assertThat(second.coefficient("g=a")).isPositive();
  }

  /** The first day has the rate 2 from 8 events, which is the precision of its logarithm. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.75, 1})
  void theEvidenceIsDiscountedByWhatIsForgotten(double forget) throws IOException {
    Path model =
        Cli.model(
            scratch,
            file("n,years\n3,1\n5,3\n"),
            "--formula",
            "n ~ 1",
            "--loss",
            "poisson",
            "--exposure",
            "years");
    Cli.Trained fit =
        Cli.train(
            scratch,
            file("n,years\n10,2\n"),
            "--update",
            model,
            "--forget",
            forget,
            "--tolerance",
            1e-12);
    double move = fit.intercept() - Math.log(2);
    double mean = 2 * Math.exp(fit.intercept());
    assertThat(10 - mean).isCloseTo((1 - forget) * 8 * move, within(1e-5));
    assertThat(fit.objective())
        .isCloseTo(mean - 10 * Math.log(mean) + (1 - forget) * 4 * move * move, within(1e-6));
  }

  /** Rows that a model is the optimum of give it no reason to move. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "lapsed~region*fuel+cut(age,30,50)+log(power)",
        "lapsed~region+age+mass --l1 0.01",
        "region~fuel+age --loss multinomial --l2 0.01 --l1 0.001",
        "lapsed~region+fuel+age --hash-bits 6 --l2 0.01 --loss squared-hinge",
        "cost~factor(region,base='south')+power --loss tweedie --exposure years --l2 1",
        "claims~use+age --loss negative-binomial",
        "size~fuel+age --loss huber --huber-delta 200"
      })
  void theSameRowsAgainChangeNothing(String options) throws IOException {
    Path rows = Path.of("src/test/resources/formulas/rows.csv");
    Path model = scratch.resolve("model");
    Cli.Trained first =
        Cli.train(
            scratch,
            rows,
            "--formula",
            List.of(options.split(" ")),
            "--tolerance",
            1e-11,
            "--output",
            model);
    Cli.Trained second = Cli.train(scratch, rows, "--update", model);
    second.matches(first, 1e-4);
    assertThat(second.stopReason()).isEqualTo("tolerance");
    assertThat(second.objective()).isCloseTo(first.objective(), withinPercentage(1e-6));
  }

  @Test
  void underL1ANewIndexJoinsAndASignIsKept() throws IOException {
    Path model =
        Cli.model(
            scratch,
            file("2 1:1\n"),
            "--loss",
            "squared",
            "--no-intercept",
            "--no-standardize",
            "--l1",
            0.5);
    Cli.Trained fit = Cli.train(scratch, file("-9 1:1\n4 3:1\n"), "--update", model);
    assertThat(fit.coefficient("1")).isZero();
    assertThat(fit.coefficient("3")).isCloseTo(3, within(1e-5));
    assertThat(fit.stopReason()).isEqualTo("tolerance");
  }

  @Test
  void whatCannotBeAPriorIsRefused() throws IOException {
    Path rows = file("label,x,z\n1,1,0\n0,2,1\n1,4,1\n");
    assertThat(Cli.refusal("train", rows, "--update", "src/test/resources/formats/model-2"))
        .contains("curvature", "--warm-start");
    assertThat(
            Cli.refusal(
                "train", rows, "--update", Cli.model(scratch, rows, "--loss", "hinge", "--l2", 1)))
        .contains("curvature", "squared-hinge");
    assertThat(
            Cli.refusal(
                "train", rows, "--update", Cli.model(scratch, rows, "--fused", 1, "--l2", 1)))
        .contains("--fused");
    Path model = Cli.model(scratch, rows, "--l2", 1);
    assertThat(Cli.refusal("train", rows, "--update", model, "--loss", "probit"))
        .contains("--loss differs");
    assertThat(Cli.refusal("train", rows, "--update", model, "--standard-errors", "model"))
        .contains("cannot go with --update");
    assertThat(Cli.refusal("train", file("label,x,z\n2,1,1\n"), "--update", model))
        .contains("none of the model's classes");
  }
}
