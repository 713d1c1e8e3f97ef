package io.proxfit.objective;

import io.proxfit.InvalidInputException;
import io.proxfit.algebra.Dense;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.RowMovement;
import io.proxfit.local.Shipment;
import io.proxfit.local.Statistics;
import io.proxfit.local.Sum;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.penalty.ElasticNet;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The objective and its derivatives at one model.
 *
 * <p>For any change d of the coefficients, the best change of the intercept is, to second order,
 * −(g_b + M·d)/H. Putting that in centres the features at M/H without touching the data, and leaves
 * the reduced gradient g − g_b·M/H and the centred curvature D − M²/H.
 *
 * <p>One of the gradient only has neither M nor D at first, and runs a job for them if they are
 * needed after all.
 */
public final class Evaluation implements AutoCloseable {

  private final Objective objective;
  private final Shipment<double[]> shipment;
  private final double[] scalars;
  private final double penalty;
  private final int size;
  private final int outputs;
  private final int features;
  private double[] moments;

  Evaluation(Objective objective, Shipment<double[]> shipment, Sum statistics) {
    this.objective = objective;
    this.shipment = shipment;
    scalars = statistics.scalars();
    moments = statistics.values();
    size = objective.design().size();
    outputs = objective.design().outputs();
    features = objective.design().features();
    penalty =
        Double.isFinite(loss()) ? objective.regularizer().value(shipment.value()) : Double.NaN;
  }

  /** The value at a starting model. Refuses one that is not finite. */
  public static double requireFinite(double value) {
    if (!Double.isFinite(value)) {
      throw new InvalidInputException(
          "The objective at the starting model is %s: labels, offsets or the warm start are too"
              + " large. Rescale them.",
          value);
    }
    return value;
  }

  public boolean isGradientOnly() {
    return moments.length < 3L * size;
  }

  Evaluation withCurvaturesOf(Evaluation other) {
    double[] gradient = moments;
    moments = other.allMoments().clone();
    System.arraycopy(gradient, 0, moments, 0, size);
    return this;
  }

  /** The layers g, M and D. */
  private double[] allMoments() {
    if (isGradientOnly()) {
      moments = objective.statistics(shipment).values();
    }
    return moments;
  }

  public Objective objective() {
    return objective;
  }

  public Shipment<double[]> shipment() {
    return shipment;
  }

  public double[] model() {
    return shipment.value();
  }

  /** The mean of the loss that was differentiated. */
  public double loss() {
    return scalars[Statistics.LOSS];
  }

  public double penalty() {
    return penalty;
  }

  /** The value that was differentiated: F, or its smoothed stand-in. */
  public double value() {
    return loss() + penalty;
  }

  /** F. */
  public double exactValue() {
    return scalars[Statistics.EXACT_LOSS] + penalty;
  }

  public Yardstick yardstick() {
    return new Yardstick(objective, exactValue(), Math.abs(loss()) + penalty);
  }

  /** See {@link Yardstick}, also for the next five. */
  public double size() {
    return yardstick().size();
  }

  public double scale() {
    return yardstick().scale();
  }

  public double scaleFor(OrdinaryRow row) {
    return yardstick().scaleFor(row);
  }

  public double marginUnit() {
    return yardstick().marginUnit();
  }

  public double noise() {
    return yardstick().noise();
  }

  public double resolution() {
    return yardstick().resolution();
  }

  /**
   * How much lower the value is at another evaluation. Where rounding hides that, as under a large
   * constant, it comes from the slopes at both ends.
   */
  public double gainTo(Evaluation other) {
    double difference = value() - other.value();
    if (!(Math.abs(difference) <= 10 * noise())) {
      return difference;
    }
    return (other.slopeTowards(model()) - slopeTowards(other.model())) / 2
        - objective.regularizer().rise(model(), other.model());
  }

  /** What F would gain at another model if the loss were linear. */
  public double predictedDecrease(double[] other) {
    return -slopeTowards(other) - objective.regularizer().rise(model(), other);
  }

