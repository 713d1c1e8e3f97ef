package io.proxfit.solver.newton.secant;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.loss.LossShape;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.solver.newton.method.Costs;
import io.proxfit.solver.newton.method.TwoLoop;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import io.proxfit.solver.newton.search.Step;
import io.proxfit.solver.newton.search.Target;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The memory of a quasi-Newton method, and its targets. Under a smooth penalty they come from the
 * two loops. Under corners the driver minimises the model of the matrix itself where it has one.
 * Local solves have none, so there the pairs count only the free coefficients, as in OWL-QN.
 */
public final class Lbfgs implements AutoCloseable {

  /** A {@link BfgsMatrix} multiplies by each, and so takes fewer. */
  private static final int MATRIX_PAIRS = 10;

  /**
   * They are on centred features, and in units that gave the Hessian a unit diagonal at the time.
   * The curvature of a rare feature changes severalfold in a step, while its correlations with
   * others stay.
   */
  private final List<Pair> pairs = new ArrayList<>();

  private final BlockRenewal blocks;

  /** The latest step, until the diagonal at its end is known. */
  private @Nullable Pair open;

  /** Those of the latest diagonal, and 1 for the intercepts. */
  private double[] roots = new double[0];

  /** How many times the preconditioner's step the latest ones should have been. */
  private double scale = 1;

  /** A step, and the change of the smooth gradient over it. */
  record Pair(double[] step, double[] change, double bend) {
    static Pair of(double[] step, double[] change) {
      return new Pair(step, change, Dense.dot(step, change));
    }
  }

  public Lbfgs(Costs costs) {
    blocks = new BlockRenewal(costs);
  }

  /** From the diagonal and a block of correlations, for which the allowance pays. */
  public Target byBlock(Evaluation at, DiagonalModel rough, double allowance, long seed) {
    Regularizer regularizer = at.objective().regularizer();
    double[] diagonal = follow(at, rough);
    if (regularizer.structure() != null) {
      int[] all = IntStream.range(0, roots.length).toArray();
      return new ProximalBfgs(
              at, new BfgsMatrix(at, all, diagonal, scale, null, latest(MATRIX_PAIRS)))
          .byGradients();
    }
    boolean wasWhole = blocks.isWhole();
    Correlations block = blocks.next(at, rough, allowance, seed);
    boolean sparse = block instanceof WorkingSet;
    // The pairs and their scale made up for what the block now has.
    if (blocks.isWhole()
        && (!wasWhole || (sparse && at.objective().loss().shape() == LossShape.QUADRATIC))) {
      forget();
    }
    if (regularizer.isSmooth() && block instanceof DenseCorrelations dense) {
      return target(at, dense.withDiagonal(diagonal));
    }
    // A product with a working set costs a good part of a round.
    List<Pair> few = latest(sparse ? 2 : MATRIX_PAIRS);
    return new ProximalBfgs(
            at, new BfgsMatrix(at, places(at, rough, block, few), diagonal, scale, block, few))
        .byCoordinates();
  }

  /** The entries that may move. Pairs that have no step outside them are exact within them. */
  private int[] places(Evaluation at, DiagonalModel rough, Correlations block, List<Pair> few) {
    Design design = at.objective().design();
    double[] model = at.model();
    boolean[] used = new boolean[model.length];
    for (int i = 0; i < used.length; i++) {
      used[i] = i >= design.size() || model[i] != 0 || rough.trial()[i] != 0;
    }
    for (int k = 0; k < design.outputs(); k++) {
      for (int j : block.features()) {
        used[k * design.features() + j] = true;
      }
    }
    for (Pair pair : few) {
      for (int i = 0; i < used.length; i++) {
        used[i] |= pair.step[i] != 0;
      }
    }
    return IntStream.range(0, used.length).filter(i -> used[i]).toArray();
  }

  /** From EMSO's local solves. */
  public Target byLocalSolves(Evaluation at, LocalSolves solves) {
    follow(at, solves.diagonal());
    return target(at, solves);
  }

  private Target target(Evaluation at, Preconditioner preconditioner) {
    Target target = new Recursion(at, preconditioner).target();
    if (pairs.isEmpty() || at.predictedDecrease(target.model()) > 0) {
      return target;
    }
    forget();
    return target(at, preconditioner);
  }

  private List<Pair> latest(int count) {
    return pairs.subList(Math.max(0, pairs.size() - count), pairs.size());
  }

