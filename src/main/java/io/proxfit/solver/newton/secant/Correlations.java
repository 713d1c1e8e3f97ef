package io.proxfit.solver.newton.secant;

/**
 * The Hessian of the loss and the L2 term in some features, centred and scaled to a unit diagonal.
 * It changes slowly, so it serves many rounds and all outputs, each with its own diagonal.
 */
interface Correlations extends AutoCloseable {
  int[] features();

  /** The entries of a row. */
  int length(int row);

  /**
   * Adds a multiple of a row to a product. That is kept in the matrix's own form, with one entry to
   * spare.
   */
  void addTo(int row, double factor, double[] product);

  /** An entry of such a product. */
  double read(int row, double[] product);

  /** The part of a diagonal entry that is the L2 term's. */
  double penalised(int row);

  @Override
  default void close() {}
}
