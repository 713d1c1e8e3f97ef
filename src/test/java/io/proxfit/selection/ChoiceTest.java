package io.proxfit.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Held-out scores against fits on the rows that a fold leaves, and the rules that choose. */
class ChoiceTest extends CommandTest {
  @TempDir Path scratch;

  /** The column x2 has three values. */
  private static double[][] rows() {
    double[][] rows = Tables.classes(150);
    return IntStream.range(0, rows.length)
        .mapToObj(i -> ArrayUtils.add(rows[i], i % 3))
        .toArray(double[][]::new);
  }

  private JsonNode path(Path file, Object... options) throws IOException {
    return Cli.train(scratch, file, "--no-standardize", "--l1", 0.01, "--path", 4, List.of(options))
        .report();
  }

  /** Twice the log loss, on one value's rows, of a single fit on the others. */
  private double deviance(Path file, int fold) throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            file,
            "--no-standardize",
            "--l1",
            0.01,
            "--ignore",
            "x2",
            "--where",
            "x2 != " + fold);
    return Arrays.stream(rows())
        .filter(row -> row[3] == fold)
        .mapToDouble(
            row ->
                2
                    * Math.log1p(
                        Math.exp(
                            (1 - 2 * row[0])
                                * (fit.intercept()
                                    + fit.coefficient("x0") * row[1]
                                    + fit.coefficient("x1") * row[2]))))
        .average()
        .orElseThrow();
  }

  @Test
  void foldsFollowAColumnOrGiveWayToSeparateRows() throws IOException {
    Path file = Tables.csv(scratch, rows());
    DescriptiveStatistics expected =
        new DescriptiveStatistics(
            new double[] {deviance(file, 0), deviance(file, 1), deviance(file, 2)});
    for (List<?> options :
        List.of(List.of("--fold-column", "x2"), List.of("--group-column", "x2", "--folds", 3))) {
      JsonNode last = path(file, options).at("/path/3");
      assertThat(last.get("score").asDouble()).isCloseTo(expected.getMean(), within(1e-4));
      assertThat(last.get("scoreStandardError").asDouble())
          .isCloseTo(expected.getStandardDeviation() / Math.sqrt(3), within(1e-4));
    }
    Map<Boolean, List<double[]>> sides =
        Arrays.stream(rows()).collect(Collectors.partitioningBy(row -> row[3] == 0));
    JsonNode validated =
        path(
            Tables.csv(scratch, sides.get(false).toArray(double[][]::new)),
            "--ignore",
            "x2",
            "--validation",
            Tables.csv(scratch, sides.get(true).toArray(double[][]::new)));
    assertThat(validated.at("/path/3/score").asDouble())
        .isCloseTo(expected.getElement(0), within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auc", "deviance"})
  void theRuleOfOneStandardErrorTakesTheStrongestThatIsAsGood(String criterion) throws IOException {
    JsonNode report =
        path(
            Tables.csv(scratch, rows()),
            "--folds",
            3,
            "--choose-by",
            criterion,
            "--one-standard-error");
    List<JsonNode> points = new ArrayList<>();
    report.get("path").forEach(points::add);
    ToDoubleFunction<JsonNode> cost =
        point -> point.get("score").asDouble() * (criterion.equals("auc") ? -1 : 1);
    JsonNode best = Collections.min(points, Comparator.comparingDouble(cost));
    JsonNode first =
        points.stream()
            .filter(
                point ->
                    cost.applyAsDouble(point)
                        <= cost.applyAsDouble(best) + best.get("scoreStandardError").asDouble())
            .findFirst()
            .orElseThrow();
    assertThat(first).isNotEqualTo(best);
    assertThat(report.get("strength")).isEqualTo(first.get("strength"));
  }

  @Test
  void aShareDividesTheStrengthBetweenL1AndL2() throws IOException {
    Path file = Tables.csv(scratch, rows());
    JsonNode report = path(file, "--folds", 2, "--l1-share", "0.25,1");
    assertThat(report.get("path")).hasSize(8);
    assertThat(report.at("/path/3/objective").asDouble())
        .isCloseTo(
            Cli.train(scratch, file, "--no-standardize", "--l1", 0.0025, "--l2", 0.0075)
                .objective(),
            within(1e-6));
  }

  /** Chance would give each of five folds one of five rows once in 26 times. */
  @Test
  void aRareClassReachesEveryFoldOrIsNamed() throws IOException {
    double[][] rows = rows();
    IntStream.range(0, rows.length).forEach(i -> rows[i][0] = i % 30 == 0 ? 1 : 0);
    List<Object> train =
        List.of("train", Tables.csv(scratch, rows), "--l1", 0.001, "--path", 2, "--partitions", 3);
    assertThat(Cli.succeed(train, "--folds", 5).err()).doesNotContain("has no rows");
    assertThat(Cli.succeed(train, "--folds", 6).err())
        .containsPattern("Fold \\d has no rows of the class \"1\"");
    assertThat(Cli.refusal(train, "--fold-column", "x2", "--choose-by", "auc"))
        .contains("Fold \"1\"", "class \"1\"", "no AUC");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--validation x | without --path",
        "--path 2 --one-standard-error | without --folds",
        "--path 2 --folds 2 --l1-share 1.5 | from 0",
        "--path 2 --folds 4 --group-column x2 | only 3 groups",
        "--path 2 --fold-column x0 | use --group-column",
        "--path 2 --folds 2 --choose-by auc --loss squared | pair of classes"
      })
  void aChoiceThatCannotBeMadeIsRefused(String options, String words) throws IOException {
    assertThat(Cli.refusal("train", Tables.csv(scratch, rows()), List.of(options.split(" "))))
        .contains(words);
  }

  /**
   * Pooled keys keep the area of a curve that is known: the share of y grows as the key's square.
   */
  @Test
  void manyKeysArePooledWithoutMovingTheGiniIndex() {
    RankedTotals all =
        IntStream.range(0, 4)
            .mapToObj(
                part -> {
                  double[] keys =
                      IntStream.range(0, 10_000).mapToDouble(i -> 4.0 * i + part + 0.5).toArray();
                  return RankedTotals.of(
                      keys.length, keys, Arrays.stream(keys).map(key -> 1).toArray(), keys);
                })
            .reduce(RankedTotals::plus)
            .orElseThrow();
    assertThat(all.keys().length).isLessThan(2100);
    assertThat(all.gini(1)).isCloseTo(1.0 / 3, within(1e-5));
  }
}
