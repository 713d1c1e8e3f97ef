package io.proxfit.inference;

import io.proxfit.algebra.Dense;
import io.proxfit.algebra.PivotedCholesky;
import io.proxfit.block.SortedSets;
import io.proxfit.data.schema.Example;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of a table's coefficients, for the test of several and the interval of a margin.
 *
 * @param features those of its lines; any intercept is the last
 * @param triangle its lower half, line after line. It is NaN for a coefficient without a test
 * @param freedom that of the t distribution, or 0 for the normal one
 */
public record JointErrors(int[] features, boolean intercept, double[] triangle, long freedom)
    implements Serializable {
  /** A variance below this part of its terms has lost its digits to their rounding. */
  private static final double CANCELLED = 1e-12;

  /**
   * Wald's test that some coefficients are all 0.
   *
   * @param statistic χ², which is the F statistic times the degrees of freedom
   */
  public record Test(int degreesOfFreedom, double statistic, double pValue) {}

  /** With the features at other places, in the same order. */
  public JointErrors moved(IntUnaryOperator places) {
    return new JointErrors(
        Arrays.stream(features).map(places).toArray(), intercept, triangle, freedom);
  }

  private double at(int a, int b) {
    return a < b ? at(b, a) : triangle[a * (a + 1) / 2 + b];
  }

  /** How many standard errors an interval of this level reaches to each side. */
  public double reach(double level) {
    return distribution((double) freedom).inverseCumulativeProbability((1 + level) / 2);
  }

  /** Student's, or with no degrees of freedom the normal one. */
  public static RealDistribution distribution(double freedom) {
    return freedom > 0
        ? new TDistribution(null, freedom, 1e-12)
        : new NormalDistribution(null, 0, 1);
  }

  /** That of a row's margin, or NaN. */
  public double standardError(Example row) {
    int[] lines = new int[row.count + 1];
    double[] values = new double[lines.length];
    int count = 0;
    for (int e = 0; e <= row.count; e++) {
      lines[count] =
          e < row.count
              ? Arrays.binarySearch(features, row.features[e])
              : intercept ? features.length : -1;
      values[count] = e < row.count ? row.values[e] : 1;
      count += lines[count] >= 0 && values[count] != 0 ? 1 : 0;
    }
    double variance = 0;
    double size = 0;
    for (int a = 0; a < count; a++) {
      for (int b = 0; b <= a; b++) {
        double term = (a == b ? 1 : 2) * values[a] * values[b] * at(lines[a], lines[b]);
        variance += term;
        size += Math.abs(term);
      }
    }
    return variance >= CANCELLED * size ? Math.sqrt(variance) : Double.NaN;
  }

  /**
   * For the lines of the features from one up to another. Null if there are none, or if their
   * covariance is singular.
   */
  public @Nullable Test test(int from, int to, IntToDoubleFunction coefficients) {
    int first = SortedSets.rank(features, from);
    int count = SortedSets.rank(features, to) - first;
    double[][] correlations = new double[count][count];
    double[] scores = new double[count];
    for (int a = 0; a < count; a++) {
      scores[a] =
          coefficients.applyAsDouble(features[first + a]) / Math.sqrt(at(first + a, first + a));
      for (int b = 0; b < count; b++) {
        correlations[a][b] =
            at(first + a, first + b)
                / Math.sqrt(at(first + a, first + a))
                / Math.sqrt(at(first + b, first + b));
      }
    }
    if (count == 0 || !Arrays.stream(scores).allMatch(Double::isFinite)) {
      return null;
    }
    double[] least = new double[count];
    Arrays.fill(least, CANCELLED * count);
    PivotedCholesky factor = new PivotedCholesky(correlations, least);
    if (factor.leftOut().length > 0) {
      return null;
    }
    double[] white = factor.whiten(scores);
    double statistic = Dense.dot(white, white);
    return new Test(
        count,
        statistic,
        freedom > 0
            ? RegularizedBeta.value(freedom / (freedom + statistic), freedom / 2.0, count / 2.0)
            : RegularizedGamma.Q.value(count / 2.0, statistic / 2));
  }
}
