package io.proxfit.solver.newton;

import io.proxfit.loss.LabelKind;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.ProximalStep;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import java.util.BitSet;

/**
 * The quadratic model of F with a diagonal curvature, from which every kind of round but the smooth
 * secant starts.
 *
 * @param gradient the reduced gradient
 * @param curvature the centred curvature C, damped
 * @param metric C, levelled as the penalty needs
 * @param trial the model after a proximal gradient step in that metric
 * @param restraint curvature that a round is to add on its diagonal
 */
record DiagonalModel(
    double[] gradient, double[] curvature, double[] metric, double[] trial, double[] restraint) {
  /** Over this many margins the curvature of a loss with tails can change sevenfold. */
  private static final double TRUSTED_MOVE = 2;

  static DiagonalModel at(Evaluation at, double damping) {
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
  int[] movingFeatures(Evaluation at) {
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
      double floor = (damping > Damping.LEAST ? damping : 0) * at.typicalCurvature(k);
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
}
