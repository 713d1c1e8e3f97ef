package io.proxfit.reml;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.inference.Goodness;
import io.proxfit.loss.LossShape;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The restricted likelihood of a working model near some strengths, as Laplace's method gives it:
 * −2 log L = (deviance + βᵀSβ)/φ + log det(H + S) − log det₊ S, and a term in φ. Its slope in the
 * logarithm of the j-th variance is edfⱼ + cⱼ − λⱼ‖βⱼ‖²/φ, where cⱼ comes of H's change with β.
 */
final class Likelihood {
  private static final double ROUNDING = 1e-12;

  final double[] strengths;
  final PenalisedHessian hessian;
  final PenalisedHessian.Spread spread;

  /** The working model's minimum, and its derivative in the logarithm of each variance. */
  final double[] mode;

  final double[][] drifts;

  /** Twice what the mode gains on the origin, over φ. */
  final double gain;

  /** φ over the rows' weight, since the loss is a mean. */
  final double scale;

  /** By component: the effective degrees of freedom, and λ‖β‖²/φ. */
  final double[] freedoms;

  final double[] roughness;

  /** Of the other coefficients. */
  private double otherFreedom;

  /** The observations less those. */
  final double residualFreedom;

  /** Twice the average information in the logarithms of the variances, with φ profiled out. */
  final double[][] information;

  /** {@code least} are the lowest strengths, and {@code observations} is the n of φ's estimate. */
  Likelihood(
      WorkingModel working,
      double[] strengths,
      double[] least,
      boolean skewed,
      double observations,
      long seed) {
    this.strengths = strengths;
    Variables variables = working.variables;
    hessian = new PenalisedHessian(working, strengths);
    double[] pull = Dense.times(hessian.penalties, working.origin);
    double[] slope = pull.clone();
    Dense.add(1, working.gradient, slope);
    double[] step = hessian.solve(slope)[0];
    mode = Dense.minus(working.origin, step);
    spread = hessian.spread(skewed, seed);
    int count = strengths.length;
    freedoms = new double[count];
    double[][] pulls = new double[count][mode.length];
    double givenPenalty = 0;
    for (int v = 0; v < mode.length; v++) {
      int owner = variables.owners[v];
      boolean exists = variables.features[v] != Variables.NONE || v < working.positions.core();
      double freedom =
          exists && !working.held.get(v) ? 1 - hessian.penalties[v] * spread.diagonal()[v] : 0;
      if (owner == Variables.NONE) {
        otherFreedom += freedom;
        givenPenalty += hessian.penalties[v] * mode[v] * mode[v];
      } else {
        freedoms[owner] += freedom;
        pulls[owner][v] = hessian.penalties[v] * mode[v];
      }
    }
    drifts = hessian.solveRoughly(pulls);
    double weight = working.design.data().summary().weight();
    double pearson = working.goodness.pearson() / weight;
    double decrease = Dense.dot(slope, step);
    residualFreedom = observations - otherFreedom;
    boolean free = Goodness.hasScale(requireNonNull(working.design.loss().family()));
    if (free && residualFreedom < 0.5) {
      throw new InvalidInputException(
          "REML needs more rows than unpenalised coefficients, and there are %.0f of each. Use"
              + " fewer terms in {formula}.",
          observations);
    }
    boolean quadratic = working.design.loss().shape() == LossShape.QUADRATIC;
    double[] penalties = Arrays.stream(pulls).mapToDouble(own -> Dense.dot(own, mode)).toArray();
    // Pearson's statistic plus the components' penalties. Only a sum of squares is known at the
    // mode.
    double total =
        quadratic
            ? Math.max(
                pearson + Dense.dot(pull, working.origin) - decrease - givenPenalty,
                Dense.sum(penalties))
            : pearson + Dense.sum(penalties);
    double profiled =
        Math.max(total, ROUNDING * (pearson + working.design.negligible()) + 1e-200)
            / residualFreedom;
    // Labels without noise take φ to 0. It stops where the first strength does.
    double floor =
        IntStream.range(0, count)
            .filter(j -> strengths[j] <= least[j] && freedoms[j] > 0)
            .mapToDouble(j -> penalties[j] / freedoms[j])
            .max()
            .orElse(0);
    scale = free ? Math.max(profiled, floor) : 1 / weight;
    gain = decrease / scale;
    roughness = Dense.times(1 / scale, penalties);
    information = new double[count][count];
    for (int j = 0; j < count; j++) {
      for (int k = 0; k <= j; k++) {
        information[j][k] =
            (j == k ? roughness[j] : 0)
                - Dense.dot(pulls[j], drifts[k]) / scale
                - (free && quadratic && profiled >= floor
                    ? roughness[j] * roughness[k] / residualFreedom
                    : 0);
        information[k][j] = information[j][k];
      }
    }
  }

  /** Those of the whole model. */
  double freedom() {
    return otherFreedom + Dense.sum(freedoms);
  }
}
