package io.proxfit.solver.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.ml.ProxLogisticRegression;
import io.proxfit.ml.ProxSummary;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import io.proxfit.testing.Warnings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Without a penalty, rows that a model can fit perfectly leave no finite optimum. */
class SeparationTest extends CommandTest {
  /** Group a has the odds 1/2, b has 3, and c has one label. */
  private static final String ONE_LABEL = "g,label\na,0\na,0\na,1\nb,0\nb,1\nb,1\nb,1\nc,1\nc,1\n";

  @TempDir Path scratch;

  private Cli.Trained separated(CharSequence text, Object... options) throws IOException {
    Cli.Trained fit = Cli.train(scratch, Tables.text(scratch, text), List.of(options));
    assertThat(fit.stopReason()).isEqualTo("separable");
    assertThat(fit.report().get("converged").asBoolean()).isFalse();
    assertThat(fit.rounds()).isLessThanOrEqualTo(30);
    assertThat(fit.coefficients().values()).allMatch(value -> Math.abs(value) < 1e3);
    return fit;
  }

  private static double margin(Cli.Trained fit, String feature) {
    return fit.intercept() + fit.coefficient(feature);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 16})
  void aCategoryWithOneLabelIsNamedAndTheOthersAreRight(int partitions) throws IOException {
    Cli.Trained fit = separated(ONE_LABEL, "--partitions", partitions);
    assertThat(fit.err()).contains("\"g=c\"", "--l2").doesNotContain("not settled");
    assertThat(margin(fit, "g=a")).isCloseTo(Math.log(0.5), within(1e-5));
    assertThat(margin(fit, "g=b")).isCloseTo(Math.log(3), within(1e-5));
    assertThat(margin(fit, "g=c")).isGreaterThan(10);
  }

  @Test
  void aPenaltyOrABoundEndsIt() throws IOException {
    Path data = Tables.text(scratch, ONE_LABEL);
    for (String remedy : List.of("--l2=1e-4", "--l1=1e-4")) {
      assertThat(Cli.train(scratch, data, remedy).stopReason()).isEqualTo("tolerance");
    }
    Cli.Trained bounded = Cli.train(scratch, Tables.text(scratch, "0\n1\n1 1:1\n"), "--upper", 4);
    assertThat(bounded.stopReason()).isEqualTo("tolerance");
    assertThat(bounded.coefficient("1")).isEqualTo(4);
  }

  @Test
  void aCategoryWithOnlyZeroCountsIsNamed() throws IOException {
    Cli.Trained fit = separated("g,label\na,2\na,4\nb,0\nb,0\nc,0\nc,1\n", "--loss", "poisson");
    assertThat(fit.err()).contains("\"g=b\"", "counts are all 0");
    assertThat(margin(fit, "g=a")).isCloseTo(Math.log(3), within(1e-5));
    assertThat(margin(fit, "g=c")).isCloseTo(Math.log(0.5), within(1e-5));
    assertThat(margin(fit, "g=b")).isLessThan(-10);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 16})
  void countsThatAreAllZeroGiveRatesNearZero(int partitions) throws IOException {
    Cli.Trained fit =
        separated("x,label\n1,0\n2,0\n5,0\n", "--loss=poisson", "--partitions", partitions);
    assertThat(fit.err()).contains("Every count is 0");
    assertThat(fit.intercept() + 5 * Math.abs(fit.coefficient("x"))).isLessThan(-10);
  }

  @Test
  void featuresThatSeparateOnlyTogetherAreBothNamed() throws IOException {
    // The class is 1 above the line a = b, 0 below it, and either on it.
    Cli.Trained fit =
        separated(
            "a,b,z,label\n2,1,0,1\n5,3,1,1\n1,2,1,0\n3,6,0,0\n"
                + "1,1,0,0\n1,1,0,1\n4,4,0,0\n4,4,0,1\n2,2,1,0\n2,2,1,1\n2,2,1,1\n");
    assertThat(fit.err()).contains("\"a\"", "\"b\"").doesNotContain("\"z\"");
    assertThat(fit.coefficient("z")).isCloseTo(Math.log(2), within(1e-4));
  }

  @Test
  void aCategoryThatLacksOneOfThreeClassesIsNamed() throws IOException {
    Cli.Trained fit =
        separated("x,label\n0,a\n0,b\n0,c\n0,c\n1,a\n1,b\n1,b\n", "--loss", "multinomial");
    assertThat(fit.err()).contains("\"x\"");
    // What remains is the entropy of the two groups.
    double entropy = (6 * Math.log(2) + Math.log(3) + 2 * Math.log(1.5)) / 7;
    assertThat(fit.objective()).isCloseTo(entropy, within(1e-5));
  }

  @Test
  void aWideModelNamesItsCategoryAndSettlesTheOthers() throws IOException {
    StringBuilder text = new StringBuilder("g,label\npure,1\npure,1\n");
    IntStream.range(0, 3200)
        .forEach(
            g ->
                text.append("g%d,0\n".formatted(g))
                    .append("g%d,1\n".formatted(g).repeat(1 + g % 3)));
    Cli.Trained fit = separated(text);
    assertThat(fit.err()).contains("\"g=pure\"").doesNotContain("not settled");
    for (int g = 0; g < 3200; g++) {
      assertThat(margin(fit, "g=g" + g)).isCloseTo(Math.log(1 + g % 3), within(1e-3));
    }
  }

  @Test
  void anEstimatorWarnsWithTheAssemblersNames() {
    Dataset<Row> data =
        new VectorAssembler()
            .setInputCols(new String[] {"age", "flagged"})
            .setOutputCol("features")
            .transform(
                spark()
                    .range(60)
                    .selectExpr(
                        "IF(id = 1, 99999, id % 7) AS age",
                        "IF(id % 10 = 0, 1, 0) AS flagged", "1 - id % 2 AS label"));
    String log =
        Warnings.during(
            () ->
                assertThat(ProxSummary.of(new ProxLogisticRegression().fit(data)).converged())
                    .isFalse());
    assertThat(log).contains("\"flagged\" singles out", "regParam", "\"age\"", "99999");
  }
}
