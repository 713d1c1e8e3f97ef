package io.proxfit.local;

import io.proxfit.algebra.Compensated;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Columns;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.loss.row.SoftmaxLoss;
import java.io.Serializable;

/**
 * The loss's gradient in a few columns, with margins and sums in twice the usual precision. Newton
 * steps on it refine a model to the last digits, however much its terms cancel.
 *
 * @param targets for each feature, its column below {@code width}, or −1 if its coefficients are 0
 */
public record PreciseGradient(
    RowLoss loss, Shipment<double[]> model, Shipment<int[]> targets, int width)
    implements Serializable {

  /** Entry {@code k * width + column}, and then the intercepts. */
  public Compensated on(Shard shard) {
    Gram.View view = shard.view(targets.value());
    Compensated[] slopes = slopes(shard);
    Columns matrix = shard.matrix;
    Compensated gradient = Compensated.zeros(shard.outputs * (width + 1));
    for (int k = 0; k < shard.outputs; k++) {
      Compensated unscaled = Compensated.zeros(view.columns().length);
      for (int q = 0; q < view.columns().length; q++) {
        int c = view.columns()[q];
        for (int e = matrix.start(c); e < matrix.start(c + 1); e++) {
          unscaled.add(q, matrix.value(c, e), slopes[k], matrix.row(c, e));
        }
        gradient.add(k * width + view.places()[q], view.scales()[q], unscaled, q);
      }
      for (int i = 0; i < shard.rows; i++) {
        gradient.add(shard.outputs * width + k, 1, slopes[k], i);
      }
    }
    return gradient;
  }

  /** The rows' slopes, by output. */
  private Compensated[] slopes(Shard shard) {
    double[] u = model.value();
    double[][] margins = new double[shard.outputs][];
    double[][] remainders = new double[shard.outputs][shard.rows];
    for (int k = 0; k < shard.outputs; k++) {
      Compensated sums = Compensated.zeros(shard.rows);
      for (int q = 0; q < shard.columns.length; q++) {
        // Rounded, this is the coefficient that the user gets.
        double coefficient = u[k * shard.features + shard.slots[q]] * shard.scales[q];
        addColumn(shard.matrix, shard.columns[q], coefficient, sums);
      }
      for (int i = 0; i < shard.rows; i++) {
        sums.add(i, 1, u[shard.outputs * shard.features + k]);
        sums.add(i, 1, shard.offset(i));
      }
      margins[k] = sums.rounded();
      for (int i = 0; i < shard.rows; i++) {
        remainders[k][i] = (sums.high()[i] - margins[k][i]) + sums.low()[i];
      }
    }
    Derivatives derivatives = Derivatives.allocate(loss, shard.outputs, shard.rows);
    loss.differentiate(shard.rows, margins, shard.labels, shard.weights, derivatives);
    double[][] corrections = derivatives.times(remainders);
    Compensated[] slopes = new Compensated[shard.outputs];
    for (int k = 0; k < shard.outputs; k++) {
      Dense.add(1, corrections[k], derivatives.slopes()[k]);
      slopes[k] = new Compensated(derivatives.slopes()[k], new double[shard.rows]);
    }
    for (int i = 0; loss.isCoupled() && i < shard.rows; i++) {
      balance(slopes, i, SoftmaxLoss.top(margins, i));
    }
    return slopes;
  }

  /**
   * Makes the top class's slope the exact opposite of the others' sum. Rounded on their own, a
   * row's slopes would pull its likely classes together against an unlikely one, and a heavy row's
   * rounding can outweigh the light rows that decide that direction.
   */
  private static void balance(Compensated[] slopes, int row, int top) {
    slopes[top].high()[row] = 0;
    for (int k = 0; k < slopes.length; k++) {
      if (k != top) {
        slopes[top].add(row, -1, slopes[k], row);
      }
    }
  }

  /** Adds a multiple of a column to the sums of its rows. */
  static void addColumn(Columns matrix, int column, double factor, Compensated sums) {
    for (int e = matrix.start(column); factor != 0 && e < matrix.start(column + 1); e++) {
      sums.add(matrix.row(column, e), factor, matrix.value(column, e));
    }
  }
}
