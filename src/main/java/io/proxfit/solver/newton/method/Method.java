package io.proxfit.solver.newton.method;

/**
 * A way to improve a model. It measures its progress, and leaves the verdict and the budget to the
 * loop.
 */
public interface Method extends AutoCloseable {
  /** What is known before the first round. */
  Progress start();

  Progress step(Choice choice);

  /**
   * The last progress, with a model that the driver holds and the best bound that can be proven.
   */
  Progress finish();

  @Override
  void close();
}
