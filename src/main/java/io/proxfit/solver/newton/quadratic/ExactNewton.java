package io.proxfit.solver.newton.quadratic;

import io.proxfit.algebra.Compensated;
import io.proxfit.algebra.Dense;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.search.Target;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises a Newton round's quadratic model under an elastic net, as accurately as a QR solve.
 *
 * <p>It is an active-set method. From a rough answer, it solves on the face of the penalty where
 * that lies. If the way there meets a corner, it stops and holds that coefficient; if it arrives,
 * it frees the held coefficient that pulls hardest. A smooth penalty has only one face.
 */
public final class ExactNewton {
  /** The multiply-adds that may go into further faces. The next round carries on from there. */
  private static final double WORK = 1e9;

  /** An active set settles in far fewer. This ends a cycle. */
  private static final int MAX_FACES = 30;

  /** A held coefficient is freed if its pull exceeds the penalty's by this part of their terms. */
  private static final double PULL = 1e-10;

  private final double[][] matrix;
  private final int stretches;

  /** It serves every output and round that has the same matrix and face. */
  private @Nullable NewtonBasis basis;

  public ExactNewton(Hessian hessian) {
    matrix = hessian.withIntercepts();
    stretches = hessian.stretches();
  }

  /**
   * Improves on a rough target, in place.
   *
   * @param restraint curvature to add, for each of the model's coefficients
   * @param refining whether the model is already the result of such a solve, so that what remains
   *     is rounding
   */
  public Target.Accuracy improve(
      NewtonColumns columns, double[] target, double[] restraint, boolean refining) {
    Gradient gradient = new Gradient(columns, refining);
    double error = 0;
    double[] adrift = new double[target.length];
    for (int stretch = 0; stretch < stretches; stretch++) {
      error = Math.max(error, new Solve(columns, gradient, stretch, restraint).run(target, adrift));
    }
    return new Target.Accuracy(error, Arrays.stream(adrift).anyMatch(v -> v != 0) ? adrift : null);
  }

  /** The loss's gradient, which is fetched in twice the precision once a basis needs that. */
  private static final class Gradient {
    private final NewtonColumns columns;
    private Compensated values;
    private boolean precise;

    Gradient(NewtonColumns columns, boolean precise) {
      this.columns = columns;
      this.precise = precise;
      double[] whole = columns.at().gradient();
      double[] plain = Arrays.stream(columns.places()).mapToDouble(i -> whole[i]).toArray();
      values =
          precise ? columns.preciseGradient() : new Compensated(plain, new double[plain.length]);
    }

    Compensated suiting(NewtonBasis basis) {
      if (!precise && basis.replacements().stream().anyMatch(r -> r.effect().movesCurved())) {
        values = columns.preciseGradient();
        precise = true;
      }
      return values;
    }
  }

  /** The solve for the outputs of one stretch. */
  private final class Solve {
    private final NewtonColumns columns;
    private final Gradient gradient;
    private final ElasticNet net;
    private final int size = matrix.length;
    private final int coefficients;

    /** Where each variable is in the gradient, and in the model. */
    private final int[] entries = new int[size];

    private final int[] places = new int[size];
    private final double[] start = new double[size];
    private final double[] extra = new double[size];
    private final double[] spreads = new double[size];
    private final double[] x = new double[size];
    private final boolean[] held = new boolean[size];

    /** The side of zero on which each free coefficient is. */
    private final double[] signs = new double[size];

    Solve(NewtonColumns columns, Gradient gradient, int stretch, double[] restraint) {
      this.columns = columns;
      this.gradient = gradient;
      Evaluation at = columns.at();
      net = at.objective().regularizer().net();
      int[] all = columns.places();
      coefficients = size - columns.coupled();
      for (int v = 0; v < size; v++) {
        boolean intercept = v >= coefficients;
        entries[v] =
            intercept
                ? stretches * coefficients + stretch + v - coefficients
                : stretch * coefficients + v;
        places[v] = all[entries[v]];
        start[v] = at.model()[places[v]];
        extra[v] = intercept ? 0 : restraint[places[v]] + net.l2(places[v]);
        spreads[v] =
            intercept
                ? 0
                : columns.design().coordinates().spread(places[v] % columns.design().features());
      }
    }

