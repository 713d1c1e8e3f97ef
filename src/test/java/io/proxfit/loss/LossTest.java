package io.proxfit.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.loss.family.CloglogLoss;
import io.proxfit.loss.family.GammaLoss;
import io.proxfit.loss.family.NegativeBinomialLoss;
import io.proxfit.loss.family.ProbitLoss;
import io.proxfit.loss.family.TweedieLoss;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.SoftmaxLoss;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The losses against finite differences and their own promises. */
class LossTest {
  private static final double H = 1e-6;

  static Stream<Loss> losses() {
    return Stream.of(
        new LogisticLoss(),
        new SquaredLoss(),
        new PoissonLoss(),
        new SquaredHingeLoss(),
        new HuberLoss(0.7),
        new HingeLoss(),
        new HingeLoss().envelope(0.5),
        new HuberLoss(0.7).envelope(3),
        new GammaLoss(),
        new TweedieLoss(1.1),
        new TweedieLoss(1.9),
        new NegativeBinomialLoss(0.01, false),
        new NegativeBinomialLoss(7, false),
        new ProbitLoss(),
        new CloglogLoss());
  }

  private static double label(Loss loss, SplittableRandom random) {
    return loss.labels() == LabelKind.NON_NEGATIVE
        ? random.nextInt(loss instanceof GammaLoss ? 1 : 0, 5)
        : random.nextBoolean() ? 1 : -1;
  }

  @ParameterizedTest
  @MethodSource("losses")
  void derivativesMatchFiniteDifferences(Loss loss) {
    SplittableRandom random = new SplittableRandom(1);
    int compared = 0;
    for (int trial = 0; trial < 500; trial++) {
      double m = random.nextDouble(-4, 4);
      double y = label(loss, random);
      assertThat(loss.slope(m, y))
          .isCloseTo((loss.value(m + H, y) - loss.value(m - H, y)) / (2 * H), within(1e-6));
      // Beside a kink, the reported curvature fades on purpose.
      if (Math.abs(curvature(loss, m - 0.05, y) - curvature(loss, m + 0.05, y))
          < 0.2 * curvature(loss, m, y) + 1e-6) {
        assertThat(loss.curvature(m, y)).isCloseTo(curvature(loss, m, y), within(1e-6));
        compared++;
      }
    }
    assertThat(compared).isGreaterThan(400);
  }

  private static double curvature(Loss loss, double m, double y) {
    return (loss.slope(m + H, y) - loss.slope(m - H, y)) / (2 * H);
  }

  @ParameterizedTest
  @MethodSource("losses")
  void tiltedTangentsStayBelowTheLoss(Loss loss) {
    SplittableRandom random = new SplittableRandom(2);
    for (int trial = 0; trial < 20_000; trial++) {
      double m = random.nextDouble(-4, 4);
      double other = m + random.nextGaussian() * (trial % 2 == 0 ? 0.05 : 5);
      double y = label(loss, random);
      double tilt = random.nextDouble(-1, 1) * Math.min(5, loss.dualRadius());
      double a = loss.curvature(m, y);
      assertThat(loss.value(other, y) + 1e-12)
          .isGreaterThanOrEqualTo(
              loss.value(m, y) + (loss.slope(m, y) - a * tilt) * (other - m) - a * tilt * tilt);
    }
  }

  @Test
  void theLogisticLossIsExactAtHugeMargins() {
    double[] slopes = new double[3];
    double sum =
        new LogisticLoss()
            .differentiate(
                3,
                new double[] {-1000, 1000, 0},
                new double[] {1, 1, -1},
                new double[] {1, 1, 2},
                slopes,
                new double[3]);
    assertThat(sum).isCloseTo(1000 + 2 * Math.log(2), within(1e-12));
    assertThat(slopes).containsExactly(new double[] {-1, 0, 1}, within(1e-15));
    assertThat(new LogisticLoss().value(40, 1)).isCloseTo(Math.exp(-40), withinPercentage(1e-10));
  }

  @Test
  void softmaxDerivativesMatchFiniteDifferences() {
    double[] at = {0.3, -1.2, 2.0};
    Derivatives exact = Derivatives.allocate(new SoftmaxLoss(), 3, 1);
    assertThat(softmax(at, 0, 0, exact))
        .isCloseTo(2 * (Math.log(Arrays.stream(at).map(Math::exp).sum()) - at[1]), within(1e-12));
    for (int k = 0; k < 3; k++) {
      Derivatives above = Derivatives.allocate(new SoftmaxLoss(), 3, 1);
      Derivatives below = Derivatives.allocate(new SoftmaxLoss(), 3, 1);
      assertThat(exact.slopes()[k][0])
          .isCloseTo(
              (softmax(at, k, H, above) - softmax(at, k, -H, below)) / (2 * H), within(1e-7));
      for (int l = 0; l < 3; l++) {
        assertThat(
                k == l
                    ? exact.curvatures()[k][0]
                    : -exact.couplings()[k][0] * exact.couplings()[l][0])
            .isCloseTo((above.slopes()[l][0] - below.slopes()[l][0]) / (2 * H), within(1e-7));
      }
    }
  }

  private static double softmax(double[] at, int moved, double by, Derivatives out) {
    double[][] margins =
        IntStream.range(0, at.length)
            .mapToObj(k -> new double[] {at[k] + (k == moved ? by : 0)})
            .toArray(double[][]::new);
    return new SoftmaxLoss().differentiate(1, margins, new double[][] {{1}}, new double[] {2}, out);
  }
}
