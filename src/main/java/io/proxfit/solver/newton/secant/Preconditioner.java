package io.proxfit.solver.newton.secant;

import io.proxfit.objective.Evaluation;
import io.proxfit.solver.newton.search.Target;

/** L-BFGS's first guess B at the Hessian of the loss and the L2 term. */
public interface Preconditioner {
  /**
   * The model w + d that minimises slope·d + dᵀBd/(2·scale), plus the rest of the penalty at w + d.
   * The slope stands for the smooth gradient on centred features, intercepts included.
   */
  Target minimise(Evaluation at, double[] slope, double scale);
}
