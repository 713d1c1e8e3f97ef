package io.proxfit.objective;

import io.proxfit.local.RowMovement;
import io.proxfit.penalty.Regularizer;
import java.util.BitSet;

/**
 * How far each coefficient's own Newton step would move the margins of its rows. A rare feature can
 * be far from its optimum at no visible cost in F, and this sees it whatever its share of the rows.
 */
public final class CoordinateCheck {
  /** Curvature this many times what ordinary rows would give comes from extreme ones. */
  public static final double EXTREME = 100;

  private static final double DAMPING = 1e-13;

  private CoordinateCheck() {}

  /** The move that the check allows at a tolerance. F is quadratic in it. */
  public static double allowed(double tolerance) {
    return 10 * Math.sqrt(Math.max(tolerance, 1e-14));
  }

  /** How far a narrow model's margins may be from the optimum's: 1e-4 by default. */
  public static double marginGoal(double tolerance) {
    return allowed(tolerance) / 100;
  }

  /** The largest such move, in units of a margin that matters. */
  public static double largestMove(Evaluation at) {
    return largestMove(at, at.centredCurvature(DAMPING), new BitSet());
  }

  /** The same in any row, those of the largest cells included. */
  public static double largestRowMove(Evaluation at) {
    Design design = at.objective().design();
    double[] model = at.model();
    double[] trial = ownSteps(at, at.centredCurvature(DAMPING), new BitSet());
    double unit = at.marginUnit();
    double largest = largestMove(at);
    for (int i = 0; i < design.size(); i++) {
      double move =
          rowMove(
              model[i], trial[i], design.coordinates().largestCell(i % design.features()), unit);
      largest = move > largest ? move : largest;
    }
    return largest;
  }

  /**
   * What a coefficient's change moves a row with this cell by. A huge margin may move in
   * proportion.
   */
  public static double rowMove(double from, double to, double cell, double unit) {
    return Math.abs(to - from)
        * cell
        / Math.max(unit, RowMovement.FAR_MOVE * Math.abs(from) * cell);
  }

  /**
   * The ordinary rows' move with the curvature that they give, wherever it is far more. An extreme
   * cell or a heavy row makes a step short while a slope remains, which only a duality gap would
   * otherwise show.
   */
  public static double largestOrdinaryMove(Evaluation at, BitSet ignoredFeatures) {
    return largestMove(at, ordinaryCurvature(at, new BitSet()), ignoredFeatures);
  }

  /** The same, over only the features whose curvature is that extreme, and without intercepts. */
  public static double largestHeldMove(Evaluation at) {
    BitSet features = new BitSet();
    double[] curvature = ordinaryCurvature(at, features);
    features.flip(0, at.objective().design().features());
    return at.distanceTo(ownSteps(at, curvature, features));
  }

  private static double[] ordinaryCurvature(Evaluation at, BitSet extreme) {
    Design design = at.objective().design();
    Coordinates coordinates = design.coordinates();
    OrdinaryRow row = design.ordinaryRow();
    double[] curvature = at.centredCurvature(DAMPING);
    for (int k = 0; k < design.outputs(); k++) {
      double perRow = row.weight() * Math.min(at.typicalCurvature(k), row.curvature());
      for (int j = 0; j < design.features(); j++) {
        double size = coordinates.cellSize(j);
        int i = k * design.features() + j;
        double ordinary = perRow * coordinates.frequency(j) * size * size;
        if (curvature[i] > EXTREME * ordinary) {
          curvature[i] = ordinary;
          extreme.set(j);
        }
      }
    }
    return curvature;
  }

  private static double largestMove(Evaluation at, double[] metric, BitSet ignoredFeatures) {
    Design design = at.objective().design();
    double[] trial = ownSteps(at, metric, ignoredFeatures);
    for (int k = 0; k < design.outputs(); k++) {
      trial[design.size() + k] -= at.interceptSlope(k) / at.typicalCurvature(k);
    }
    return at.distanceTo(trial);
  }

  private static double[] ownSteps(Evaluation at, double[] metric, BitSet ignoredFeatures) {
    Design design = at.objective().design();
    Regularizer regularizer = at.objective().regularizer();
    regularizer.level(metric);
    double[] trial = ProximalStep.step(at, at.reducedGradient(), metric, 1);
    for (int k = 0; k < design.outputs(); k++) {
      int first = k * design.features();
      ignoredFeatures.stream().forEach(j -> trial[first + j] = at.model()[first + j]);
    }
    return trial;
  }
}
