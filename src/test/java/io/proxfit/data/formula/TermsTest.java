package io.proxfit.data.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a formula's terms make of gaps, bad cells and cells that training did not meet. */
class TermsTest extends CommandTest {
  private static final List<String> SQUARED = List.of("--loss", "squared", "--formula");

  @TempDir Path scratch;

  private double[] predictions(String train, String formula, String rows, Object... options)
      throws IOException {
    Path model =
        Cli.model(scratch, Tables.text(scratch, train), SQUARED, formula, List.of(options));
    Path data = Tables.text(scratch, rows);
    double[] own = Cli.predictions(scratch, model, data);
    if (formula.contains("cut")) {
      assertThat(stockPredictions(model.toString(), data)).containsExactly(own, within(1e-9));
    }
    return own;
  }

  @Test
  void theOptionsMeanTheSameTerms() throws IOException {
    Path rows = FormulaReferenceTest.ROWS;
    Cli.train(
            scratch,
            rows,
            "--formula",
            "lapsed ~ region + factor(doors) + age + region:age",
            "--l1",
            1e-3)
        .matches(
            Cli.train(
                scratch,
                rows,
                "--label",
                "lapsed",
                "--features",
                "region,doors,age",
                "--categorical",
                "doors",
                "--interact",
                "region:age",
                "--l1",
                1e-3),
            1e-12);
  }

  /** The bins have the means 1, 5 and 9, and the fourth has no row. The label adds 2 log(x). */
  @Test
  void binsAreClosedOnTheLeftAndAGapGetsTheTypicalValue() throws IOException {
    String train =
        "y,a,x\n1,10,1\n3,24.9,E\n5,25,1\n7,39,E\n9,40,1\n11,41,E\n"
            .replace("E", Double.toString(Math.E));
    assertThat(
            predictions(
                train,
                "y ~ cut(a, 25, 40, 90) + log(x)",
                "a,x\n-5,1\n25,1\n40,1\n95,1\nNA,1\n10,NA\n"))
        .containsExactly(new double[] {1, 5, 9, 5, 5, 2}, within(1e-9));
  }

  @Test
  void aColumnCanBeANumberAndAFactorAtOnce() throws IOException {
    assertThat(
            predictions(
                "y,k,x\n1,1,0\n3,1,2\n10,2,0\n14,2,2\n7,4,0\n",
                "y ~ factor(k) + k:x",
                "k,x\n4,1\n2.0,1\n"))
        .containsExactly(new double[] {11, 12}, within(1e-9));
  }

  /** The label is a sum of effects, so any cell without rows can be told from the others. */
  @ParameterizedTest
  @ValueSource(strings = {"y ~ a * b * c", "y ~ a + b + c + a:b:c"})
  void aCombinationWithoutRowsIsPredictedFromItsMargins(String formula) throws IOException {
    String train =
        IntStream.range(1, 12)
            .mapToObj(
                i ->
                    "%d,a%d,b%d,c%d\n"
                        .formatted(
                            i % 3 + 10 * (i / 3 % 2) + 100 * (i / 6), i % 3, i / 3 % 2, i / 6))
            .collect(Collectors.joining("", "y,a,b,c\n", ""));
    // Of the 11 rows, 4 have a1 and 4 have a2.
    assertThat(predictions(train, formula, "a,b,c\na0,b0,c0\na2,b1,c1\nnew,b1,c0\n"))
        .containsExactly(new double[] {0, 112, 10 + 12.0 / 11}, within(1e-6));
  }

  /** Under L2 with the strength λ, a category of one row in n gets its residual over 1 + nλ. */
  @Test
  void aPenaltyShrinksTowardsAChosenBaseline() throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            Tables.text(scratch, "y,g\n0,a\n10,b\n10,b\n10,b\n"),
            SQUARED,
            "y ~ factor(g, base = 'b')",
            "--l2",
            0.25,
            "--no-standardize");
    assertThat(fit.coefficients()).containsOnlyKeys("(intercept)", "g=a");
    assertThat(fit.coefficient("g=a")).isCloseTo(-fit.intercept() / 2, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '§',
      value = {
        "y ~ log(x); line 3: \"log(x)\" is no finite number where \"x\" is 0",
            "log(z) ~ x; line 4: \"log(z)\" is missing", "y ~ sqrt(g); column \"g\" holds \"a\"",
        "y ~ x + gg; character 9", "y ~ factor(g, base = 'c'); Choose one of \"a\", \"b\"",
            "factor(y) ~ x; categories"
      })
  void aRowOrANameThatDoesNotFitIsRefused(String formula, String message) throws IOException {
    assertThat(
            Cli.refusal(
                "train",
                Tables.text(scratch, "y,x,z,g\n1,1,1,a\n2,0,2,b\n4,3,,a\n"),
                SQUARED,
                formula))
        .contains(message);
  }

  @Test
  void severalTargetsAndADerivedLabelAreEvaluated() throws IOException {
    Path rows = Tables.text(scratch, "y,z,x\n1,1,0\n10,3,1\n100,5,2\n");
    assertThat(
            Cli.metrics(scratch, Cli.model(scratch, rows, SQUARED, "cbind(log(y), z) ~ ."), rows)
                .get("rmse")
                .asDouble())
        .isLessThan(1e-9);
  }
}
