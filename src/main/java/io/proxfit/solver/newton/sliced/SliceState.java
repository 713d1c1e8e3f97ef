package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Dense;
import io.proxfit.algebra.Floats;
import io.proxfit.penalty.ElasticNet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * A slice's part of the model, and of what L-BFGS remembers. Under L1 a step moves only the free
 * coefficients, which are not zero or whose slope overcomes L1, and stops any that would change its
 * sign.
 *
 * @param slope that of the loss and the L2 term
 * @param curvature the rows' mean curvature
 */
record SliceState(double[] model, double[] slope, List<Pair> pairs, double curvature)
    implements Serializable {
  /** L-BFGS gains little from more. */
  static final int MEMORY = 8;

  /** A step, and the change of the slope over it. They only steer, so single precision does. */
  record Pair(float[] step, float[] change) implements Serializable {}

  /** At a model whose slope is not yet known. */
  static SliceState at(double[] model) {
    return new SliceState(model, new double[model.length], List.of(), 1);
  }

  /** The least slope of F, which is 0 for a coefficient that L1 holds at zero. */
  double steepest(int j, double l1) {
    return model[j] == 0
        ? ElasticNet.threshold(slope[j], l1)
        : slope[j] + Math.copySign(l1, model[j]);
  }

  boolean isFree(int j, double l1) {
    return model[j] != 0 || Math.abs(slope[j]) >= l1;
  }

  /** The model after a move. */
  double[] moved(Slice slice, Move move) {
    if (move.stays()) {
      return model;
    }
    double l1 = slice.net().l1();
    double[] pull = new double[model.length];
    double[] next = new double[model.length];
    Floats.add(move.slopes(), pairs.stream().map(Pair::change).toList(), pull);
    Floats.add(move.steps(), pairs.stream().map(Pair::step).toList(), next);
    double own = move.slopes()[pairs.size()];
    for (int j = 0; j < next.length; j++) {
      double steepest = steepest(j, l1);
      int column = slice.columns()[j];
      double fall =
          next[j]
              + (column >= 0
                  ? move.block()[column]
                  : (pull[j] + own * steepest) / diagonal(slice, j));
      double side = model[j] != 0 ? model[j] : -steepest;
      next[j] = l1 == 0 || (model[j] - fall) * side > 0 ? model[j] - fall : 0;
    }
    return next;
  }

  /** The state at the model after a trial's move, where the loss has these slopes. */
  SliceState after(Slice slice, Trial trial, double[] next, Slopes slopes) {
    double[] nextSlope = slopes.layers()[0].clone();
    Dense.add(-slopes.interceptSlope(), slice.means(), nextSlope);
    Dense.add(slice.net().l2(), next, nextSlope);
    List<Pair> kept = new ArrayList<>(pairs);
    if (!trial.move().stays()) {
      kept.add(new Pair(Floats.minus(next, model), Floats.minus(nextSlope, slope)));
    }
    return new SliceState(
        next,
        nextSlope,
        List.copyOf(
            kept.subList(Math.max(0, kept.size() - (trial.forgets() ? 0 : MEMORY)), kept.size())),
        slopes.curvature() > 0 ? slopes.curvature() : curvature);
  }

  /** What a coefficient's slope is divided by. Its own curvature would save no rounds. */
  double diagonal(Slice slice, int j) {
    return curvature * slice.spreads()[j] + slice.net().l2();
  }

  /** The model some steps ago, in as far as the pairs tell. */
  double[] before(int steps) {
    double[] earlier = model.clone();
    pairs
        .subList(Math.max(0, pairs.size() - steps), pairs.size())
        .forEach(pair -> Floats.add(new double[] {-1}, List.of(pair.step), earlier));
    return earlier;
  }
}
