package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A category means one thing, whatever the other flags. Expected values are means of groups. */
class CategoriesTest extends CommandTest {
  private static final List<String> SQUARED = List.of("--loss", "squared");
  private static final List<String> ERRORS = List.of("--standard-errors", "model");

  @TempDir Path scratch;

  private Path file(String text) throws IOException {
    return Tables.text(scratch, text);
  }

  /** The rates are 3, 0.25 and 0.5, over 1, 40 and 20 years. */
  @ParameterizedTest
  @ValueSource(strings = {"--seed 1", "--standard-errors model", "--hash-bits 16", "--l2 1e-9"})
  void anUnseenOrEmptyCategoryGetsTheMeanEffect(String flag) throws IOException {
    Path data =
        file("make,years,label\nalpine,1,3\ncity,30,7\ncity,10,3\nestate,12,7\nestate,8,3\n");
    Path model =
        Cli.model(
            scratch, data, "--loss", "poisson", "--exposure", "years", List.of(flag.split(" ")));
    Path later = file("make,years\ncity,2\nzephyr,1\n,1\nNA,1\n");
    double typical = Math.exp((Math.log(3) + 40 * Math.log(0.25) + 20 * Math.log(0.5)) / 61);
    assertThat(Cli.predictions(scratch, model, later))
        .containsExactly(new double[] {0.5, typical, typical, typical}, within(1e-4));
    if (!flag.contains("hash")) {
      assertThat(Cli.succeed("predict", model, later, "--output", scratch.resolve("out.csv")).err())
          .contains("2 missing", "1 unseen", "make=zephyr");
    }
  }

  @Test
  void manyEmptyCellsHaveAnEffectOfTheirOwn() throws IOException {
    Path data =
        Tables.lines(scratch, "g,label", 60, i -> List.of("a,1", "b,2", ",9", "NA,9").get(i % 4));
    assertThat(
            Cli.predictions(
                scratch, Cli.model(scratch, data, SQUARED), file("g,x\n,0\nnull,0\nb,0\nc,0\n")))
        .containsExactly(new double[] {9, 9, 2, 5.25}, within(1e-6));
  }

  /** The log of an odds ratio has the variance Σ 1 / count. */
  @Test
  void anEmptyCellIsNeverTheBaseline() throws IOException {
    Path data =
        Tables.lines(
            scratch,
            "plan,label",
            81,
            i ->
                i == 80 ? ",1" : i < 40 ? "basic," + (i < 10 ? 1 : 0) : "plus," + (i < 60 ? 1 : 0));
    Cli.Trained fit = Cli.train(scratch, data, ERRORS);
    assertThat(fit.coefficient("plan=plus")).isCloseTo(Math.log(3), within(1e-5));
    assertThat(fit.error("plan=plus"))
        .isCloseTo(Math.sqrt(1 / 10.0 + 1 / 30.0 + 2 / 20.0), within(1e-5));
    assertThat(fit.coefficients()).doesNotContainKey("plan=basic");
  }