  /** Moves on to the diagonal at a model, and returns it. */
  private double[] follow(Evaluation at, DiagonalModel rough) {
    double[] diagonal = rough.stiffnesses(at);
    double[] before = roots;
    roots = new double[at.model().length];
    for (int i = 0; i < roots.length; i++) {
      roots[i] = i < diagonal.length ? Math.sqrt(diagonal[i]) : 1;
    }
    Pair pair = open;
    open = null;
    if (pair != null) {
      at.centreStep(pair.step);
      at.centreSlope(pair.change);
      for (int i = 0; i < diagonal.length; i++) {
        // It has the curvature of half of the way.
        double root = Math.sqrt(before[i] * roots[i]);
        pair.step[i] *= root;
        pair.change[i] /= root;
      }
      pairs.add(pair);
      if (pairs.size() > TwoLoop.memory(roots.length)) {
        pairs.remove(0);
      }
    }
    return diagonal;
  }

  /** Takes note of the step towards the latest target. */
  public void learn(Evaluation from, Step step) {
    Pair pair =
        Pair.of(
            Dense.minus(step.end().model(), from.model()),
            Dense.minus(step.end().smoothGradient(), from.smoothGradient()));
    if (step.hasFailed()) {
      blocks.expire();
    }
    if (step.length() == 0) {
      forget();
    } else if (pair.bend > 0) {
      Regularizer regularizer = from.objective().regularizer();
      double fall =
          from.predictedDecrease(step.end().model())
              + regularizer.net().l2Product(pair.step, pair.step, regularizer.size()) / 2;
      double best = Math.max(0.01, Math.min(4, step.length() * fall / pair.bend));
      // Once pairs correct the step, its best length tells less, so the scale goes a third of the
      // way in logarithms.
      scale = Math.min(4, scale * (pairs.isEmpty() ? best : Math.cbrt(best)));
      open = pair;
    }
  }

  /** Drops the pairs, as when they are of another objective. */
  public void forget() {
    pairs.clear();
    open = null;
    scale = 1;
  }

  @Override
  public void close() {
    blocks.close();
  }

  /** The two loops, on the free coefficients and the intercepts. */
  private final class Recursion implements TwoLoop {
    private final Evaluation at;
    private final Preconditioner preconditioner;
    private final ElasticNet net;
    private final int size;
    private final double[] slope;
    private final int[] free;
    private final List<Pair> used;
    private final double[] steepest;
    private final double[] vector;
    private @Nullable Target plain;

    Recursion(Evaluation at, Preconditioner preconditioner) {
      this.at = at;
      this.preconditioner = preconditioner;
      net = at.objective().regularizer().net();
      size = at.objective().design().size();
      slope = at.centreSlope(at.smoothGradient());
      double[] model = at.model();
      double[] least = slope.clone();
      for (int i = 0; i < size && !net.isSmooth(); i++) {
        least[i] = net.steepest(i, model[i], slope[i]);
      }
      free =
          IntStream.range(0, slope.length)
              .filter(i -> i >= size || least[i] != 0 || !net.isCorner(i, model[i]))
              .toArray();
      used =
          free.length == slope.length
              ? pairs
              : pairs.stream().map(pair -> Pair.of(pick(pair.step), pick(pair.change))).toList();
      Arrays.setAll(least, i -> least[i] / roots[i]);
      steepest = pick(least);
      vector = steepest.clone();
    }

    private double[] pick(double[] all) {
      double[] some = new double[free.length];
      for (int v = 0; v < some.length; v++) {
        some[v] = all[free[v]];
      }
      return some;
    }

    Target target() {
      run(used.size());
      double[] start = at.model();
      double[] target = requireNonNull(plain).model();
      for (int v = 0; v < free.length; v++) {
        int i = free[v];
        double next = start[i] - vector[v] / roots[i];
        if (i >= size) {
          target[i] = next;
        } else if (!net.isCorner(i, target[i])) {
          target[i] = net.clamp(i, net.l1(i) > 0 && next * target[i] < 0 ? 0 : next);
        }
      }
      at.uncentre(target);
      return plain;
    }

    @Override
    public void precondition() {
      for (int v = 0; v < free.length; v++) {
        slope[free[v]] += (vector[v] - steepest[v]) * roots[free[v]];
      }
      plain = preconditioner.minimise(at, slope, scale);
      double[] fall = at.centreStep(Dense.minus(at.model(), plain.model()));
      for (int v = 0; v < free.length; v++) {
        vector[v] = fall[free[v]] * roots[free[v]];
      }
    }

    @Override
    public double bend(int pair) {
      return used.get(pair).bend;
    }

    @Override
    public double timesStep(int pair) {
      return Dense.dot(used.get(pair).step, vector);
    }

    @Override
    public double timesChange(int pair) {
      return Dense.dot(used.get(pair).change, vector);
    }

    @Override
    public void addStep(int pair, double factor) {
      Dense.add(factor, used.get(pair).step, vector);
    }

    @Override
    public void addChange(int pair, double factor) {
      Dense.add(factor, used.get(pair).change, vector);
    }
  }
}
