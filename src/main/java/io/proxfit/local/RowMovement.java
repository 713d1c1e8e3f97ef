package io.proxfit.local;

import io.proxfit.loss.LossShape;
import io.proxfit.loss.family.SteepLoss;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.loss.row.SoftmaxLoss;
import java.io.Serializable;

/**
 * What a step did to the single row that it affected most. No weight and no label enters, so a
 * light or an ordinary row counts as much as any other.
 *
 * @param move the greatest change of a margin that has curvature
 * @param bend the greatest relative change of a row's curvature, or a bound on it. Newton's model
 *     was right to this part, so the optimum is about {@code bend * move} from the step's end.
 */
public record RowMovement(double move, double bend) implements Serializable {
  /** Beyond this change of a row's curvature, Newton's model says nothing of the optimum. */
  public static final double SLIGHT_BEND = 0.3;

  /**
   * A row far down a tail may move by this part of its margin for each unit that another may. Its
   * margin can be huge, and then so is the move that the least change of a coefficient causes.
   */
  public static final double FAR_MOVE = 0.01;

  /** A shard's rows, from one model to another. */
  public static RowMovement of(
      Shard shard, RowLoss loss, LossShape shape, Shipment<double[]> from, Shipment<double[]> to) {
    double[][] before = shard.margins(from);
    double[][] after = shard.margins(to);
    Derivatives end = shard.derivatives(to, loss, shape);
    Derivatives start = end;
    if (shape == LossShape.PIECEWISE || shape == LossShape.OTHER) {
      start = Derivatives.allocate(loss, shard.outputs, shard.rows);
      loss.differentiate(shard.rows, before, shard.labels, shard.weights, start);
      start = start.unfaded(shape, loss, shard.weights);
    }
    SteepLoss steep = loss.pointwise() instanceof SteepLoss found ? found : null;
    double move = 0;
    double bend = 0;
    for (int i = 0; i < shard.rows; i++) {
      int top = loss.isCoupled() ? SoftmaxLoss.top(after, i) : -1;
      for (int k = 0; shard.weights[i] > 0 && k < shard.outputs; k++) {
        double margin = after[k][i] - (top < 0 ? 0 : after[top][i]);
        double change = Math.abs(margin - (before[k][i] - (top < 0 ? 0 : before[top][i])));
        double first = start.curvatures()[k][i];
        double last = end.curvatures()[k][i];
        if (shape == LossShape.TAILED) {
          if (steep != null) {
            margin = steep.stretched(margin, shard.labels[0][i]);
            change = Math.abs(margin - steep.stretched(before[k][i], shard.labels[0][i]));
          }
          change /= Math.max(1, FAR_MOVE * Math.abs(margin));
          bend = Math.max(bend, change);
        } else if (first == 0 && last == 0) {
          boolean straight = start.slopes()[k][i] == end.slopes()[k][i];
          change = straight ? 0 : change;
          bend = straight ? bend : 1;
        } else {
          bend = Math.max(bend, Math.abs(last - first) / Math.max(first, last));
        }
        move = Math.max(move, change);
      }
    }
    return new RowMovement(move, bend);
  }

  /** That of the rows of both. */
  public RowMovement max(RowMovement other) {
    return new RowMovement(Math.max(move, other.move), Math.max(bend, other.bend));
  }

  /**
   * The greatest change of any row's margin, whatever its curvature, in this unit. Softmax ignores
   * what a row's margins share, so they count from the highest.
   */
  public static double largest(
      Shard shard, boolean coupled, double[][] before, double[][] after, double unit) {
    double largest = 0;
    for (int i = 0; i < shard.rows; i++) {
      int top = coupled ? SoftmaxLoss.top(after, i) : -1;
      for (int k = 0; shard.weights[i] > 0 && k < shard.outputs; k++) {
        double margin = after[k][i] - (top < 0 ? 0 : after[top][i]);
        double change = Math.abs(margin - (before[k][i] - (top < 0 ? 0 : before[top][i])));
        change = change > largest * unit ? change / Math.max(unit, FAR_MOVE * Math.abs(margin)) : 0;
        largest = change > largest ? change : largest;
      }
    }
    return largest;
  }
}
