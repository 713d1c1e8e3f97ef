package io.proxfit.local;

import io.proxfit.algebra.Compensated;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Columns;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.loss.row.SoftmaxLoss;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The Hessian's products with combinations t of a few columns whose terms nearly cancel. Each Xt is
 * formed row by row before anything is squared, so it keeps the digits that a Gram matrix loses.
 * Vectors have entry {@code k * width + column}, and then the intercepts, for the outputs that are
 * coupled.
 *
 * @param targets for each feature, its column below {@code width}, or −1
 * @param sizes the size of an ordinary cell of each column
 */
public record ColumnCombinations(
    RowLoss loss,
    LossShape shape,
    Shipment<double[]> model,
    Shipment<int[]> targets,
    double[] sizes,
    Shipment<double[][]> vectors)
    implements Serializable {

  /** A row moves by rounding alone if it moves by less than this part of its terms. */
  public static final double ROUNDING = 1e-14;

  /** A row with less curvature than this, for its weight, is too far down a tail to count. */
  static final double SPENT = 1e-30;

  /**
   * What the rows tell of one combination.
   *
   * @param product Ht, or empty if it is zero
   * @param curvature tᵀHt
   * @param movesCurved whether it moves a curved row by more than rounding
   * @param movesAny whether it moves any row so
   * @param slope the loss's slope along it, from the rows that it moves
   * @param grossSlope the same with the rows' absolute values
   */
  public record Effect(
      double[] product,
      double curvature,
      boolean movesCurved,
      boolean movesAny,
      double slope,
      double grossSlope)
      implements Serializable {

    /** That of a combination that moves no row. */
    public static final Effect NONE = new Effect(new double[0], 0, false, false, 0, 0);

    Effect plus(Effect other) {
      Dense.add(1, other.product, product);
      return new Effect(
          product,
          curvature + other.curvature,
          movesCurved || other.movesCurved,
          movesAny || other.movesAny,
          slope + other.slope,
          grossSlope + other.grossSlope);
    }
  }

  /** The effects on the rows of both. It reuses the first. */
  public static Effect[] merge(Effect[] first, Effect[] second) {
    Arrays.setAll(first, v -> first[v].plus(second[v]));
    return first;
  }

  public Effect[] on(Shard shard) {
    Derivatives derivatives =
        shard.statistics(model, loss).derivatives.unfaded(shape, loss, shard.weights);
    Gram.View view = shard.view(targets.value());
    Columns matrix = shard.matrix;
    double[] lengths = new double[shard.rows];
    Arrays.fill(lengths, 1);
    for (int q = 0; q < view.columns().length; q++) {
      int c = view.columns()[q];
      double factor = view.scales()[q] / sizes[view.places()[q]];
      for (int e = matrix.start(c); e < matrix.start(c + 1); e++) {
        lengths[matrix.row(c, e)] += factor * Math.abs(matrix.value(c, e));
      }
    }
    return Arrays.stream(vectors.value())
        .map(t -> effect(shard, view, derivatives, lengths, t))
        .toArray(Effect[]::new);
  }

  private Effect effect(
      Shard shard, Gram.View view, Derivatives derivatives, double[] lengths, double[] t) {
    int width = sizes.length;
    int outputs = t.length / (width + 1);
    double size = 0;
    for (int v = 0; v < t.length; v++) {
      size = Math.max(size, Math.abs(t[v]) * (v < outputs * width ? sizes[v % width] : 1));
    }
    double[][] moves = moves(shard, view, t);
    double[][] pushes = derivatives.times(moves);
    double[] product = new double[t.length];
    double curvature = 0;
    boolean movesCurved = false;
    boolean movesAny = false;
    double slope = 0;
    double grossSlope = 0;
    for (int k = 0; k < outputs; k++) {
      double[] scaled = shard.matrix.scaled(pushes[k]);
      for (int q = 0; q < view.columns().length; q++) {
        product[k * width + view.places()[q]] =
            view.scales()[q] * shard.matrix.dot(view.columns()[q], scaled);
      }
      product[outputs * width + k] = Dense.sum(pushes[k]);
      curvature += Dense.dot(moves[k], pushes[k]);
      for (int i = 0; i < shard.rows; i++) {
        if (shard.weights[i] > 0 && Math.abs(moves[k][i]) > ROUNDING * size * lengths[i]) {
          movesAny = true;
          movesCurved |= derivatives.curvatures()[k][i] > SPENT * shard.weights[i];
          double pull = derivatives.slopes()[k][i];
          pull = Math.abs(pull) > SPENT * shard.weights[i] ? pull * moves[k][i] : 0;
          slope += pull;
          grossSlope += Math.abs(pull);
        }
      }
    }
    return new Effect(product, curvature, movesCurved, movesAny, slope, grossSlope);
  }

  /** Xt. Softmax ignores what a row's margins share, so they are taken from the highest one. */
  private double[][] moves(Shard shard, Gram.View view, double[] t) {
    int width = sizes.length;
    int outputs = t.length / (width + 1);
    Compensated[] sums = new Compensated[outputs];
    for (int k = 0; k < outputs; k++) {
      sums[k] = Compensated.zeros(shard.rows);
      Arrays.fill(sums[k].high(), t[outputs * width + k]);
      for (int q = 0; q < view.columns().length; q++) {
        double entry = t[k * width + view.places()[q]];
        double factor = entry * view.scales()[q];
        double remainder = Math.fma(entry, view.scales()[q], -factor);
        PreciseGradient.addColumn(shard.matrix, view.columns()[q], factor, sums[k]);
        PreciseGradient.addColumn(shard.matrix, view.columns()[q], remainder, sums[k]);
      }
    }
    if (!loss.isCoupled()) {
      return new double[][] {sums[0].rounded()};
    }
    double[][] margins = shard.margins(model);
    double[][] moves = new double[outputs][shard.rows];
    for (int i = 0; i < shard.rows; i++) {
      Compensated top = sums[SoftmaxLoss.top(margins, i)];
      for (int k = 0; k < outputs; k++) {
        moves[k][i] = (sums[k].high()[i] - top.high()[i]) + (sums[k].low()[i] - top.low()[i]);
      }
    }
    return moves;
  }
}
