package io.proxfit.solver.newton.quadratic;

import io.proxfit.loss.LabelKind;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.ProximalStep;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The quadratic model of F with a diagonal curvature, from which rounds start.
 *
 * @param gradient the reduced gradient
 * @param curvature the centred curvature C, damped
 * @param metric C, levelled as the penalty needs
 * @param trial the model after a proximal gradient step in that metric
 * @param restraint curvature that a round is to add on its diagonal
 */
public record DiagonalModel(
    double[] gradient, double[] curvature, double[] metric, double[] trial, double[] restraint) {
  /** The damping that only keeps the diagonal positive, and restrains nothing. */
  public static final double LEAST_DAMPING = 1e-13;

  /**
   * In a quasi-Newton round, a feature whose rows are all in a tail keeps this part of what even
   * rows would give it. With less, rare categories under a faint penalty spoil most steps.
   */
  private static final double FLOOR = 0.3;

  /** Over this many margins the curvature of a loss with tails can change sevenfold. */
  private static final double TRUSTED_MOVE = 2;

  public static DiagonalModel at(Evaluation at, double damping) {
    Regularizer regularizer = at.objective().regularizer();
    double[] gradient = at.reducedGradient();
    double[] curvature = at.centredCurvature(damping);
    double[] metric = regularizer.structure() == null ? curvature : curvature.clone();
    regularizer.level(metric);
    double[] trial = ProximalStep.step(at, gradient, metric, 1);
    DiagonalModel diagonal =
        new DiagonalModel(gradient, curvature, metric, trial, new double[gradient.length]);
    diagonal.restrain(at, damping);
    return diagonal;
  }

  /**
   * The features that are not zero, and those that the trial step would make so, ascending.
   * Screening out the rest is safe because every round looks again.
   */
  public int[] movingFeatures(Evaluation at) {
    Design design = at.objective().design();
    double[] model = at.model();
    BitSet moving = new BitSet();
    for (int i = 0; i < design.size(); i++) {
      if (model[i] != 0 || trial[i] != 0) {
        moving.set(i % design.features());
      }
    }
    return moving.stream().toArray();
  }

  /**
   * Besides the damping, the restraint holds back any coefficient whose own Newton step would move
   * its rows' margins further than their curvature can be trusted. That happens to rare features
   * whose rows fit well, and one of them would shorten the whole step. The move is that of ordinary
   * cells: an extreme one whose row has lost its curvature must not hold the coefficient back.
   */
  private void restrain(Evaluation at, double damping) {
    Design design = at.objective().design();
    Coordinates coordinates = design.coordinates();
    ElasticNet net = at.objective().regularizer().net();
    double[] model = at.model();
    boolean marginsHaveScale = design.loss().labels() != LabelKind.REAL;
    double trusted = TRUSTED_MOVE * design.ordinaryRow().margin();
    int i = 0;
    for (int k = 0; k < design.outputs(); k++) {
      double floor = (damping > LEAST_DAMPING ? damping : 0) * at.typicalCurvature(k);
      for (int j = 0; j < design.features(); j++, i++) {
        restraint[i] = floor * coordinates.ordinarySpread(j);
        double move = Math.abs(trial[i] - model[i]);
        if (marginsHaveScale
            && move * move * coordinates.ordinarySpread(j)
                > trusted * trusted * coordinates.density(j)) {
          double held = metric[i] + net.l2(i);
          double pull =
              model[i] != 0 && net.l1(i) > 0
                  ? Math.abs(
                      gradient[i] + net.l2(i) * model[i] + Math.copySign(net.l1(i), model[i]))
                  : held * move;
          double typicalValue =
              coordinates.density(j) > 0
                  ? Math.min(
                      at.curvedCellSize(i),
                      Math.sqrt(coordinates.ordinarySpread(j) / coordinates.density(j)))
                  : 0;
          restraint[i] += Math.max(0, pull * typicalValue / trusted - held);
        }
      }
    }
  }

  /** Whether a round that adds the restraint is no longer Newton's own. */
  public boolean restrains() {
    return Arrays.stream(restraint).anyMatch(amount -> amount > 0);
  }

  /** The curvature that a quasi-Newton round goes by. */
  public static double[] floored(Evaluation at) {
    Design design = at.objective().design();
    Coordinates coordinates = design.coordinates();
    double[] curvatures = at.centredCurvature(LEAST_DAMPING);
    for (int k = 0, i = 0; k < design.outputs(); k++) {
      double floor = FLOOR * at.typicalCurvature(k);
      for (int j = 0; j < design.features(); j++, i++) {
        double least = floor * coordinates.ordinarySpread(j);
        if (curvatures[i] < least) {
          // An extreme cell whose row has lost its curvature must not hold its feature back.
          double cell = at.curvedCellSize(i);
          boolean extreme = CoordinateCheck.EXTREME * cell < coordinates.largestCell(j);
          curvatures[i] =
              Math.max(
                  curvatures[i],
                  extreme ? Math.min(least, floor * coordinates.density(j) * cell * cell) : least);
        }
      }
    }
    return curvatures;
  }

  /** The diagonal of a quasi-Newton round: that curvature, the restraint and the L2 term. */
  public double[] stiffnesses(Evaluation at) {
    ElasticNet net = at.objective().regularizer().net();
    double[] sums = floored(at);
    for (int i = 0; i < sums.length; i++) {
      sums[i] += restraint[i] + net.l2(i);
    }
    return sums;
  }
}
