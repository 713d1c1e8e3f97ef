package io.proxfit.inference;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.apache.commons.math3.distribution.RealDistribution;
import org.jspecify.annotations.Nullable;

/**
 * A coefficient with its standard error, its test against 0 and its 95% interval. What the rows do
 * not determine is NaN.
 *
 * @param feature its number in the input, or {@link #INTERCEPT}
 */
public record Estimate(
    int feature,
    double coefficient,
    double standardError,
    double statistic,
    double pValue,
    double lower,
    double upper)
    implements Serializable {
  public static final int INTERCEPT = -1;

  /** The columns of {@link #cells}. */
  public static final List<String> COLUMNS =
      List.of("feature", "coefficient", "std_error", "statistic", "p_value", "lower", "upper");

  /** {@code critical} is the 97.5% point of the statistic's distribution. */
  public static Estimate of(
      int feature,
      double coefficient,
      double error,
      RealDistribution distribution,
      double critical) {
    double statistic = coefficient / error;
    double pValue =
        Double.isNaN(statistic)
            ? Double.NaN
            : Double.isInfinite(statistic)
                ? 0
                : 2 * distribution.cumulativeProbability(-Math.abs(statistic));
    return new Estimate(
        feature,
        coefficient,
        error,
        statistic,
        pValue,
        coefficient - critical * error,
        coefficient + critical * error);
  }

  /** A coefficient that has no standard error. */
  public static Estimate alone(int feature, double coefficient) {
    return new Estimate(
        feature, coefficient, Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  /** The intercept first, and then the features by their ranks. */
  public static Comparator<Estimate> order(IntUnaryOperator ranks) {
    return Comparator.comparingInt(
        line -> line.feature == INTERCEPT ? -1 : ranks.applyAsInt(line.feature));
  }

  /** Without the test and the interval. */
  Estimate untested() {
    return new Estimate(
        feature, coefficient, standardError, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  /** A line of the table, with null for NaN. */
  public List<@Nullable Object> cells(IntFunction<String> names) {
    List<@Nullable Object> cells = new ArrayList<>();
    cells.add(feature == INTERCEPT ? "(intercept)" : names.apply(feature));
    for (double number :
        new double[] {coefficient, standardError, statistic, pValue, lower, upper}) {
      cells.add(Double.isNaN(number) ? null : number + 0.0);
    }
    return cells;
  }
}
