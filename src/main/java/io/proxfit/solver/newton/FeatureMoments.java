package io.proxfit.solver.newton;

import io.proxfit.algebra.Dense;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Evaluation;
import java.util.function.IntToDoubleFunction;

/** Each feature's mean and variance over the rows, from which secant rounds make their diagonal. */
record FeatureMoments(IntToDoubleFunction mean, IntToDoubleFunction spread) {
  /** A feature whose rows are all in a tail keeps this part of what even rows would give it. */
  private static final double DAMPING = 1e-3;

  /** As if all rows were evenly curved. */
  static FeatureMoments even(Coordinates coordinates) {
    return new FeatureMoments(coordinates::mean, coordinates::spread);
  }

  /** With each row counted by its curvature, for one output. One job after a glance. */
  static FeatureMoments curved(Evaluation at) {
    double[] spreads = Dense.times(1 / at.typicalCurvature(0), at.centredCurvature(DAMPING));
    double[] means = new double[spreads.length];
    at.subtractCentre(0, -1, means);
    return new FeatureMoments(j -> means[j], j -> spreads[j]);
  }
}
