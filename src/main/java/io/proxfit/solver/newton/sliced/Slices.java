package io.proxfit.solver.newton.sliced;

/** The coefficients' slices, wherever they live. A point {@code P} is their state at one model. */
interface Slices<P> extends AutoCloseable {

  /** A point, with what the slices found there. */
  record Reached<P>(P point, Findings findings) {}

  /** The state at a model of the driver's, before any slope is known. */
  P place(double[] model);

  /** The features' means times a point's coefficients. */
  double centre(P at);

  /**
   * One job: moves, and takes the slopes where the centred features have the intercept {@code
   * level}. The point that it starts from stays as it is.
   */
  Reached<P> attempt(P from, Trial trial, double level);

  /** One job: a sampled Gram matrix of the coarse columns, as far as a point has pooled them. */
  double[] coarseGram(P at, long seed);

  /** A point's coefficients, and room for the intercept. */
  double[] fetch(P at);

  /** The rounds from one {@link #fetch} to the next, by what that costs. */
  int roundsPerCopy();

  /** Frees a point's memory. */
  void release(P point);

  @Override
  void close();
}
