package io.proxfit.solver.emso;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Sorted;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Dense;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.penalty.Regularizer;
import io.proxfit.solver.Design;
import io.proxfit.solver.Evaluation;
import io.proxfit.solver.Hessian;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A proximal Newton round: shards send their Gram matrices, and the driver solves the subproblem.
 */
final class NewtonRound {
  /** A step that gains less than this part of F leaves the Hessian nearly as it was. */
  private static final double SMALL_GAIN = 1e-3;

  private static final int MAX_REUSES = 3;

  /** The latest Hessian of all rows. That of the squared loss is the same everywhere. */
  private @Nullable Hessian kept;

  private int[] keptFeatures = new int[0];

  /** How many more rounds may take the kept Hessian for their own. */
  private int reuses = MAX_REUSES;

  /** The conservative term that covers the noise in a mini-batch's Hessian. */
  private double caution = 0.01;

  Target target(
      Evaluation at, WorkingSet set, Diagonal rough, boolean undamped, CurvatureSample sample) {
    Design design = at.objective().design();
    Regularizer regularizer = at.objective().regularizer();
    boolean constant = at.objective().loss().pointwise() instanceof SquaredLoss;
    // Under L1 the gap lags the objective, and the last rounds serve only to close it.
    boolean closing =
        regularizer.structure() == null
            && regularizer.net().l1() > 0
            && at.objective().width() == 0
            && reuses > 0;
    boolean reuse = kept != null && (constant || closing) && covers(set);
    int[] features = reuse ? keptFeatures : set.features();
    int width = features.length;
    int[] places =
        IntStream.range(0, (width + 1) * design.outputs())
            .map(
                v ->
                    v < width * design.outputs()
                        ? v / width * design.features() + features[v % width]
                        : design.size() + v - width * design.outputs())
            .toArray();
    reuses = reuse ? reuses - 1 : MAX_REUSES;
    Hessian hessian = reuse ? requireNonNull(kept) : gather(at, features, sample);
    double[] whole = at.gradient();
    double[] gradient = Arrays.stream(places).mapToDouble(i -> whole[i]).toArray();
    double[] start = Arrays.stream(places).mapToDouble(i -> at.model()[i]).toArray();
    hessian.reduce(gradient);
    double[][] matrix = hessian.matrix();
    double[] extra = new double[matrix.length];
    for (int v = 0; v < extra.length; v++) {

      double diagonal = rough.curvature()[places[v]];
      extra[v] =
          rough.restraint()[places[v]]
              + (sample.isAll()
                  ? 0
                  : caution * diagonal
                      + (matrix[v][v] < diagonal / 2 ? diagonal - matrix[v][v] : 0));
    }
    int size = width * design.outputs();
    Subproblem subproblem =
        new Subproblem(
            regularizer.restrictedTo(features),
            Arrays.copyOf(start, size),
            Arrays.copyOf(gradient, size));
    double[] solution = new DenseQuadratic(hessian, extra).minimise(subproblem);
    double[] step = new double[places.length];
    System.arraycopy(Dense.minus(solution, subproblem.start()), 0, step, 0, size);
    hessian.complete(step, gradient);
    double[] target = at.model().clone();
    for (int v = 0; v < places.length; v++) {
      target[places[v]] = v < size ? solution[v] : start[v] + step[v];
    }
    if (at.rowCurvature(0) == 0) {
      at.withIntercepts(target, 1);
    }
    return new Target(
        target,
        set.isComplete() && sample.isAll() && undamped && (constant || !reuse)
            ? Target.Kind.NEWTON
            : Target.Kind.PARTIAL_NEWTON);
  }

  boolean covers(WorkingSet set) {
    return Sorted.union(set.features(), keptFeatures).length == keptFeatures.length;
  }

  void learn(Evaluation from, Step step) {
    if (!step.isPlain() || from.value() - step.end().value() > SMALL_GAIN * from.scale()) {
      reuses = 0;
    }
    caution = Math.max(1e-9, Math.min(1, caution * (step.length() < 0.5 ? 4 : 0.25)));
  }

  private Hessian gather(Evaluation at, int[] features, CurvatureSample sample) {
    int[] targets = new int[at.objective().design().features()];
    Arrays.fill(targets, -1);
    for (int column = 0; column < features.length; column++) {
      targets[features[column]] = column;
    }
    Hessian hessian = Hessian.at(at, targets, features.length, sample);
    kept = sample.isAll() ? hessian : null;
    keptFeatures = features;
    return hessian;
  }
}