  /** Each of three equal groups keeps the share (1/3) / (1/3 + λ) of its distance from the mean. */
  @Test
  void standardErrorsDoNotChangeARidgeModel() throws IOException {
    Path data = file("label,g\n9,a\n11,a\n1,b\n3,b\n1,c\n3,c\n");
    double kept = 1 / 1.9;
    double a = (14 + 16 * kept) / 3;
    double b = (14 - 8 * kept) / 3;
    for (List<String> errors : List.of(List.<String>of(), ERRORS)) {
      Path model = Cli.model(scratch, data, SQUARED, "--l2", 0.3, "--no-standardize", errors);
      assertThat(Cli.predictions(scratch, model, data))
          .containsExactly(new double[] {a, a, b, b, b, b}, within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a_rare", "z_rare"})
  void aSeparatedCategoryIsNamedAndGetsNoTest(String rare) throws IOException {
    Path data = file("label,age\n0,R\n0,R\n1,b\n2,b\n0,b\n3,c\n1,c\n2,c\n".replace("R", rare));
    Cli.Trained fit = Cli.train(scratch, data, "--loss", "poisson", "--standard-errors", "robust");
    assertThat(fit.err())
        .contains("\"age=" + rare + "\" singles out")
        .doesNotContain("\"age=b\"", "\"age=c\"");
    assertThat(fit.report().get("coefficients"))
        .filteredOn(line -> Math.abs(line.get("coefficient").asDouble()) > 10)
        .isNotEmpty()
        .allMatch(line -> line.get("std_error").isNull() && line.get("p_value").isNull());
  }

  /** In a rising chain only the ends move, each by λ over its share of the rows. */
  @Test
  void numbersAreNeighboursInTheirOwnOrderAndColumnsAreNot() throws IOException {
    Path data =
        Tables.lines(
            scratch,
            "label,band,zone",
            24,
            i -> (i / 2 + 1 + 5 * (i % 2)) + "," + (i / 2 + 1) + "," + "xy".charAt(i % 2));
    Cli.Trained fit =
        Cli.train(
            scratch,
            data,
            SQUARED,
            "--categorical",
            "band",
            "--fused",
            0.05,
            "--no-standardize",
            "--tolerance",
            1e-12);
    assertThat(fit.coefficients().keySet())
        .containsSubsequence("band=1", "band=2", "band=9", "band=10", "band=12");
    for (int band = 1; band < 12; band++) {
      assertThat(fit.coefficient("band=" + (band + 1)) - fit.coefficient("band=" + band))
          .isCloseTo(band == 1 || band == 11 ? 0.4 : 1, within(1e-4));
    }
    assertThat(fit.coefficient("zone=y") - fit.coefficient("zone=x")).isCloseTo(4.8, within(1e-4));
  }

  @Test
  void positionalFilesCountCategoriesInTheOrderOfTheirText() throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            file("label,band\n9,1\n9,2\n9,10\n"),
            SQUARED,
            "--categorical",
            "band",
            "--no-intercept",
            "--upper",
            file("1\n2\n3\n"));
    assertThat(Stream.of(1, 10, 2).mapToDouble(band -> fit.coefficient("band=" + band)).toArray())
        .containsExactly(new double[] {1, 2, 3}, within(1e-9));
  }

  @Test
  void aPairWithoutRowsIsNamedAndPredictedWithoutItsProduct() throws IOException {
    Path data =
        Tables.lines(
            scratch,
            "soil,seed,label",
            10,
            i -> List.of("clay,k,5", "clay,m,8", "loam,k,7", "loam,m,14", "sand,k,9").get(i % 5));
    for (List<String> errors : List.of(List.<String>of(), ERRORS)) {
      Path model = Files.createTempDirectory(scratch, "run").resolve("model");
      assertThat(
              Cli.train(
                      scratch, data, SQUARED, "--interact", "soil:seed", errors, "--output", model)
                  .err())
          .contains("No row has \"soil=sand:seed=m\"");
      assertThat(Cli.predictions(scratch, model, file("soil,seed\nloam,m\nsand,m\n")))
          .containsExactly(new double[] {14, 9 + 8 - 5}, within(1e-6));
    }
  }

  @Test
  void composedAndCombiningAccentsAreOneCategory() throws IOException {
    String combining = Normalizer.normalize("café", Normalizer.Form.NFD);
    Path data = file("g,label\ncafé,1\n" + combining + ",3\nbar,7\n");
    Path model = scratch.resolve("model");
    Cli.Trained fit = Cli.train(scratch, data, SQUARED, "--output", model);
    assertThat(fit.report().get("features").asInt()).isEqualTo(2);
    assertThat(fit.err()).doesNotContain("Warning");
    assertThat(Cli.predictions(scratch, model, data))
        .containsExactly(new double[] {2, 2, 7}, within(1e-6));
  }

  /** The second table has a category more, which sorts first, and its columns in another order. */
  @Test
  void aWarmStartMatchesFeaturesByName() throws IOException {
    Path model =
        Cli.model(
            scratch, file("label,region,x\n1,north,1\n2,north,2\n6,south,1\n7,south,2\n"), SQUARED);
    Path more = file("x,region,label\n1,north,1\n2,south,7\n3,east,0\n");
    Path start = Cli.model(scratch, more, SQUARED, "--warm-start", model, "--max-rounds", 0);
    assertThat(Cli.predictions(scratch, start, file("x,region\n1,north\n2,south\n")))
        .containsExactly(new double[] {1, 7}, within(1e-6));
    assertThat(Cli.refusal("train", file("z,label\n1,2\n2,3\n"), SQUARED, "--warm-start", model))
        .contains("none of this data's features");
  }
}
