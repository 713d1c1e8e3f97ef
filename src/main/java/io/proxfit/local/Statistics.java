package io.proxfit.local;

import io.proxfit.algebra.Dense;
import io.proxfit.loss.Loss;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import org.jspecify.annotations.Nullable;

/**
 * One shard's derivatives at one model. With r and a the slope and curvature of a row, each output
 * has g = Σ rx, M = Σ ax and D = Σ ax² for every feature, and Σ r and H = Σ a.
 */
public final class Statistics {
  /** The scalars of the message begin with these, and go on with each output's Σ r and then H. */
  public static final int LOSS = 0;

  public static final int EXACT_LOSS = 1;
  public static final int SLOPE_SQUARES = 2;
  public static final int PER_OUTPUT = 3;

  final Derivatives derivatives;

  /** The layers g and, if they were asked for, M and then D, each for every output. */
  final double[] moments;

  private final Shard shard;
  private final double[][] margins;
  private final double loss;
  private final int layers;

  Statistics(Shard shard, double[][] margins, RowLoss rowLoss, boolean curved) {
    this.shard = shard;
    this.margins = margins;
    layers = (curved ? 3 : 1) * shard.outputs;
    int outputs = shard.outputs;
    int count = shard.columns.length;
    derivatives = Derivatives.allocate(rowLoss, outputs, shard.rows);
    loss = rowLoss.differentiate(shard.rows, margins, shard.labels, shard.weights, derivatives);
    moments = new double[layers * count];
    if (curved && outputs > 1 && shard.matrix.isDense()) {
      shard.denseTransposedProduct(derivatives.slopes(), false, moments, 0);
      shard.denseTransposedProduct(derivatives.curvatures(), false, moments, outputs * count);
      shard.denseTransposedProduct(derivatives.curvatures(), true, moments, 2 * outputs * count);
      return;
    }

    double[] column = new double[3];
    for (int k = 0; k < outputs; k++) {
      if (!curved) {
        shard.transposedProduct(derivatives.slopes()[k], moments, k * count);
        continue;
      }
      double[] terms =
          shard.matrix.interleave(derivatives.slopes()[k], derivatives.curvatures()[k]);
      for (int q = 0; q < count; q++) {
        shard.matrix.moments(shard.columns[q], terms, column);
        double scale = shard.scales[q];
        moments[k * count + q] = scale * column[0];
        moments[(outputs + k) * count + q] = scale * column[1];
        moments[(2 * outputs + k) * count + q] = scale * scale * column[2];
      }
    }
  }

  /** The message to the driver. {@code exact} is given if these are statistics of its envelope. */
  public Sum message(@Nullable Loss exact) {
    int outputs = shard.outputs;
    double[] scalars = new double[PER_OUTPUT + 2 * outputs];
    scalars[LOSS] = loss;
    scalars[EXACT_LOSS] = exact == null ? loss : 0;
    for (int k = 0; k < outputs; k++) {
      double[] slopes = derivatives.slopes()[k];
      scalars[PER_OUTPUT + k] = Dense.sum(slopes);
      scalars[PER_OUTPUT + outputs + k] = Dense.sum(derivatives.curvatures()[k]);
      for (int i = 0; exact != null && i < shard.rows; i++) {
        if (shard.weights[i] > 0) {
          scalars[EXACT_LOSS] += shard.weights[i] * exact.value(margins[k][i], shard.labels[k][i]);
          scalars[SLOPE_SQUARES] += slopes[i] * slopes[i] / shard.weights[i];
        }
      }
    }
    return Sum.over(shard, layers, moments, scalars);
  }

  /**
   * The Hessian of the loss times v, one layer for each output. The scalars are vᵀHv and the number
   * of margins that v moves by more than {@code radius}.
   */
  public Sum hessianTimes(double[] v, double radius) {
    double[][] moves = shard.product(v);
    double[][] pushes = derivatives.times(moves);
    int count = shard.columns.length;
    double[] product = new double[shard.outputs * count];
    double energy = 0;
    int beyond = 0;
    for (int k = 0; k < shard.outputs; k++) {
      shard.transposedProduct(pushes[k], product, k * count);
      energy += Dense.dot(moves[k], pushes[k]);
      for (int i = 0; i < shard.rows; i++) {
        beyond += shard.weights[i] > 0 && !(Math.abs(moves[k][i]) <= radius) ? 1 : 0;
      }
    }
    return Sum.over(shard, shard.outputs, product, energy, beyond);
  }
}
