package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.local.RowMovement;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A shard's part of an interior-point round under the hinge loss.
 *
 * <p>A row with the slack s = 1 − ym has a multiplier a between 0 and 1, and s = ξ − η with both
 * positive. On the central path, aη = (1 − a)ξ = μ. A round moves a by Newton's step, short of its
 * bounds, and takes ξ and η from the path. So every row has its own step length, and no job is
 * needed to agree on one.
 *
 * <p>The multipliers follow from the stages alone. A task that does not find those of the stage
 * before goes through all stages again.
 *
 * @param free whether there is no penalty. The optimum may then be a whole face, along which moves
 *     mean nothing, so only rows that close in on their corner count
 */
record InteriorShare(List<Stage> stages, boolean free) implements Serializable {
  /**
   * The layers and scalars of an answer's products: Newton's right side is the first + μ second.
   */
  static final int PLAIN = 0;

  static final int CENTRING = 1;

  /** The same for the multipliers of each class, with their labels' signs. */
  static final int POSITIVE = 2;

  static final int NEGATIVE = 3;

  /** A multiplier keeps this part of its distance from a bound. */
  private static final double KEPT = 0.05;

  /**
   * A row closes in if it moves by this part of its slack. Other rows may move as many times
   * further.
   */
  private static final double CLOSING = 0.3;

  /** A model, and the μ that it aimed at. */
  record Stage(Shipment<double[]> model, double barrier) implements Serializable {}

  /**
   * The sums of some shards.
   *
   * @param friction the mean of aη and (1 − a)ξ
   * @param positiveGain Σ ωa(1 − yo) over one class, and likewise {@code negativeGain}
   * @param move the most that a margin moved from the stage before; ∞ at the first
   */
  record Answer(
      Sum products,
      double loss,
      double friction,
      double positiveGain,
      double negativeGain,
      double move)
      implements Serializable {

    Answer plus(Answer other) {
      return new Answer(
          products.plus(other.products),
          loss + other.loss,
          friction + other.friction,
          positiveGain + other.positiveGain,
          negativeGain + other.negativeGain,
          Math.max(move, other.move));
    }
  }

  /** The rows at a stage: a, 1 − a, how fast a follows the slack, and s. */
  private record State(
      double[] a, double[] rest, double[] rates, double[] slacks, double friction, double move) {}

  /** The rows' weights in Newton's matrix. */
  double[] curvatures(Shard shard) {
    return Dense.times(shard.weights(), state(shard, stages.size() - 1).rates);
  }

  Answer on(Shard shard) {
    State state = state(shard, stages.size() - 1);
    int rows = state.a.length;
    double[][] vectors = new double[NEGATIVE + 1][rows];
    double[] curvatures = curvatures(shard);
    double[] gains = new double[NEGATIVE + 1];
    double loss = 0;
    for (int i = 0; i < rows; i++) {
      double weight = shard.weights()[i];
      double y = shard.labels()[i];
      int side = y > 0 ? POSITIVE : NEGATIVE;
      vectors[side][i] = y * weight * state.a[i];
      vectors[PLAIN][i] = vectors[side][i] + y * curvatures[i] * state.slacks[i];
      vectors[CENTRING][i] = y * curvatures[i] * (1 / state.a[i] - 1 / state.rest[i]);
      gains[side] += weight * state.a[i] * (1 - y * shard.offset(i));
      loss += state.slacks[i] > 0 ? weight * state.slacks[i] : 0;
    }
    return new Answer(
        shard.products(vectors),
        loss,
        state.friction,
        gains[POSITIVE],
        gains[NEGATIVE],
        state.move);
  }

  private State state(Shard shard, int index) {
    Stage stage = stages.get(index);
    return shard.remember(
        stage.model.id(),
        State.class,
        () -> advance(shard, index == 0 ? null : state(shard, index - 1), stage));
  }

  /** The first stage has no state before it, and takes its multipliers from the path too. */
  private State advance(Shard shard, @Nullable State from, Stage stage) {
    double[] margins = shard.margins(stage.model)[0];
    double barrier = stage.barrier;
    double[] a = new double[margins.length];
    double[] rest = new double[a.length];
    double[] rates = new double[a.length];
    double[] slacks = new double[a.length];
    double friction = 0;
    double move = from == null ? Double.POSITIVE_INFINITY : 0;
    for (int i = 0; i < a.length; i++) {
      double slack = 1 - shard.labels()[i] * margins[i];
      double larger = (Math.sqrt(slack * slack + 4 * barrier * barrier) + Math.abs(slack)) / 2;
      double smaller = barrier * barrier / larger;
      double xi = barrier + (slack > 0 ? larger : smaller);
      double eta = barrier + (slack > 0 ? smaller : larger);
      double up = 1 / eta;
      double down = 1 / xi;
      if (from != null) {
        double change = from.rates[i] * (slack + barrier * (1 / from.a[i] - 1 / from.rest[i]));
        up = Math.max(from.a[i] + change, KEPT * from.a[i]);
        down = Math.max(from.rest[i] - change, KEPT * from.rest[i]);
        double moved = Math.abs(slack - from.slacks[i]);
        moved =
            !free
                ? moved / Math.max(1, RowMovement.FAR_MOVE * Math.abs(slack))
                : moved > CLOSING * Math.abs(slack) ? moved / CLOSING : 0;
        move = shard.weights()[i] > 0 ? Math.max(move, moved) : move;
      }
      a[i] = up / (up + down);
      rest[i] = down / (up + down);
      rates[i] = 1 / (xi / rest[i] + eta / a[i]);
      slacks[i] = slack;
      friction += shard.weights()[i] * (a[i] * eta + rest[i] * xi) / 2;
    }
    return new State(a, rest, rates, slacks, friction, move);
  }
}
