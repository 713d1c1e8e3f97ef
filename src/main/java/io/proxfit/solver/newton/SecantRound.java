package io.proxfit.solver.newton;

import io.proxfit.algebra.Dense;
import io.proxfit.loss.row.LossShape;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.solver.newton.quadratic.Subproblem;
import io.proxfit.solver.newton.search.SecantPair;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.Target;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A proximal quasi-Newton round, for wide models whose penalty no shard can apply to its own share,
 * or on which local solves do not pay. The curvature is a diagonal with BFGS corrections from the
 * latest steps, and the subproblem is solved on the driver, so the round needs no job but the
 * statistics.
 */
final class SecantRound {
  /** Each pair is two arrays of the model's size, and L-BFGS gains little from more. */
  private static final int MEMORY = 8;

  /** A larger model keeps half as many, to stay within the driver's rule of sizing. */
  private static final int LARGE = 1_500_000;

  /** The matrix is a rough guess, so a finer minimum of it is no better a target. */
  private static final double ACCURACY = 0.05;

  /** Keeps the driver's part of a round near the cost of a job. */
  private static final int MAX_ITERATIONS = 100;

  /** A round is slow if it gains this part of what the one before did. */
  private static final double SLOW = 0.5;

  private final List<SecantPair> pairs = new ArrayList<>();

  private final @Nullable CoarseSpace coarse;

  private FeatureMoments moments;
  private int rounds;
  private int lastRenewal;
  private double lastGain = Double.POSITIVE_INFINITY;
  private boolean slow;

  SecantRound(Design design, @Nullable CoarseSpace coarse) {
    this.coarse = coarse;
    moments = FeatureMoments.even(design.coordinates());
  }

  /** Under a smooth penalty, L-BFGS's two loops solve the subproblem. */
  Target smoothTarget(Evaluation at) {
    renewIfSlow(at);
    double[] slope = at.smoothGradient();
    double[] parts = new double[pairs.size()];
    for (int r = parts.length - 1; r >= 0; r--) {
      parts[r] = Dense.dot(pairs.get(r).step(), slope) / pairs.get(r).bend();
      Dense.add(-parts[r], pairs.get(r).change(), slope);
    }
    double scale = 1;
    if (!pairs.isEmpty()) {
      SecantPair latest = pairs.get(pairs.size() - 1);
      scale = latest.bend() / Dense.dot(latest.change(), precondition(at, latest.change(), 1));
    }
    double[] fall = precondition(at, slope, scale);
    for (int r = 0; r < parts.length; r++) {
      Dense.add(
          parts[r] - Dense.dot(pairs.get(r).change(), fall) / pairs.get(r).bend(),
          pairs.get(r).step(),
          fall);
    }
    return new Target(
        Dense.minus(at.model(), fall),
        pairs.isEmpty() && coarse == null ? Target.Kind.DIAGONAL : Target.Kind.SECANT);
  }

  /**
   * Rows that are unevenly curved, as under a log link, slow the rounds. The true curvature swings
   * from round to round on rare features, which would spoil the pairs, so it is taken ever more
   * seldom.
   */
  private void renewIfSlow(Evaluation at) {
    Design design = at.objective().design();
    boolean varies = design.outputs() == 1 && LossShape.of(design.loss()) != LossShape.QUADRATIC;
    if (coarse != null && varies && slow && rounds >= 2 * lastRenewal) {

      moments = coarse.renew(at);
      lastRenewal = rounds;
    }
  }

  /** The Newton step for a slope if centred features were uncorrelated beyond any coarse level. */
  private double[] precondition(Evaluation at, double[] slope, double scale) {
    Design design = at.objective().design();
    ElasticNet net = at.objective().regularizer().net();
    int features = design.features();
    double[] step = slope.clone();
    for (int k = 0; k < design.outputs(); k++) {
      int first = k * features;
      double curvature = at.typicalCurvature(k);
      double interceptSlope = slope[design.size() + k];
      for (int j = 0; j < features; j++) {
        step[first + j] -= interceptSlope * moments.mean().applyAsDouble(j);
      }
      double[] moves = coarse == null ? null : coarse.correction(at, k, step);
      for (int j = 0; j < features; j++) {
        step[first + j] *= scale / (curvature * moments.spread().applyAsDouble(j) + net.l2(j));
      }
      if (coarse != null && moves != null) {
        coarse.spread(scale, moves, k, step);
      }
      double meanMove = 0;
      for (int j = 0; j < features; j++) {
        meanMove += moments.mean().applyAsDouble(j) * step[first + j];
      }
      step[design.size() + k] = scale * interceptSlope / curvature - meanMove;
    }
    return step;
  }

