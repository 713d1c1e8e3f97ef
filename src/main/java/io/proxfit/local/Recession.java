package io.proxfit.local;

import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.family.ProportionLoss;
import io.proxfit.loss.family.SteepLoss;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;

/**
 * How a direction moves the rows under a loss with tails. A row recedes when its loss falls towards
 * a floor that it never reaches: it is classified ever more surely, or its count is zero and its
 * rate falls. If some rows recede and no other moves, no finite model is optimal.
 *
 * @param receding the greatest move of a row that recedes and is already far down its tail
 * @param resisting the greatest move of any other row
 */
public record Recession(double receding, double resisting) implements Serializable {
  /** A row is far down its tail once its probability of error, or its rate, is below e⁻¹⁶. */
  private static final double FAR = 16;

  /** A shard's rows. */
  public static Recession of(
      Shard shard, RowLoss loss, Shipment<double[]> model, Shipment<double[]> direction) {
    double[][] margins = shard.margins(model);
    double[][] moves = shard.moves(direction);
    SteepLoss steep = loss.pointwise() instanceof SteepLoss found ? found : null;
    double receding = 0;
    double resisting = 0;
    for (int i = 0; i < shard.rows; i++) {
      for (int k = 0; shard.weights[i] > 0 && k < shard.outputs; k++) {
        double lead = lead(loss, margins, shard.labels[0][i], k, i);
        double gain = lead(loss, moves, shard.labels[0][i], k, i);
        if (steep != null) {
          double label = shard.labels[0][i];
          double side = label > 0 ? 1 : -1;
          lead = side * steep.stretched(margins[0][i], label);
          gain = side * steep.stretched(margins[0][i] + moves[0][i], label) - lead;
        }
        boolean far = lead > FAR && hasTail(loss, shard.labels[0][i]);
        receding = Math.max(receding, far ? gain : 0);
        // A huge cell turns the least error of the direction into a move, and its lead is as huge.
        resisting = Math.max(resisting, far ? -gain * FAR / lead : Math.abs(gain));
      }
    }
    return new Recession(receding, resisting);
  }

  /** Whether a row is about as far down its tail as those of a separable fit end. */
  public static boolean isFar(Family family, double margin, double label) {
    double stretched = family instanceof SteepLoss steep ? steep.stretched(margin, label) : margin;
    return (family.labels() == LabelKind.BINARY
            || label == 0
            || (label == 1 && family instanceof ProportionLoss))
        && (label > 0 ? stretched : -stretched) > FAR - 1;
  }

  /** That of the rows of both. */
  public Recession max(Recession other) {
    return new Recession(Math.max(receding, other.receding), Math.max(resisting, other.resisting));
  }

  /**
   * Two layers: for each coefficient, a positive number if some row would not recede if it alone
   * rose, and then the same if it alone fell.
   */
  public static Sum objections(Shard shard, RowLoss loss) {
    int count = shard.columns.length;
    double[] layers = new double[2 * shard.outputs * count];
    for (int q = 0; q < count; q++) {
      int c = shard.columns[q];
      for (int k = 0; k < shard.outputs; k++) {
        int up = k * count + q;
        int down = (shard.outputs + k) * count + q;
        for (int e = shard.matrix.start(c);
            e < shard.matrix.start(c + 1) && layers[up] * layers[down] == 0;
            e++) {
          int i = shard.matrix.row(c, e);
          double x = shard.matrix.value(c, e);
          double label = shard.labels[0][i];
          if (x != 0 && shard.weights[i] > 0) {
            boolean rises = loss.isCoupled() ? label == k : label > 0;
            boolean tail = hasTail(loss, label);
            layers[up] += tail && rises == x > 0 ? 0 : 1;
            layers[down] += tail && rises != x > 0 ? 0 : 1;
          }
        }
      }
    }
    return Sum.over(shard, 2 * shard.outputs, layers);
  }

  private static boolean hasTail(RowLoss loss, double label) {
    return loss.classifies()
        || label == 0
        || (label == 1 && loss.pointwise() instanceof ProportionLoss);
  }

  /** A margin, or its move, measured towards the row's tail. */
  private static double lead(RowLoss loss, double[][] margins, double label, int output, int row) {
    if (loss.isCoupled()) {
      return margins[(int) label][row] - margins[output][row];
    }
    return label > 0 ? margins[0][row] : -margins[0][row];
  }
}