  /** The most that one coefficient's change to another model moves an ordinary margin, in units. */
  public double distanceTo(double[] other) {
    return yardstick().distance(model(), other);
  }

  /** What the step to another evaluation did to the rows. One job, unless it was foreseen. */
  public RowMovement movementTo(Evaluation other) {
    RowMovement foreseen = objective.design().prefetch().movement(shipment, other.shipment);
    if (foreseen != null) {
      return foreseen;
    }
    RowLoss loss = objective.loss();
    LossShape shape = objective.design().loss().shape();
    Shipment<double[]> from = shipment;
    Shipment<double[]> to = other.shipment;
    return objective
        .design()
        .reduce(
            "margins", shard -> RowMovement.of(shard, loss, shape, from, to), RowMovement::max, 2);
  }

  /** The mean squared slope of the rows, under an envelope. */
  public double slopeSquares() {
    return scalars[Statistics.SLOPE_SQUARES];
  }

  /** The loss's gradient, intercepts included; theirs is 0 if they are not fitted. */
  public double[] gradient() {
    double[] gradient = Arrays.copyOf(moments, size + outputs);
    for (int k = 0; k < outputs; k++) {
      gradient[size + k] = interceptSlope(k);
    }
    return gradient;
  }

  /** The gradient of the loss and the L2 term together. */
  public double[] smoothGradient() {
    ElasticNet net = objective.regularizer().net();
    double[] model = model();
    double[] gradient = gradient();
    for (int i = 0; i < size; i++) {
      gradient[i] += net.l2(i) * model[i];
    }
    return gradient;
  }

  /** The loss's gradient times the way from this model to another. */
  public double slopeTowards(double[] other) {
    double[] model = model();
    double slope = 0;
    for (int i = 0; i < size; i++) {
      slope += moments[i] * (other[i] - model[i]);
    }
    for (int k = 0; k < outputs; k++) {
      slope += interceptSlope(k) * (other[size + k] - model[size + k]);
    }
    return slope;
  }

  /** g_b, or 0 if intercepts are not fitted. */
  public double interceptSlope(int output) {
    return objective.design().intercept() ? scalars[Statistics.PER_OUTPUT + output] : 0;
  }

  /** H: the mean curvature of an output's rows. */
  public double rowCurvature(int output) {
    return scalars[Statistics.PER_OUTPUT + outputs + output];
  }

  /** 1/H, or 0 where there is no intercept to eliminate. */
  private double inverseCurvature(int output) {
    return objective.design().intercept() && rowCurvature(output) > 0
        ? 1 / rowCurvature(output)
        : 0;
  }

  /** D: the diagonal of the loss's Hessian. */
  public double curvature(int index) {
    return allMoments()[2 * size + index];
  }

  /** The size of a feature's cells in the rows that have curvature; it errs upward. */
  public double curvedCellSize(int index) {
    double[] layers = allMoments();
    double first = Math.abs(layers[size + index]);
    double second = layers[2 * size + index];
    double cell = first > 0 ? second / first : Double.POSITIVE_INFINITY;
    if (objective.design().coordinates().frequency(index % features) == 1) {
      double centred = centredCurvature(index / features, index % features);
      cell = Math.min(cell, Math.sqrt(Math.max(0, centred) / typicalCurvature(index / features)));
    }
    return cell;
  }

  /** The gradient in the coefficients, with the intercepts eliminated. */
  public double[] reducedGradient() {
    double[] reduced = Arrays.copyOf(moments, size);
    for (int k = 0; k < outputs; k++) {
      subtractCentre(k, interceptSlope(k), reduced);
    }
    return reduced;
  }

  /** What the reduced gradient would be if rows were evenly curved. It needs no M. */
  double[] roughReducedGradient() {
    double[] reduced = Arrays.copyOf(moments, size);
    for (int k = 0; k < outputs; k++) {
      objective.design().coordinates().subtractMeans(k, interceptSlope(k), reduced);
    }
    return reduced;
  }

