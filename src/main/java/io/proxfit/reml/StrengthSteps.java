package io.proxfit.reml;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Steps in the logarithms of the variances. Fellner and Schall multiply each by the ratio of the
 * two sides of its score. This is Newton's method on the logarithms of those ratios, with the
 * average information: the same step where the rows determine the coefficients, and a longer one
 * where not.
 */
final class StrengthSteps {

  /** A component with fewer degrees of freedom than this, and no wish for more, has none. */
  private static final double NO_FREEDOM = 1e-3;

  /** What the secant may make of a step, up and down. */
  private static final double MOST_GAIN = 4;

  private final double[] least;
  private final Reach[] reaches;

  /** The latest step as Newton's method gave it, and as it was taken. */
  private double[] proposed;

  private double[] taken;

  /** The components whose variance is 0. */
  final BitSet vanished = new BitSet();

  /** No strength goes below its {@code least}, where a fit without residuals would take it. */
  StrengthSteps(double[] least) {
    this.least = least;
    reaches = Stream.generate(Reach::new).limit(least.length).toArray(Reach[]::new);
    proposed = new double[least.length];
    taken = new double[least.length];
  }

  /** Null once all have settled. {@code skew} is that of {@link PenalisedHessian.Spread}. */
  double @Nullable [] next(Likelihood at, double[] skew) {
    int count = least.length;
    double[] scores = new double[count];
    double[] ridge = new double[count];
    BitSet still = new BitSet();
    for (int j = 0; j < count; j++) {
      double change = Dense.dot(skew, at.drifts[j]);
      double up = Math.max(1e-30, at.roughness[j] + Math.max(0, -change));
      double down = Math.max(1e-30, at.freedoms[j] + Math.max(0, change));
      vanished.set(j, at.freedoms[j] < NO_FREEDOM && (up <= down || up < 1e-9 * NO_FREEDOM));
      still.set(j, vanished.get(j) || (at.strengths[j] <= least[j] && up > down));
      scores[j] = still.get(j) ? 0 : up * Math.log(up / down);
      ridge[j] = 1e-8 * up + Math.max(0, -2 * at.information[j][j]);
    }
    double[] newton = solve(at.information, ridge, scores, still);
    boolean settled = true;
    double[] gains = IntStream.range(0, count).mapToDouble(j -> gain(j, newton[j])).toArray();
    for (int j = 0; j < count; j++) {

      // This bends a long step towards its radius, and leaves a short one as it is.
      ridge[j] += gains[j] * Math.abs(scores[j]) / reaches[j].radius();
    }
    proposed = newton;
    double[] bent = solve(at.information, ridge, scores, still);
    taken = new double[count];
    for (int j = 0; j < count; j++) {
      settled &= reaches[j].settles(Math.max(1, gains[j]) * bent[j]);
      taken[j] = reaches[j].take(gains[j] * bent[j]);
    }
    return settled ? null : taken;
  }

  /** What the secant through the last two steps makes of Newton's, once that is short. */
  private double gain(int j, double newton) {
    boolean near =
        Math.abs(proposed[j]) < 1 && taken[j] * proposed[j] > 0 && newton / proposed[j] < 1;
    return near
        ? Math.max(1 / MOST_GAIN, Math.min(MOST_GAIN, taken[j] / (proposed[j] - newton)))
        : 1;
  }

  private static double[] solve(
      double[][] information, double[] ridge, double[] scores, BitSet still) {
    double[][] matrix = Arrays.stream(information).map(double[]::clone).toArray(double[][]::new);
    double[] extra = ridge.clone();
    still.stream().forEach(j -> extra[j] = -matrix[j][j]);
    double[] step = scores.clone();
    new Cholesky(matrix, extra).solve(step, 1);
    return step;
  }
}
