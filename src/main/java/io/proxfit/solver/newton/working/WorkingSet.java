package io.proxfit.solver.newton.working;

import io.proxfit.loss.row.LossShape;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Newton rounds under L1 on more features than a dense matrix could take. Their sparse Hessian is
 * gathered once and serves for many rounds, each of which is then one job. Features that come near
 * to leaving zero have their rows added by that same job.
 */
public final class WorkingSet implements AutoCloseable {
  /** A feature joins once its slope is this part of what it takes to leave zero. */
  private static final double NEAR = 0.95;

  /** The matrix is stale once a round leaves more than this part of the one before's distance. */
  private static final double SLOW = 0.3;

  /** Most solves take a few passes. One that does not finish doubles what later ones may take. */
  private static final int FIRST_PASSES = 30;

  private static final int MOST_PASSES = 480;

  private final Design design;
  private final ElasticNet net;
  private boolean possible;
  private @Nullable WorkingMatrix matrix;
  private double distance;
  private int uses;
  private int passes = FIRST_PASSES;
  private boolean finished;

  public WorkingSet(Objective objective) {
    design = objective.design();
    net = objective.regularizer().net();
    LossShape shape = LossShape.of(design.loss());
    possible =
        objective.regularizer().structure() == null
            && net.l1() > 0
            && (net.factors() == null
                || Arrays.stream(net.factors()).allMatch(factor -> factor > 0))
            && design.outputs() == 1
            && (shape == LossShape.QUADRATIC || shape == LossShape.TAILED);
  }

  /** Whether the problem allows such rounds, and no matrix has proved too large. */
  public boolean isPossible() {
    return possible;
  }

  /** Whether coordinate descent has failed to finish, as it does on collinear features. */
  public boolean isCreeping() {
    return passes > FIRST_PASSES;
  }

  public boolean isBegun() {
    return matrix != null;
  }

  /**
   * The coefficients of a round's target, or null if the matrix is too large. The arrays are the
   * reduced gradient, the centred curvature, the model after a step by these, and curvature to add.
   */
  public double @Nullable [] target(
      Evaluation at, double[] gradient, double[] curvature, double[] trial, double[] restraint) {
    double[] model = at.model();
    double inside = 0;
    double outside = 0;
    for (int j = 0; j < design.size(); j++) {
      double gain = curvature[j] * (trial[j] - model[j]) * (trial[j] - model[j]);
      boolean member = matrix != null && matrix.has(j);
      inside += member ? gain : 0;
      outside += member ? 0 : gain;
    }
    boolean curved = LossShape.of(design.loss()) != LossShape.QUADRATIC;
    if (curved && finished && uses > 1 && inside > SLOW * distance) {
      close();
    }
    distance = inside + outside;
    boolean fresh = matrix == null;
    WorkingMatrix held = matrix == null ? new WorkingMatrix(at) : matrix;
    matrix = held;
    int[] joining =
        IntStream.range(0, design.size())
            .filter(
                j ->
                    !held.has(j)
                        && (trial[j] != model[j]
                            || !net.isCorner(j, model[j])
                            || (model[j] == 0 && Math.abs(gradient[j]) >= NEAR * net.l1(j))))
            .toArray();
    if (joining.length > 0 || held.isEmpty()) {
      double rows = (double) design.rows() / design.data().partitions();
      held.ask(
          at,
          joining,
          entries(design, ArrayUtils.addAll(held.features(), joining), rows)
              - entries(design, held.features(), rows));
    }
    if (fresh || outside > inside) {
      design.data().jobs().finish("Hessian");
    }
    if (held.isTooLarge()) {
      design.data().jobs().finish("Hessian");
      // An older matrix also holds the features that have left, so a new one may fit.
      possible = !fresh;
      close();
      return null;
    }

    uses++;
    WorkingQuadratic quadratic = new WorkingQuadratic(at, held, gradient, curvature, restraint);
    finished = quadratic.minimise(passes);
    passes = finished ? passes : Math.min(MOST_PASSES, 2 * passes);
    return quadratic.target();
  }

  /** The pairs of some features that meet in so many rows, if they occur independently. */
  public static double entries(Design design, int[] features, double rows) {
    // Features within a factor of two count as equally frequent.
    double[] counts = new double[Long.SIZE];
    double[] sums = new double[Long.SIZE];
    for (int j : features) {
      double frequency = design.coordinates().frequency(j);
      int bin = Math.min(Long.SIZE - 1, Math.max(0, -Math.getExponent(frequency)));
      counts[bin]++;
      sums[bin] += frequency;
    }
    double pairs = 0;
    for (int a = 0; a < Long.SIZE; a++) {
      for (int b = 0; counts[a] > 0 && b < Long.SIZE; b++) {
        double both = counts[a] * counts[b];
        pairs -= both > 0 ? both * Math.expm1(-rows * sums[a] * sums[b] / both) : 0;
      }
    }
    return pairs / 2 + 2.0 * features.length;
  }

  /** Drops the matrix. */
  @Override
  public void close() {
    if (matrix != null) {
      matrix.close();
    }
    matrix = null;
    uses = 0;
  }
}
