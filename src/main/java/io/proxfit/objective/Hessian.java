package io.proxfit.objective;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LossShape;
import io.proxfit.objective.GramMatrix.Layout;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/**
 * The loss's Hessian in a few columns, gathered on the driver, with the intercepts eliminated.
 * Vectors have entry {@code k * width + column}. Outputs that are not coupled share one matrix,
 * which applies to each of their stretches.
 */
public final class Hessian {
  /** The largest matrix that is gathered: 72 MB, and some seconds to factor. */
  public static final int MAX_ORDER = 3000;

  private final double[] packed;
  private final int order;
  private final int stretches;
  private final double[][] matrix;

  /** The row of each intercept as it stood when it was eliminated; all zero if it was redundant. */
  private final double[][] pivots;

  /** The order of the matrix for this many columns. */
  public static long order(Design design, int width) {
    return (long) width * (design.loss().isCoupled() ? design.outputs() : 1);
  }

  /**
   * One job, unless it was foreseen. {@code targets} gives each feature's column below {@code
   * width}, or −1.
   */
  public static Hessian at(Evaluation at, int[] targets, int width, CurvatureSample sample) {
    return gather(at, new Layout(targets, width), sample, false);
  }

  /** The same of all rows, with the curvature that the loss reports, which fades near a kink. */
  static Hessian faded(Evaluation at, int[] targets, int width) {
    return gather(at, new Layout(targets, width), CurvatureSample.ALL, true);
  }

  /** That of all features and rows. It takes no job where a fit of least squares has left one. */
  public static Hessian ofAll(Objective objective, double[] model) {
    Design design = objective.design();
    int[] all = IntStream.range(0, design.features()).toArray();
    Layout layout = new Layout(all, all.length);
    GramMatrix known = design.prefetch().constantGram(all);
    if (known != null) {
      return of(design, known.packedFor(layout), all.length);
    }
    try (Shipment<double[]> shipped = design.ship(model)) {
      return fetch(objective, shipped, layout, CurvatureSample.ALL, design.loss().shape());
    }
  }

  private static Hessian gather(
      Evaluation at, Layout layout, CurvatureSample sample, boolean faded) {
    Design design = at.objective().design();
    LossShape shape = design.loss().shape();
    boolean plain = sample.isAll() && !(faded && shape == LossShape.PIECEWISE);
    GramMatrix known = plain ? design.prefetch().gram(at.shipment(), layout.targets()) : null;
    return known != null
        ? of(design, known.packedFor(layout), layout.width())
        : fetch(at.objective(), at.shipment(), layout, sample, faded ? LossShape.OTHER : shape);
  }

  private static Hessian fetch(
      Objective objective,
      Shipment<double[]> model,
      Layout layout,
      CurvatureSample sample,
      LossShape shape) {
    AtomicReference<GramMatrix> gram = new AtomicReference<>();
    GramMatrix.ask(objective, model, layout, sample, shape, gram::set);
    objective.design().data().finish("Hessian");
    return of(objective.design(), requireNonNull(gram.get()).packed(), layout.width());
  }

  /** From the sum of the shards' triangles. */
  public static Hessian of(Design design, double[] packed, int width) {
    int coupled = (int) order(design, 1);
    return new Hessian(
        packed,
        unpack(packed, width, coupled),
        width * coupled,
        design.outputs() / coupled,
        design.intercept());
  }

  /** From one triangle, whatever the loss. */
  public static Hessian ofOneOutput(double[] packed, int width, boolean intercept) {
    return new Hessian(packed, unpack(packed, width, 1), width, 1, intercept);
  }

  private static double[][] unpack(double[] packed, int width, int coupled) {
    double[][] full = new double[(width + 1) * coupled][(width + 1) * coupled];
    int e = 0;
    for (int k = 0; k < coupled; k++) {
      for (int l = 0; l <= k; l++) {
        for (int a = 0; a <= width; a++) {
          for (int b = 0; b <= a; b++) {
            setBoth(full, place(k, a, width, coupled), place(l, b, width, coupled), packed[e]);
            setBoth(full, place(k, b, width, coupled), place(l, a, width, coupled), packed[e++]);
          }
        }
      }
    }
    return full;
  }

  private static int place(int output, int column, int width, int coupled) {
    return column < width ? output * width + column : coupled * width + output;
  }

  private static void setBoth(double[][] full, int a, int b, double value) {
    full[a][b] = value;
    full[b][a] = value;
  }

  private Hessian(double[] packed, double[][] full, int order, int stretches, boolean intercept) {
    this.packed = packed;
    this.order = order;
    this.stretches = stretches;
    pivots = new double[full.length - order][full.length];
    // Softmax ignores a shift of all intercepts, so the first of several stays as it is.
    for (int b = full.length - 1; intercept && b >= order + (pivots.length > 1 ? 1 : 0); b--) {
      if (full[b][b] > 0) {
        double[] pivot = Arrays.copyOf(full[b], b + 1);
        pivots[b - order] = pivot;
        for (int a = 0; a < b; a++) {
          Dense.add(-pivot[a] / pivot[b], pivot, full[a]);
        }
      }
    }
    matrix = new double[order][];
    for (int a = 0; a < order; a++) {
      matrix[a] = Arrays.copyOf(full[a], order);
      matrix[a][a] = Math.max(0, matrix[a][a]);
      full[a] = matrix[a];
    }
  }

  public double[][] matrix() {
    return matrix;
  }

  /** A new matrix as it was gathered, with the intercepts' rows after the others. */
  public double[][] withIntercepts() {
    return unpack(packed, order / pivots.length, pivots.length);
  }

  /** How many vectors of the matrix's order make up a whole one. */
  public int stretches() {
    return stretches;
  }

  /** Eliminates the intercepts from a gradient that ends in them, in place. */
  public void reduce(double[] gradient) {
    for (int s = 0; s < stretches; s++) {
      for (int b = order + pivots.length - 1; b >= order; b--) {
        double[] pivot = pivots[b - order];
        for (int a = 0; a < b && pivot[b] > 0; a++) {
          gradient[entry(s, a)] -= gradient[entry(s, b)] * pivot[a] / pivot[b];
        }
      }
    }
  }

  /** Completes a step in the coefficients with the best step in the intercepts, in place. */
  public void complete(double[] step, double[] reducedGradient) {
    for (int s = 0; s < stretches; s++) {
      for (int b = order; b < order + pivots.length; b++) {
        double[] pivot = pivots[b - order];
        double slope = reducedGradient[entry(s, b)];
        for (int a = 0; a < b; a++) {
          slope += pivot[a] * step[entry(s, a)];
        }
        step[entry(s, b)] = pivot[b] > 0 ? -slope / pivot[b] : 0;
      }
    }
  }

  private int entry(int stretch, int variable) {
    return variable < order
        ? stretch * order + variable
        : stretches * order + stretch + variable - order;
  }
}
