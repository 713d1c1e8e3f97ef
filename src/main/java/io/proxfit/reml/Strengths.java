package io.proxfit.reml;

import io.proxfit.Message;
import io.proxfit.algebra.Dense;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What REML chose.
 *
 * @param scale φ, or NaN for a family that has none
 */
public record Strengths(List<Chosen> components, double scale, List<Message> warnings)
    implements Serializable {
  /**
   * One component.
   *
   * @param variance that of each penalised coefficient
   * @param freedom its effective degrees of freedom
   * @param coefficients those of a spline, and otherwise none; likewise {@code covariance}
   */
  public record Chosen(
      VarianceComponent component,
      double variance,
      double freedom,
      double[] coefficients,
      double[][] covariance)
      implements Serializable {
    /** That of a linear function of a spline's coefficients. */
    public double standardError(double[] function) {
      return Math.sqrt(
          Math.max(
              0,
              IntStream.range(0, function.length)
                  .mapToDouble(a -> function[a] * Dense.dot(covariance[a], function))
                  .sum()));
    }
  }

  /** The report's {@code variances} and {@code smooths}, where the model has any. */
  public Map<String, Map<String, Double>> figures() {
    Map<String, Map<String, Double>> figures = new LinkedHashMap<>();
    for (Chosen each : components) {
      boolean spline = each.component.isSpline();
      figures
          .computeIfAbsent(spline ? "smooths" : "variances", unused -> new LinkedHashMap<>())
          .put(each.component.name(), spline ? each.freedom : each.variance);
    }
    if (!Double.isNaN(scale)) {
      figures
          .computeIfAbsent("variances", unused -> new LinkedHashMap<>())
          .putIfAbsent("residual", scale);
    }
    return figures;
  }

  /** Whether a feature is one of a spline or of a random effect. */
  public boolean holds(int feature) {
    return components.stream().anyMatch(each -> each.component.holds(feature));
  }
}
