package io.proxfit.objective;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.Loss;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.penalty.Conjugate;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.penalty.Structure;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The best lower bound on the optimum that the evaluations so far prove, by duality.
 *
 * <p>The rows' tangents make a plane f + g·(v − u) below the loss. Minimising it plus R over v
 * gives f − g·u − R*(−g), which is finite only if two things are mended first. The plane must be
 * level in every direction that R ignores, such as the intercept: the tangents are tilted by a
 * Newton step δ in those directions, at a price of at most δᵀHδ (see {@link Loss#dualRadius}). And
 * without L2, g must lie within the dual ball of R: the plane is mixed with the floor of the loss
 * until it does.
 */
public final class DualityGap {
  private final Design design;
  private final Conjugate conjugate;

  /** For each feature, which of the directions that R ignores it belongs to, or −1. */
  private final int[] flat;

  private final int flatCount;
  private final boolean available;
  private double lower;

  /** The latest evaluation's own gap. It is summed without the loss, so no constant drowns it. */
  private double ownGap = Double.POSITIVE_INFINITY;

  private long ownModel = -1;
  private double forecast = Double.POSITIVE_INFINITY;

  public DualityGap(Objective objective) {
    design = objective.design();
    Regularizer regularizer = objective.regularizer();
    conjugate = new Conjugate(regularizer);
    lower = design.floor();
    ElasticNet net = regularizer.net();
    Structure structure = regularizer.structure();
    double[] factors = net.factors();
    flat = regularizer.freeLevels();
    int count = Arrays.stream(flat).max().orElse(-1) + 1;
    boolean oneSided = false;
    for (int j = 0; j < flat.length; j++) {
      boolean structured = structure != null && (factors == null || factors[j] > 0);
      boolean unpenalised = !structured && net.l1(j) == 0 && net.l2(j) == 0;
      int open = unpenalised ? openSides(net, j) : 0;
      oneSided |= open > 0 && open < 2 * design.outputs();
      flat[j] = open > 0 ? count++ : flat[j];
    }
    flatCount = count;
    available =
        conjugate.isAvailable()
            && !oneSided
            && Hessian.order(design, count) <= Hessian.MAX_ORDER
            && (objective.loss().dualRadius() > 0 || (!design.intercept() && count == 0))
            && (net.l2() > 0 || Double.isFinite(lower));
  }

  private int openSides(ElasticNet net, int feature) {
    int open = 0;
    for (int i = feature; i < design.size(); i += design.features()) {
      open += (Double.isInfinite(net.lower(i)) ? 1 : 0) + (Double.isInfinite(net.upper(i)) ? 1 : 0);
    }
    return open;
  }

  /** Whether there is a gap for an objective, or for the envelopes that lead to it. */
  public static boolean exists(Objective objective) {
    Regularizer regularizer = objective.regularizer();
    // Slices have no room for the arrays of the general case.
    ElasticNet net = regularizer.net();
    if (regularizer.structure() == null && net.isUniform() && objective.loss().dualRadius() > 0) {
      return net.l2() > 0 || (net.l1() > 0 && Double.isFinite(objective.design().floor()));
    }
    return new DualityGap(objective.withWidth(1)).available;
  }

  /** Whether this objective has a duality gap. */
  public boolean isAvailable() {
    return available;
  }

  /** An upper bound on how far F at this evaluation is above the optimum, if there is one. */
  public @Nullable Double gap(Evaluation at) {
    return available && Double.isFinite(lower) ? Math.max(0, at.exactValue() - lower) : null;
  }

  /** Whether this evaluation is proven to be within the relative tolerance of the optimum. */
  public boolean proves(Evaluation at, double tolerance) {
    return at.yardstick().isProvenBy(lower, tolerance);
  }

  /** The best lower bound so far, or −∞. */
  public double lower() {
    return lower;
  }

  /** How far F is above the optimum at most, with nothing lost to the rounding of a constant. */
  public double excess(Evaluation at) {
    return Math.min(
        at.shipment().id() == ownModel ? ownGap : Double.POSITIVE_INFINITY,
        Math.max(0, at.exactValue() - lower) + at.noise());
  }

  /** About what the gap of the latest evaluation is, whether or not that was proven. */
  public double forecast() {
    return forecast;
  }

  /**
   * Whether the model is right as well as F: the gap is within the tolerance of an ordinary row's
   * loss too, and no coefficient would move a row far on its own.
   */
  public boolean provesModel(Evaluation at, double tolerance) {
    return proves(at, tolerance)
        && excess(at) <= tolerance * at.scaleFor(design.ordinaryRow())
        && CoordinateCheck.largestRowMove(at) <= CoordinateCheck.allowed(tolerance);
  }

  /**
   * Learns from an exact Newton step that crossed no kink. Tilting the tangents by the whole step
   * gives a plane whose minimum with R is at the target, below F by what the step promised. That
   * holds where an extreme cell's rounding keeps the gradient itself out of the dual ball.
   *
   * @param move the greatest change of a margin
   * @param error the relative error of the step
   */
  public void learnFromNewton(Evaluation from, double promised, double move, double error) {
    boolean inRadius =
        design.loss().shape() == LossShape.PIECEWISE
            || move <= from.objective().loss().dualRadius();
    if (available && inRadius) {
      double price = promised * (1 + error);
      lower = Math.max(lower, from.value() + lift(from, price) - price);
    }
  }

  /**
   * Learns what it can from an evaluation. Where that takes further jobs, they are run only if they
   * promise a gap within {@code tolerance}; infinity asks for them regardless.
   */
  public void learn(Evaluation at, double tolerance) {
    learn(at, tolerance * at.scale(), true);
  }

  /** The same for an absolute gap, and with the choice to run no job at all. */
  public void learn(Evaluation at, double allowed, boolean withJobs) {
    if (!available) {
      return;
    }
    double price = 0;
    boolean withinRadius = true;
    for (int k = 0; k < design.outputs(); k++) {
      double tilt = at.interceptSlope(k) == 0 ? 0 : at.interceptSlope(k) / at.rowCurvature(k);
      price += tilt * at.interceptSlope(k);
      withinRadius &= Math.abs(tilt) <= at.objective().loss().dualRadius();
    }
    double[] gradient = at.isGradientOnly() ? at.roughReducedGradient() : at.reducedGradient();
    double plain = gap(at, gradient, price);
    StiffFeatures stiff =
        plain <= allowed || conjugate.regularizer().structure() != null
            ? StiffFeatures.NONE
            : StiffFeatures.of(at, gradient, allowed);
    forecast = stiff.features().length == 0 ? plain : gap(at, stiff.aimed(gradient), price);
    boolean worthJobs = withJobs && forecast <= allowed;
    boolean needsTilt = flatCount > 0 || (design.loss().isCoupled() && design.intercept());
    if (!needsTilt && (!at.isGradientOnly() || worthJobs)) {
      accept(
          at,
          !withinRadius
              ? Double.POSITIVE_INFINITY
              : at.isGradientOnly() ? gap(at, at.reducedGradient(), price) : plain);
    }
    if (worthJobs && (needsTilt || stiff.features().length > 0)) {
      accept(at, tiltedGap(at, stiff));
    }
  }

  /** Takes note of a lower bound that was proven in another way. */
  public void learnBound(double bound) {
    lower = Math.max(lower, bound);
  }

  private void accept(Evaluation at, double gap) {
    ownGap = ownModel == at.shipment().id() && ownGap < gap ? ownGap : gap;
    ownModel = at.shipment().id();
    double bound = at.exactValue() - gap;
    lower = bound > lower ? bound : lower;
  }

  /** Newton's step in the flat directions, the stiff features and the intercepts. One job. */
  private double[] tilt(Evaluation at, StiffFeatures stiff) {
    int p = design.features();
    int outputs = design.outputs();
    int width = flatCount + stiff.features().length;
    int[] columns = flat.clone();
    double[] gradient = at.gradient();
    double[] slopes = new double[(width + 1) * outputs];
    for (int a = flatCount; a < width; a++) {
      columns[stiff.features()[a - flatCount]] = a;
      for (int k = 0; k < outputs; k++) {
        slopes[k * width + a] = -stiff.aims()[k][a - flatCount];
      }
    }
    for (int i = 0; i < design.size(); i++) {
      if (columns[i % p] >= 0) {
        slopes[i / p * width + columns[i % p]] += gradient[i];
      }
    }
    System.arraycopy(gradient, design.size(), slopes, width * outputs, outputs);
    Hessian hessian = Hessian.faded(at, columns, width);
    hessian.reduce(slopes);
    double[] step = Dense.times(-1, slopes);
    new Cholesky(hessian.matrix(), new double[hessian.matrix().length])
        .solve(step, hessian.stretches());
    hessian.complete(step, slopes);
    double[] tilt = new double[gradient.length];
    Arrays.setAll(
        tilt,
        i ->
            i >= design.size()
                ? step[width * outputs + i - design.size()]
                : columns[i % p] < 0 ? 0 : step[i / p * width + columns[i % p]]);
    return tilt;
  }

  /** The gap of the tilted tangents, whose slopes one more job measures on the rows. */
  private double tiltedGap(Evaluation at, StiffFeatures stiff) {
    int outputs = design.outputs();
    double[] gradient = at.gradient();
    double[] tilt = tilt(at, stiff);
    RowLoss loss = at.objective().loss();
    Shipment<double[]> model = at.shipment();
    try (Shipment<double[]> shipped = design.ship(tilt)) {
      Sum product =
          design.sum(
              "duality gap",
              shard ->
                  shard.statistics(model, loss).hessianTimes(shipped.value(), loss.dualRadius()),
              design.size());
      double[] tilted = Arrays.copyOf(gradient, design.size());
      Dense.add(1, product.values(), tilted);
      // Without curvature in a flat direction, no tilt can level the plane there.
      boolean level =
          levelOut(tilted.clone()) <= 1e-9 * Math.sqrt(Dense.dot(gradient, gradient))
              && IntStream.range(0, outputs)
                  .allMatch(k -> at.rowCurvature(k) > 0 || at.interceptSlope(k) == 0);
      return product.scalars()[1] == 0 && level
          ? gap(at, tilted, product.scalars()[0])
          : Double.POSITIVE_INFINITY;
    }
  }

  /** Removes a gradient's part along the flat directions, and returns the largest slope removed. */
  private double levelOut(double[] gradient) {
    int p = design.features();
    double largest = 0;
    for (int k = 0; flatCount > 0 && k < design.outputs(); k++) {
      double[] sums = new double[flatCount];
      int[] counts = new int[flatCount];
      for (int j = 0; j < p; j++) {
        if (flat[j] >= 0) {
          sums[flat[j]] += gradient[k * p + j];
          counts[flat[j]]++;
        }
      }
      for (int j = 0; j < p; j++) {
        if (flat[j] >= 0) {
          double mean = sums[flat[j]] / counts[flat[j]];
          gradient[k * p + j] -= mean;
          largest = Math.max(largest, Math.abs(mean));
        }
      }
    }
    return largest;
  }

  /** A plane with slopes α below an envelope can be raised by μα²/2 and stay below the loss. */
  private static double lift(Evaluation at, double price) {
    double root =
        Math.max(0, Math.sqrt(at.objective().width() * at.slopeSquares()) - Math.sqrt(price));
    return root * root / 2;
  }

  /** F less the minimum of a plane with R. */
  private double gap(Evaluation at, double[] gradient, double price) {
    levelOut(gradient);
    // How far the plane, at the origin, is below the loss at the model.
    double drop = price - lift(at, price) + Dense.dot(gradient, at.model());
    Regularizer regularizer = conjugate.regularizer();
    double[] pull = Dense.times(-1, gradient);
    boolean hasL2 = regularizer.net().l2() > 0;
    double best = hasL2 ? drop + conjugate.value(pull) : Double.POSITIVE_INFINITY;
    if (!regularizer.isSmooth()
        && conjugate.isHomogeneous()
        && (!hasL2 || regularizer.structure() == null)) {
      double share = 1 / Math.max(1, conjugate.gauge(pull));
      double mixed = share * drop + (share < 1 ? (1 - share) * (at.loss() - design.floor()) : 0);
      best = Math.min(best, mixed + conjugate.value(Dense.times(share, pull)));
    }
    double gap = (at.exactValue() - at.value()) + at.penalty() + best;
    return Double.isNaN(gap) ? Double.POSITIVE_INFINITY : Math.max(0, gap);
  }
}
