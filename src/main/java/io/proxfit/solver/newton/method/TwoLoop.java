package io.proxfit.solver.newton.method;

import java.util.stream.IntStream;

/**
 * L-BFGS's two-loop recursion (Nocedal, 1980), on a vector that is kept wherever the model is. Pair
 * r is a step s and the change y of the gradient over it, the oldest first.
 */
public interface TwoLoop {
  /**
   * The pairs to keep of vectors of this length. More than 20 save few rounds, and long ones cost
   * the driver.
   */
  static int memory(int length) {
    return Math.max(4, Math.min(20, 12_000_000 / length));
  }

  /** sᵀy. A pair that is not curved upward is passed over. */
  double bend(int pair);

  double timesStep(int pair);

  double timesChange(int pair);

  void addStep(int pair, double factor);

  void addChange(int pair, double factor);

  /** Multiplies the vector by the first guess at the inverse Hessian. */
  void precondition();

  /** Turns the vector from a gradient into the opposite of the step that it asks for. */
  default void run(int pairs) {
    int[] used = IntStream.range(0, pairs).filter(r -> bend(r) > 0).toArray();
    double[] parts = new double[pairs];
    for (int u = used.length - 1; u >= 0; u--) {
      parts[used[u]] = timesStep(used[u]) / bend(used[u]);
      addChange(used[u], -parts[used[u]]);
    }
    precondition();
    for (int r : used) {
      addStep(r, parts[r] - timesChange(r) / bend(r));
    }
  }
}