    /** Returns the relative error of the result, or ∞ if it is not the minimiser. */
    double run(double[] target, double[] adrift) {
      for (int v = 0; v < size; v++) {
        x[v] = isRedundant(v) ? start[v] : target[places[v]];
        held[v] = isRedundant(v) || (v < coefficients && net.isCorner(places[v], x[v]));
        signs[v] = Math.signum(x[v]);
      }
      double error = Double.POSITIVE_INFINITY;
      double work = 0;
      for (int face = 0; face < MAX_FACES && (face < 2 || work < WORK); face++) {
        int[] free = IntStream.range(0, size).filter(v -> !held[v]).toArray();
        NewtonBasis own =
            basis != null && basis.isFor(extra, free)
                ? basis
                : new NewtonBasis(columns, matrix, extra, free, NewtonBasis.LEAST_PIVOT);
        basis = own;
        work += Math.pow(free.length, 3) / 6;
        double[] heldMoves = new double[size];
        Arrays.setAll(heldMoves, v -> held[v] ? x[v] - start[v] : 0);
        FaceStep step =
            FaceStep.of(columns, own, slopesAfter(own, heldMoves), penaltySlopes(), spreads);
        if (!advance(step.step())) {
          continue;
        }
        if (step.isExact() && release(own)) {
          continue;
        }
        // The matrix's product with the moves of held coefficients has only its own precision.
        boolean sound = own.replacements().isEmpty() || Dense.dot(heldMoves, heldMoves) == 0;
        error = step.isExact() && sound ? own.error() : error;
        for (double[] direction : step.adrift()) {
          Arrays.stream(free).forEach(v -> adrift[places[v]] += Math.abs(direction[v]));
        }
        break;
      }
      for (int v = 0; v < size; v++) {
        target[places[v]] = x[v];
      }
      return error;
    }

    private boolean isRedundant(int v) {
      return ClassShift.isRedundant(columns.design(), net, places[v]);
    }

    /** The slopes of the loss's quadratic model after a move from the start. */
    private Compensated slopesAfter(NewtonBasis own, double[] moves) {
      Compensated all = gradient.suiting(own);
      Compensated slopes = Compensated.zeros(size);
      for (int v = 0; v < size; v++) {
        slopes.add(v, 1, all, entries[v]);
        slopes.add(v, 1, Dense.dot(matrix[v], moves));
      }
      return slopes;
    }

    private double[] penaltySlopes() {
      double[] slopes = new double[size];
      for (int v = 0; v < coefficients; v++) {
        slopes[v] = net.l2(places[v]) * start[v] + net.l1(places[v]) * signs[v];
      }
      return slopes;
    }

    /** Moves x towards start + step, as far as the face allows. Returns whether it got there. */
    private boolean advance(double[] step) {
      double fraction = 1;
      int blocker = -1;
      for (int v = 0; v < coefficients; v++) {
        double goal = start[v] + step[v];
        if (!held[v] && onFace(v, goal) != goal) {
          double allowed = (onFace(v, goal) - x[v]) / (goal - x[v]);
          blocker = allowed <= fraction ? v : blocker;
          fraction = Math.min(fraction, allowed);
        }
      }
      for (int v = 0; v < size; v++) {
        double goal = start[v] + step[v];
        double next = blocker < 0 || v == blocker ? goal : x[v] + fraction * (goal - x[v]);
        x[v] = held[v] ? x[v] : v < coefficients ? onFace(v, next) : next;
      }
      if (blocker >= 0) {
        held[blocker] = true;
      }
      return blocker < 0;
    }

    private double onFace(int v, double value) {
      return net.clamp(places[v], net.l1(places[v]) > 0 && value * signs[v] < 0 ? 0 : value);
    }

    /** Frees the held coefficient that would gain most by moving. Returns whether there is one. */
    private boolean release(NewtonBasis own) {
      if (net.isSmooth()) {
        return false;
      }
      double[] moves = Dense.minus(x, start);
      double[] slopes = slopesAfter(own, moves).rounded();
      int best = -1;
      double bestGain = 0;
      for (int v = 0; v < coefficients; v++) {
        int i = places[v];
        double slope = slopes[v] + extra[v] * moves[v] + net.l2(i) * start[v];
        slopes[v] = slope;
        double side = x[v] != 0 ? Math.signum(x[v]) : -Math.signum(slope);
        double pull = -(slope + net.l1(i) * side);
        boolean open = pull > 0 ? x[v] < net.upper(i) : x[v] > net.lower(i);
        boolean pulled =
            (x[v] != 0 || pull * side > 0) && Math.abs(pull) > PULL * (Math.abs(slope) + net.l1(i));
        double gain = pull * pull / (matrix[v][v] + extra[v]);
        if (held[v] && !isRedundant(v) && open && pulled && gain > bestGain) {
          best = v;
          bestGain = gain;
        }
      }
      if (best >= 0) {
        held[best] = false;
        signs[best] = x[best] != 0 ? Math.signum(x[best]) : -Math.signum(slopes[best]);
      }
      return best >= 0;
    }
  }
}