  /** Under any other penalty, proximal gradient steps do. */
  Target target(Evaluation at, DiagonalModel start) {
    Design design = at.objective().design();
    Regularizer regularizer = at.objective().regularizer();
    int size = design.size();
    double[] model = at.model();
    // The intercepts here are those of centred features, which makes the diagonal a fair start.
    double[] gradient = Arrays.copyOf(start.gradient(), model.length);
    double[] diagonal = Arrays.copyOf(start.curvature(), model.length);
    Dense.add(1, start.restraint(), diagonal);
    for (int k = 0; k < design.outputs(); k++) {
      gradient[size + k] = at.interceptSlope(k);
      diagonal[size + k] = at.typicalCurvature(k);
    }
    Bfgs matrix = new Bfgs(diagonal, pairs.stream().map(pair -> centred(at, pair)).toList());
    double[] metric = matrix.diagonal.clone();
    regularizer.level(metric);
    double[] target = new double[model.length];
    new Subproblem(regularizer, model, gradient)
        .descend(matrix::times, metric, ACCURACY, MAX_ITERATIONS, target);
    double[] change = Dense.minus(target, model);
    for (int k = 0; k < design.outputs(); k++) {
      target[size + k] -= at.meanMove(k, change);
    }
    return new Target(target, Target.Kind.SECANT);
  }

  void learn(Evaluation from, Step step) {
    double gain = from.gainTo(step.end());
    slow = gain > SLOW * lastGain;
    lastGain = gain;
    rounds++;
    SecantPair pair = SecantPair.between(from, step.end());
    if (step.length() == 0) {
      forget();
    } else if (pair.bend() > 0) {
      pairs.add(pair);
      if (pairs.size() > (pair.step().length > LARGE ? MEMORY / 2 : MEMORY)) {
        pairs.remove(0);
      }
    }
  }

  void forget() {
    pairs.clear();
  }

  private static SecantPair centred(Evaluation at, SecantPair pair) {
    Design design = at.objective().design();
    SecantPair centred = new SecantPair(pair.step().clone(), pair.change().clone(), pair.bend());
    for (int k = 0; k < design.outputs(); k++) {
      centred.step()[design.size() + k] += at.meanMove(k, pair.step());
      at.subtractCentre(k, pair.change()[design.size() + k], centred.change());
    }
    return centred;
  }

  /** A scaled diagonal plus Σ yyᵀ/sᵀy − (Bs)(Bs)ᵀ/sᵀBs, B being the sum before each pair. */
  private static final class Bfgs {
    final double[] diagonal;
    private final List<double[]> vectors = new ArrayList<>();
    private final double[] weights;

    Bfgs(double[] unscaled, List<SecantPair> pairs) {
      diagonal =
          Dense.times(pairs.isEmpty() ? 1 : scale(unscaled, pairs.get(pairs.size() - 1)), unscaled);
      weights = new double[2 * pairs.size()];
      for (SecantPair pair : pairs) {
        double[] push = new double[unscaled.length];
        times(pair.step(), push);
        add(push, -1 / Dense.dot(pair.step(), push));
        add(pair.change(), 1 / pair.bend());
      }
    }

    /** The factor that makes a diagonal agree with a pair. */
    private static double scale(double[] diagonal, SecantPair pair) {
      double length = 0;
      for (int i = 0; i < diagonal.length; i++) {
        length += pair.change()[i] * pair.change()[i] / diagonal[i];
      }
      return length / pair.bend();
    }

    private void add(double[] vector, double weight) {
      weights[vectors.size()] = weight;
      vectors.add(vector);
    }

    void times(double[] v, double[] out) {
      for (int i = 0; i < v.length; i++) {
        out[i] = diagonal[i] * v[i];
      }
      for (int r = 0; r < vectors.size(); r++) {
        Dense.add(weights[r] * Dense.dot(vectors.get(r), v), vectors.get(r), out);
      }
    }
  }
}
