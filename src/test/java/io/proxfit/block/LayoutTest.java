package io.proxfit.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whichever layout a block takes, it computes what the plain matrix does. */
class LayoutTest {
  private static final int ROWS = 300;
  private static final int FEATURES = 40;

  /** The ways in which values can repeat, with the bytes that an entry may then take. */
  enum Values {
    ONES(2),
    ONE_FOR_EACH_ROW(2),
    SOME_COLUMNS_ONES(6),
    FREE(10),
    FREE_IN_THE_LAST_ROW(10),
    DENSE(8);

    final int bytes;

    Values(int bytes) {
      this.bytes = bytes;
    }

    double draw(int row, int feature, SplittableRandom random) {
      if (this != DENSE && (row % 50 == 7 || random.nextInt(3) > 0)) {
        return 0;
      }
      return switch (this) {
        case ONES -> 1;
        case ONE_FOR_EACH_ROW -> row % 5 - 2.5;
        case SOME_COLUMNS_ONES -> feature % 3 == 0 ? random.nextGaussian() : 1;
        case FREE_IN_THE_LAST_ROW -> row == ROWS - 1 ? random.nextGaussian() : 0.1 * (row + 1);
        case FREE, DENSE -> random.nextGaussian();
      };
    }
  }

  static Stream<Arguments> layouts() {
    return Arrays.stream(Values.values())
        .flatMap(
            values -> Stream.of(1, 1000, 50_000_000).map(spacing -> Arguments.of(values, spacing)));
  }

  /**
   * The builder has made a block before, and gets features backwards and rows that it must drop.
   */
  private static Block build(double[][] x, double[] weights, int spacing) {
    BlockBuilder builder = new BlockBuilder(1);
    builder.add(0, 3);
    builder.add(1, 4);
    builder.endRow(1, 0);
    builder.build(0);
    for (int i = 0; i < ROWS; i++) {
      builder.add(0, 9);
      builder.endRow(0, 0);
      for (int j = FEATURES - 1; j >= 0; j--) {
        builder.add(j * spacing, x[i][j]);
      }
      builder.endRow(weights[i], 0);
    }
    return builder.build(1);
  }

  private static double[][] draw(Values values, SplittableRandom random) {
    return IntStream.range(0, ROWS)
        .mapToObj(
            i -> IntStream.range(0, FEATURES).mapToDouble(j -> values.draw(i, j, random)).toArray())
        .toArray(double[][]::new);
  }

  private static double sum(IntToDoubleFunction term) {
    return IntStream.range(0, ROWS).mapToDouble(term).sum();
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void loopsAgreeWithThePlainMatrix(Values values, int spacing) {
    SplittableRandom random = new SplittableRandom(spacing);
    double[][] x = draw(values, random);
    double[] r = random.doubles(ROWS, -1, 1).toArray();
    double[] a = random.doubles(ROWS).map(value -> value < 0.3 ? 0 : value).toArray();
    Block block = build(x, DoubleStream.generate(() -> 1).limit(ROWS).toArray(), spacing);
    Columns matrix = block.columns();
    assertThat(block.features())
        .containsExactly(IntStream.range(0, FEATURES).map(j -> j * spacing).toArray());
    assertThat(matrix.bytes())
        .isLessThanOrEqualTo(
            (long) values.bytes * matrix.start(FEATURES) + 8 * (ROWS + FEATURES + 1));
    for (int column = 0; column < FEATURES; column++) {
      int j = column;
      assertThat(matrix.dot(j, matrix.scaled(r))).isCloseTo(sum(i -> x[i][j] * r[i]), within(1e-9));
      assertThat(matrix.keeping(a).dot(j, matrix.scaled(r)))
          .isCloseTo(sum(i -> a[i] == 0 ? 0 : x[i][j] * r[i]), within(1e-9));
      assertThat(matrix.weightedDot(j, a, matrix.scaled(r)))
          .isCloseTo(sum(i -> a[i] * x[i][j] * r[i]), within(1e-9));
      double[] moments = new double[3];
      matrix.moments(j, matrix.interleave(r, a), moments);
      assertThat(moments)
          .containsExactly(
              new double[] {
                sum(i -> r[i] * x[i][j]),
                sum(i -> a[i] * x[i][j]),
                sum(i -> a[i] * x[i][j] * x[i][j])
              },
              within(1e-9));
      double[] added = new double[ROWS];
      matrix.addTo(j, 2, added);

      assertThat(matrix.scaled(added))
          .containsExactly(
              IntStream.range(0, ROWS).mapToDouble(i -> 2 * x[i][j]).toArray(), within(1e-9));
    }
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void summaryHasTheMeansAndVariances(Values values, int spacing) {
    SplittableRandom random = new SplittableRandom(spacing);
    double[][] x = draw(values, random);
    double[] w = random.doubles(ROWS, 0.5, 2).map(weight -> spacing == 1 ? 1 : weight).toArray();
    double total = sum(i -> w[i]);
    Moments moments = Summary.of(build(x, w, spacing)).features();
    for (int column = 0; column < FEATURES; column++) {
      int j = column;
      double mean = sum(i -> w[i] * x[i][j]) / total;
      assertThat(moments.mean(j, total)).isCloseTo(mean, within(1e-11));
      assertThat(moments.variance(j, total))
          .isCloseTo(sum(i -> w[i] * Math.pow(x[i][j] - mean, 2)) / total, within(1e-10));
    }
  }
}
