package io.proxfit.experiment;

import static io.proxfit.option.SolverOptions.DECAY;
import static io.proxfit.option.SolverOptions.GAMMA;
import static io.proxfit.option.SolverOptions.STEP;

import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * A point of the EMSO paper's grids: η is 10 to the power of −{@code step}, and γ, or sgd's α, is
 * 10 to the power of {@code other}.
 */
record GridPoint(SolverKind solver, int step, int other) {
  /** The paper's γ goes with a share's summed loss, and its η for emso-cd is a damping factor. */
  Settings settings(long batch, int partitions) {
    double size = Math.pow(10, other);
    boolean sgd = solver == SolverKind.SGD;
    return new EmsoMethod(solver, true)
        .settings(batch)
        .with(STEP, Math.pow(10, -step))
        .with(sgd ? DECAY : GAMMA, sgd ? size : size * partitions / batch);
  }

  /** The point that many steps away, or the nearest on the grid. */
  GridPoint moved(int steps, int others) {
    return new GridPoint(
        solver,
        Math.max(0, Math.min(step + steps, solver == SolverKind.EMSO_CD ? 1 : 5)),
        Math.max(0, Math.min(other + others, solver == SolverKind.SGD ? 4 : 5)));
  }

  /** Walks downhill from here to a point that no neighbour beats. Divergence is infinitely high. */
  GridPoint descend(ToDoubleFunction<GridPoint> objective) {
    Map<GridPoint, Double> known = new HashMap<>();
    Comparator<GridPoint> order =
        Comparator.comparingDouble(point -> known.computeIfAbsent(point, objective::applyAsDouble));
    GridPoint at = this;
    while (true) {
      GridPoint best =
          Stream.of(at, at.moved(1, 0), at.moved(-1, 0), at.moved(0, 1), at.moved(0, -1))
              .min(order)
              .orElseThrow();
      if (Double.isInfinite(known.getOrDefault(best, 0.0))) {
        best = at.moved(1, 0);
      }
      if (best.equals(at)) {
        return at;
      }
      at = best;
    }
  }
}
