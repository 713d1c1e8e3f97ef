package io.proxfit.algebra;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;

/** Pieces add up to the sum of their entries, also on the way to the driver. */
class SparseTriangleTest {
  private static final int FIRST = 30;
  private static final int ORDER = 150;

  @Test
  void aSumAndItsMirrorMakeTheWholeRows() {
    Random random = new Random(1);
    double[][] expected = new double[ORDER][ORDER];
    SparseTriangle sum =
        Stream.generate(
                () ->
                    SparseTriangle.of(
                        FIRST,
                        ORDER,
                        5 * ORDER,
                        (row, sums, touched) -> {
                          for (int column : random.ints(5, 0, row + 1).toArray()) {
                            int value = random.nextInt(9) - 4;
                            sums[column] += value;
                            touched[column / Long.SIZE] |= 1L << column;
                            expected[row][column] += value;
                            expected[column][row] = expected[row][column];
                          }
                        }))
            .limit(4)
            .reduce(SparseTriangle::plus)
            .orElseThrow();

    SparseTriangle.Piece lower = SerializationUtils.roundtrip(sum).whole();

    double[][] found = new double[ORDER][ORDER];
    SparseTriangle.Piece upper = lower.mirrored(FIRST);
    IntStream.range(0, ORDER).forEach(row -> upper.addTo(row, 1, found[row]));
    IntStream.range(FIRST, ORDER).forEach(row -> lower.addTo(row - FIRST, 1, found[row]));
    assertThat(found).isDeepEqualTo(expected);
    assertThat(SerializationUtils.roundtrip(sum.plus(SparseTriangle.TOO_LARGE)).whole()).isNull();
  }
}
