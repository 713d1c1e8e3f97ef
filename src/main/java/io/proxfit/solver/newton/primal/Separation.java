package io.proxfit.solver.newton.primal;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Summary;
import io.proxfit.local.Recession;
import io.proxfit.local.Shipment;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.family.SteepLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.CoordinateCheck;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.SeparatingFeatures;
import io.proxfit.solver.newton.search.Target;
import java.util.BitSet;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether F falls for ever along some direction, so that no finite model is optimal, and
 * which features that direction involves.
 */
public final class Separation {
  /** Rows that do not recede may move by this part of what those do, for the error of a step. */
  private static final double STILL = 1e-6;

  /** The move of their margins that such rows may still want. */
  private static final double HELD = 1e-3;

  /** A step of this many margins that promises no more than {@link #LITTLE} is worth a job. */
  private static final double LONG = 0.1;

  /**
   * At a minimum, a step of {@link #LONG} margins would gain far more than this part of a row's
   * loss.
   */
  private static final double LITTLE = 1e-4;

  /** A feature is named if it moves margins by this part of what the leading one does. */
  private static final double INVOLVED = 0.05;

  private final Objective objective;
  private final Design design;
  private final boolean possible;
  private final boolean anyFree;

  /** {@link #LONG} in plain margins, of which a steep tail needs about a hundredth. */
  private final double longStep;

  private @Nullable BitSet oneSided;
  private SeparatingFeatures found = SeparatingFeatures.NONE;

  public Separation(Objective objective) {
    this.objective = objective;
    design = objective.design();
    possible = design.loss().shape() == LossShape.TAILED;
    longStep = design.loss().pointwise() instanceof SteepLoss ? LONG / 100 : LONG;
    anyFree =
        possible
            && (objective.regularizer().isAbsent() || !objective.regularizer().net().isUniform())
            && IntStream.range(0, design.size()).anyMatch(i -> isFree(i, 1) || isFree(i, -1));
  }

  public SeparatingFeatures found() {
    return found;
  }

  /** Whether every row is classified correctly and nothing stops the coefficients from growing. */
  boolean isComplete(Evaluation at) {
    Summary summary = design.data().summary();
    // Below one mistake all rows are right, and below 1e-6 the model is one that can be used.
    double oneMistake = Math.log(2) * summary.smallestWeight() / summary.weight();
    return possible
        && design.loss().classifies()
        && objective.regularizer().isAbsent()
        && design.size() > 0
        && at.value() < Math.min(oneMistake, 1e-6)
        && name(at.model());
  }

  /** Whether Newton's step to a target moves nothing but rows that recede down their tails. */
  boolean isShownBy(Evaluation at, Target target, double promised) {
    if (!possible || target.isQuasiNewton() || promised > LITTLE * Math.max(1, at.scale())) {
      return false;
    }
    if (!anyFree
        && IntStream.range(design.size(), at.model().length)
            .allMatch(i -> Math.abs(target.model()[i] - at.model()[i]) < longStep)) {
      return false;
    }
    double[] direction = Dense.minus(target.model(), at.model());
    double free = 0;
    double resisted = 0;
    for (int i = 0; i < direction.length; i++) {
      double move = Math.abs(direction[i]) * cellSize(i);
      boolean isFree = i >= design.size() || isFree(i, direction[i]);
      free = Math.max(free, isFree ? move : 0);
      resisted = Math.max(resisted, isFree ? 0 : move);
    }
    if (free < longStep || resisted > STILL) {
      return false;
    }
    // A row with an extreme cell can hold the others still while it goes down its own tail.
    if (CoordinateCheck.largestHeldMove(at) > HELD) {
      return false;
    }
    RowLoss loss = design.loss();
    Shipment<double[]> model = at.shipment();
    try (Shipment<double[]> shipped = design.ship(direction)) {
      Recession rows =
          design.reduce(
              "separation", shard -> Recession.of(shard, loss, model, shipped), Recession::max, 2);
      return rows.receding() > LONG && rows.resisting() <= STILL && blame(direction);
    }
  }

  /**
   * Whether a Newton round found directions that no row holds any more, all of theirs having gone
   * too far down a tail.
   */
  boolean isAdrift(Target target) {
    double[] adrift = target.accuracy().adrift();
    return possible && adrift != null && blame(adrift);
  }

  /**
   * Names the features that separate rows on their own, if any do, since the direction may as well
   * move all other categories of their column. Returns true.
   */
  private boolean blame(double[] direction) {
    name(direction);
    if (!found.features().isEmpty()) {
      hasOneSided(true);
    }
    return true;
  }

  /** Whether some feature separates rows on its own. */
  public boolean hasOneSided(boolean othersSettled) {
    if (oneSided().isEmpty()) {
      return false;
    }
    Coordinates coordinates = design.coordinates();
    found = ranked(oneSided().stream(), coordinates::frequency, othersSettled);
    return true;
  }

  /** The features that separate rows on their own. One job, if any feature is free to. */
  BitSet oneSided() {
    if (oneSided == null) {
      BitSet features = new BitSet();
      int size = design.size();
      if (anyFree) {
        RowLoss loss = design.loss();
        double[] objections =
            design
                .sum("separation", shard -> Recession.objections(shard, loss), 2L * size)
                .values();
        for (int i = 0; i < size; i++) {
          boolean rises = objections[i] == 0 && isFree(i, 1);
          boolean falls = objections[size + i] == 0 && isFree(i, -1);
          if ((rises || falls) && objections[i] + objections[size + i] > 0) {
            features.set(i % design.features());
          }
        }
      }
      oneSided = features;
    }
    return oneSided;
  }

  /** Whether a coefficient can go on for ever to this side, at no cost. */
  private boolean isFree(int index, double side) {
    Regularizer regularizer = objective.regularizer();
    ElasticNet net = regularizer.net();
    double[] factors = net.factors();
    boolean exempt = factors != null && factors[index % factors.length] == 0;
    return (regularizer.structure() == null ? net.l1(index) + net.l2(index) == 0 : exempt)
        && Double.isInfinite(side > 0 ? net.upper(index) : net.lower(index));
  }

  private double cellSize(int index) {
    return index < design.size() ? design.coordinates().cellSize(index % design.features()) : 1;
  }

  /** Takes the features from a separating direction, and returns true. */
  private boolean name(double[] direction) {
    double[] moves = new double[design.features()];
    double largest = longStep;
    for (int i = 0; i < design.size(); i++) {
      int j = i % design.features();
      moves[j] = Math.max(moves[j], Math.abs(direction[i]) * cellSize(i));
      largest = Math.max(largest, moves[j]);
    }
    double least = INVOLVED * largest;
    found =
        ranked(
            IntStream.range(0, moves.length).filter(j -> moves[j] >= least), j -> moves[j], true);
    return true;
  }

  private SeparatingFeatures ranked(
      IntStream features, IntToDoubleFunction strength, boolean othersSettled) {
    return new SeparatingFeatures(
        features
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -strength.applyAsDouble(j)))
            .map(design.coordinates()::inputFeature)
            .toList(),
        othersSettled);
  }
}
