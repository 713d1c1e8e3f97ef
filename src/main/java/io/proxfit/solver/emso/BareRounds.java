package io.proxfit.solver.emso;

import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;

/** Rounds from zero with no looks at the model, for the figures that time them. */
public final class BareRounds implements AutoCloseable {
  private final RoundModel model;
  private final MiniBatchMethod method;
  private int round;

  /** {@code slices} is their number, 0 for the driver, or −1 for the solver's own choice. */
  public BareRounds(Objective objective, Settings settings, int slices) {
    double[] zero = new double[objective.design().size() + objective.design().outputs()];
    MiniBatchPlan plan = new MiniBatchPlan(objective, settings, zero);
    model = plan.place(zero, slices);
    method = plan.method(model);
  }

  /** Runs some more, and returns their seconds. */
  public double run(int rounds) {
    long start = System.nanoTime();
    for (int last = round + rounds; round < last; round++) {
      method.round(round);
    }
    return (System.nanoTime() - start) / 1e9;
  }

  @Override
  public void close() {
    model.close();
  }
}