  /** C, kept positive by adding {@code damping} times what evenly curved rows would give. */
  public double[] centredCurvature(double damping) {
    Coordinates coordinates = objective.design().coordinates();
    double[] layers = allMoments();
    double[] centred = new double[size];
    for (int k = 0; k < outputs; k++) {
      double inverse = inverseCurvature(k);
      double floor = damping * typicalCurvature(k);
      for (int j = 0; j < features; j++) {
        int i = k * features + j;
        double spread = layers[2 * size + i] - layers[size + i] * layers[size + i] * inverse;
        centred[i] = (spread > 0 ? spread : 0) + floor * coordinates.ordinarySpread(j);
      }
    }
    return centred;
  }

  /** C for one coefficient, undamped. */
  public double centredCurvature(int output, int feature) {
    double[] layers = allMoments();
    int i = output * features + feature;
    return layers[2 * size + i] - layers[size + i] * layers[size + i] * inverseCurvature(output);
  }

  /** H, or a stand-in of the right size where no row is curved. */
  public double typicalCurvature(int output) {
    Design design = objective.design();
    return rowCurvature(output) > 0
        ? rowCurvature(output)
        : design.loss().maxCurvature(design.data().summary().largestLabel());
  }

  /** M·d/H: how far a change d of the coefficients moves an output's centred margins. */
  public double meanMove(int output, double[] change) {
    double[] layers = allMoments();
    double sum = 0;
    for (int i = output * features; i < (output + 1) * features; i++) {
      sum += layers[size + i] * change[i];
    }
    return sum * inverseCurvature(output);
  }

  /** Takes {@code amount} times an output's centre M/H from that output's part of v. */
  private void subtractCentre(int output, double amount, double[] v) {
    double[] layers = allMoments();
    double factor = amount * inverseCurvature(output);
    for (int i = output * features; i < (output + 1) * features; i++) {
      v[i] -= factor * layers[size + i];
    }
  }

  /** Makes a gradient that of the centred features, in place. */
  public double[] centreSlope(double[] slope) {
    for (int k = 0; k < outputs; k++) {
      subtractCentre(k, slope[size + k], slope);
    }
    return slope;
  }

  /** Makes a step's intercepts those of the centred features, in place. */
  public double[] centreStep(double[] step) {
    for (int k = 0; k < outputs; k++) {
      step[size + k] += meanMove(k, step);
    }
    return step;
  }

  /** Makes the intercepts of a target on centred features its own, in place. */
  public double[] uncentre(double[] target) {
    double[] change = Dense.minus(target, model());
    for (int k = 0; k < outputs; k++) {
      target[size + k] =
          objective.design().intercept() ? target[size + k] - meanMove(k, change) : 0;
    }
    return target;
  }

  /**
   * Sets the intercepts of {@code target} to suit its coefficients, taking this part of their own
   * step.
   */
  public double[] withIntercepts(double[] target, double fraction) {
    return withIntercepts(target, gradient(), fraction);
  }

  /** The same, with another gradient in place of the loss's. */
  public double[] withIntercepts(double[] target, double[] slope, double fraction) {
    double[] change = Dense.minus(target, model());
    for (int k = 0; k < outputs; k++) {
      target[size + k] =
          model()[size + k]
              - fraction * slope[size + k] / typicalCurvature(k)
              - meanMove(k, change);
    }
    return target;
  }

  @Override
  public void close() {
    shipment.close();
  }

  /** About so many rows, drawn in proportion to their curvature here. */
  public CurvatureSample sample(double rows, long seed) {
    return rows >= objective.design().rows()
        ? CurvatureSample.ALL
        : CurvatureSample.of(
            (long) rows, IntStream.range(0, outputs).mapToDouble(this::rowCurvature).sum(), seed);
  }
}
