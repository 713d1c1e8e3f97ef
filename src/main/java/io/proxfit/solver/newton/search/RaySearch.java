package io.proxfit.solver.newton.search;

import io.proxfit.algebra.Dense;
import io.proxfit.local.RaySlopes;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LossShape;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Minimises F along a ray by the sign of its slope, at a ladder of lengths in each job.
 *
 * <p>Newton's model fails in two ways on an outlier. In the tail of a loss it moves the row's
 * margin by 1 in each round, whatever the way to go; and it does not see a row that the step will
 * bring back from there, whose loss then rises like a wall. Values of F show neither, once the
 * row's loss is below their rounding. Slopes do.
 */
final class RaySearch {
  /** Close rungs around 1, where most steps end, and far ones for walls and flat stretches. */
  private static final double[] FIRST_LADDER = {
    0, 1e-60, 1e-30, 1e-16, 1e-8, 1e-4, 0.01, 0.1, 0.3, 0.6, 1, 1.6, 2.5, 5, 10, 20, 1e2, 1e4, 1e8,
    1e16
  };

  /**
   * The longest step on a loss with tails. Along separated rows there is no minimum, and their
   * curvature must stay within reach of the test for that.
   */
  private static final double LONGEST_IN_TAIL = 20;

  /** A rung costs a loop over the margins, so this many cost about as much as the job itself. */
  private static final int RUNGS = 15;

  /** Each job gains four bits of the length, so these reach its last. */
  private static final int MAX_JOBS = 16;

  /** A bracket is narrow enough at this ratio of its ends, unless it holds a wall. */
  private static final double NARROW = 1.06;

  /** The greatest ratio of a bracket's ends between which the slope is taken to be straight. */
  private static final double CHORD = 3.5;

  /** The part of the first slope, or of the gain, that may be forgone. */
  private static final double FORGONE = 0.3;

  private final Evaluation at;
  private final double[] direction;

  RaySearch(Evaluation at, double[] direction) {
    this.at = at;
    this.direction = direction;
  }

  /** The model at a length. */
  double[] model(double length) {
    double[] model = at.model().clone();
    Dense.add(length, direction, model);
    return at.objective().clamp(model);
  }

  /** The best length, or 0 if the ray does not lead downhill. */
  double length() {
    double longest = longest();
    double[] ladder =
        DoubleStream.concat(
                Arrays.stream(FIRST_LADDER).filter(t -> t < longest), DoubleStream.of(longest))
            .toArray();
    try (Shipment<double[]> shipped = at.objective().design().ship(direction)) {
      double[] slopes = slopes(shipped, ladder);
      double first = slopes[0];
      double gain = 0;
      for (int job = 1; ; job++) {
        int rung = 0;
        for (; rung < ladder.length && slopes[rung] < 0; rung++) {
          gain -= rung == 0 ? 0 : slopes[rung] * (ladder[rung] - ladder[rung - 1]);
        }
        if (rung == 0 || rung == ladder.length) {
          return ladder[Math.max(0, rung - 1)];
        }
        double low = ladder[rung - 1];
        double high = ladder[rung];
        if (low == 0 || (high <= NARROW * low && slopes[rung - 1] >= FORGONE * first)) {
          return low;
        }
        // Where the slope changes no faster than it began, there is no wall, and a chord will do.
        if (isSmooth() && high <= CHORD * low && slopes[rung] <= -first) {
          return low + (high - low) * slopes[rung - 1] / (slopes[rung - 1] - slopes[rung]);
        }
        // Short of a wall its row has no curvature, and the next round would run into it again.
        boolean affordable = slopes[rung] * (high - low) <= FORGONE * gain;
        if (high <= NARROW * low && affordable) {
          return high;
        }
        if (job == MAX_JOBS || high <= low * (1 + 1e-14)) {
          return low;
        }
        ladder =
            IntStream.rangeClosed(0, RUNGS)
                .mapToDouble(
                    r -> r == RUNGS ? high : low * Math.pow(high / low, (double) r / RUNGS))
                .toArray();
        slopes = slopes(shipped, ladder);
      }
    }
  }

  private boolean isSmooth() {
    return at.objective().design().loss().shape() != LossShape.PIECEWISE;
  }

  private double longest() {
    Design design = at.objective().design();
    ElasticNet net = at.objective().regularizer().net();
    double longest =
        design.loss().shape() == LossShape.PIECEWISE
            ? FIRST_LADDER[FIRST_LADDER.length - 1]
            : LONGEST_IN_TAIL;
    for (int i = 0; i < design.size(); i++) {
      if (direction[i] != 0) {
        double bound = direction[i] > 0 ? net.upper(i) : net.lower(i);
        longest = Math.min(longest, (bound - at.model()[i]) / direction[i]);
      }
    }
    return longest;
  }

  private double[] slopes(Shipment<double[]> shipped, double[] ladder) {
    RaySlopes task = new RaySlopes(at.objective().loss(), at.shipment(), shipped, ladder);
    double[] slopes =
        at.objective().design().sum("line search", task::on, ladder.length).scalars().clone();
    Regularizer regularizer = at.objective().regularizer();
    if (regularizer.isSmooth()) {
      double first = penaltySlope(0);
      double curvature = regularizer.net().l2Product(direction, direction, regularizer.size());
      Arrays.setAll(slopes, r -> slopes[r] + first + curvature * ladder[r]);
    } else {
      Arrays.setAll(slopes, r -> slopes[r] + penaltySlope(ladder[r]));
    }
    return slopes;
  }

  /** The slope of R just beyond a length; for a structure, that of a chord above it. */
  double penaltySlope(double length) {
    Regularizer regularizer = at.objective().regularizer();
    if (regularizer.structure() != null) {
      double span = Math.max(1, length);
      return (regularizer.value(model(span)) - at.penalty()) / span;
    }
    ElasticNet net = regularizer.net();
    double[] model = at.model();
    int size = regularizer.size();
    double slope = net.l2Product(model, direction, size);
    slope += length == 0 ? 0 : length * net.l2Product(direction, direction, size);
    for (int i = 0; net.l1() > 0 && i < size; i++) {
      double u = model[i] + length * direction[i];
      slope += net.l1(i) * Math.signum(u == 0 ? direction[i] : u) * direction[i];
    }
    return slope;
  }
}
