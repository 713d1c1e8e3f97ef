package io.proxfit.solver.newton.quadratic;

import io.proxfit.algebra.Dense;
import io.proxfit.algebra.SparseFactor;
import io.proxfit.block.Rows;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import java.util.Arrays;

/**
 * Newton's quadratic model of F with a sparse Hessian, under an elastic net. Coordinate descent
 * picks a face of the penalty and a factor solves on it, in turn, until the face stays.
 */
public final class SparseQuadratic {
  /** The sweeps between two solves. They have only to find the face, which takes few. */
  private static final int SWEEPS = 3;

  /** A step that is still no gain after this many cuts is given up. */
  private static final int CUTS = 12;

  /** A held coefficient is pulled if its slope exceeds the penalty's by this part. */
  private static final double PULL = 1e-9;

  /** The least pivot, as a part of what evenly curved ordinary rows would give. */
  private static final double FLOOR = 1e-30;

  private final Design design;
  private final ElasticNet net;
  private final Rows hessian;
  private final int size;
  private final double[] extra;
  private final double[] floors;
  private final double[] diagonal;
  private final double[] x;

  /** The slopes of the model's smooth part at x. */
  private final double[] slopes;

  /** {@code restraint} is curvature to add for each coefficient. */
  public SparseQuadratic(Evaluation at, Rows hessian, double[] restraint) {
    design = at.objective().design();
    net = at.objective().regularizer().net();
    this.hessian = hessian;
    size = design.size();
    x = at.model().clone();
    slopes = at.smoothGradient();
    extra = new double[x.length];
    floors = new double[x.length];
    diagonal = new double[x.length];
    int features = design.features();
    for (int v = 0; v < x.length; v++) {
      int output = v < size ? v / features : v - size;
      extra[v] = v < size ? restraint[v] + net.l2(v) : 0;
      double spread = v < size ? design.coordinates().ordinarySpread(v % features) : 1;
      floors[v] = FLOOR * at.typicalCurvature(output) * spread;
      int own =
          Arrays.binarySearch(hessian.indices(), hessian.starts()[v], hessian.starts()[v + 1], v);
      diagonal[v] = Math.max(floors[v], extra[v] + (own < 0 ? 0 : hessian.values()[own]));
    }
  }

  /** The model reached so far. */
  public double[] model() {
    return x;
  }

  /** Tries up to this many faces. Returns the relative error, or ∞ short of the minimiser. */
  public double minimise(SparseFactor factor, int faces) {
    for (int face = 0; face < faces; face++) {
      for (int sweep = 0; !net.isSmooth() && sweep < SWEEPS; sweep++) {
        sweep();
      }
      boolean[] held = new boolean[x.length];
      double[] fall = new double[x.length];
      for (int v = 0; v < x.length; v++) {
        held[v] = isRedundant(v) || (v < size && net.isCorner(v, x[v]));
        fall[v] = held[v] ? 0 : -slopes[v] - l1(v) * Math.signum(x[v]);
      }
      factor.factorise(hessian, extra, floors, held);
      if (advance(factor.solve(fall), fall) && !isPulled(held)) {
        return factor.error();
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  private double l1(int v) {
    return v < size ? net.l1(v) : 0;
  }

  private boolean isRedundant(int v) {
    return ClassShift.isRedundant(design, net, v);
  }

  private void sweep() {
    for (int v = 0; v < x.length; v++) {
      double change = isRedundant(v) ? 0 : ownBest(v) - x[v];
      if (change != 0) {
        x[v] = ownBest(v);
        hessian.addTo(v, change, slopes, 0);
        slopes[v] += extra[v] * change;
      }
    }
  }

  private double ownBest(int v) {
    double free = x[v] - slopes[v] / diagonal[v];
    return v < size ? net.clamp(v, ElasticNet.threshold(free, net.l1(v) / diagonal[v])) : free;
  }

  private boolean isPulled(boolean[] held) {
    for (int v = 0; v < size; v++) {
      if (held[v]
          && !isRedundant(v)
          && Math.abs(ownBest(v) - x[v]) * diagonal[v] > PULL * Math.abs(slopes[v])) {
        return true;
      }
    }
    return false;
  }

  /**
   * Moves along a step, with each coefficient stopping at the edge of its face, as far as that
   * gains. Returns whether the whole step stayed on the face.
   */
  private boolean advance(double[] step, double[] fall) {
    double[] next = new double[x.length];
    double length = 1;
    for (int cut = 0; cut < CUTS; cut++, length /= 4) {
      boolean whole = true;
      for (int v = 0; v < x.length; v++) {
        double goal = x[v] + length * step[v];
        next[v] = v < size ? net.clamp(v, l1(v) > 0 && goal * x[v] < 0 ? 0 : goal) : goal;
        whole &= next[v] == goal;
      }
      double[] change = Dense.minus(next, x);
      double[] push = new double[x.length];
      Arrays.setAll(push, v -> hessian.dot(v, change, 0) + extra[v] * change[v]);
      if (whole || Dense.dot(fall, change) > Dense.dot(push, change) / 2) {
        System.arraycopy(next, 0, x, 0, x.length);
        Dense.add(1, push, slopes);
        return whole && cut == 0;
      }
    }
    return false;
  }
}
