package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.testing.SparkTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seeded tables, changed in ways that must not change what a model predicts. */
class InvarianceTest extends SparkTest {
  private static final List<String> KINDS = List.of("a", "b", "c", "d", "", "new");

  @TempDir Path scratch;

  private record Policy(
      String kind, String zone, double x, double years, double weight, double label) {
    Policy with(double otherYears, double otherLabel) {
      return new Policy(kind, zone, x, otherYears, weight, otherLabel);
    }

    String line() {
      return "%s,%s,%s,%s,%s,%s"
          .formatted(kind, zone, Double.isNaN(x) ? "" : x, years, weight, label);
    }
  }

  private static List<Policy> policies(long seed, int rows, int kinds, boolean classes) {
    SplittableRandom random = new SplittableRandom(seed);
    return IntStream.range(0, rows)
        .mapToObj(
            i -> {
              int kind = i < kinds ? i : random.nextInt(4);
              double x = random.nextGaussian();
              double years = random.nextDouble(0.1, 2);
              double size =
                  1 + Math.floor(3 * years * Math.exp((x + kind) / 3) * random.nextExponential());
              return new Policy(
                  KINDS.get(kind),
                  "z" + random.nextInt(2),
                  i % 9 == 8 ? Double.NaN : x,
                  years,
                  random.nextInt(1, 4),
                  classes ? (size > 4 ? 1 : 0) : size);
            })
        .toList();
  }

  private Path file(List<Policy> rows) throws IOException {
    return Tables.lines(
        scratch, "kind,zone,x,years,weight,label", rows.size(), i -> rows.get(i).line());
  }

  private double[] predicted(List<Policy> rows, List<Policy> later, String options)
      throws IOException {
    Path model =
        Cli.model(
            scratch,
            file(rows),
            "--features",
            "kind,zone,x",
            "--weight",
            "weight",
            "--tolerance",
            1e-12,
            List.of(options.split(" ")));
    return Cli.predictions(scratch, model, file(later));
  }

  private static List<Policy> each(List<Policy> rows, UnaryOperator<Policy> change) {
    return rows.stream().map(change).toList();
  }

  private static void assertSame(String change, double[] actual, double[] expected, double factor) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int i = 0; i < actual.length; i++) {
      assertThat(actual[i])
          .as("row %d after %s", i, change)
          .isCloseTo(factor * expected[i], withinPercentage(2e-3));
    }
  }

  /** The later rows have an empty and an unseen category, and a missing number. */
  @ParameterizedTest
  @CsvSource({
    "2, --loss logistic --l2 0.02 --interact kind:zone, errors",
    "4, --loss tweedie --exposure years, labels errors split"
  })
  void predictionsStayAsTheyShould(long seed, String options, String further) throws IOException {
    boolean classes = options.contains("logistic");
    List<Policy> rows = policies(seed, 120, 5, classes);
    List<Policy> later = policies(-seed, 12, 6, classes);
    double[] plain = predicted(rows, later, options);

    UnaryOperator<Policy> units =
        p -> new Policy(p.kind, p.zone, 5000 - 1e3 * p.x, p.years, p.weight, p.label);
    assertSame(
        "other units of x", predicted(each(rows, units), each(later, units), options), plain, 1);

    UnaryOperator<Policy> renamed =
        p ->
            new Policy(
                StringUtils.replaceChars(p.kind, "abcd", "zyxw"),
                p.zone.replace("z0", "z9"),
                p.x,
                p.years,
                p.weight,
                p.label);
    assertSame("renaming", predicted(each(rows, renamed), each(later, renamed), options), plain, 1);

    List<Policy> padded = new ArrayList<>(rows);
    padded.add(0, new Policy("new", "z7", 1e9, 1, 0, 77));
    padded.addAll(each(later, p -> new Policy(p.kind, "", 40, 5, 0, -3)));
    assertSame("rows of weight 0", predicted(padded, later, options), plain, 1);

    if (further.contains("labels")) {
      assertSame(
          "other units of the label",
          predicted(each(rows, p -> p.with(p.years, 1e4 * p.label)), later, options),
          plain,
          1e4);
    }
    if (further.contains("errors")) {
      assertSame(
          "standard errors",
          predicted(rows, later, options + " --standard-errors robust"),
          plain,
          1);
    }
    if (further.contains("split")) {
      List<Policy> split =
          rows.stream()
              .flatMap(
                  p ->
                      p.x > 0
                          ? Stream.of(
                              p.with(0.1 * p.years, 0.6 * p.label),
                              p.with(0.9 * p.years, 0.4 * p.label))
                          : Stream.of(p))
              .toList();
      assertSame("splitting records", predicted(split, later, options), plain, 1);
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "1, --loss squared --l2 0.1, labels errors",
    "3, --loss poisson --exposure years --interact zone:x, labels errors split",
    "5, --loss gamma --exposure years --interact kind:zone, labels errors split",
    "6, --loss tweedie --exposure years --group-lasso 0.02 --groups columns, none"
  })
  void predictionsStayAsTheyShouldInFurtherCases(long seed, String options, String further)
      throws IOException {
    predictionsStayAsTheyShould(seed, options, further);
  }
}
