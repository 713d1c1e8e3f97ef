package io.proxfit.solver.newton.secant;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.SortedSets;
import io.proxfit.loss.LossShape;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Hessian;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.method.Costs;
import io.proxfit.solver.newton.method.DenseBlock;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the {@link Correlations} of quasi-Newton rounds. They cover all features that can move once
 * that is affordable, and until then the most frequent. They settle as the model does, so they are
 * taken anew ever more seldom.
 */
final class BlockRenewal implements AutoCloseable {

  /** A feature joins a working set once its slope is this part of what it takes to leave zero. */
  private static final double NEAR = 0.95;

  /** A block covers the model while it lacks no more than this part of its features. */
  private static final double LACKING = 0.03;

  /**
   * The rounds from the start to a renewal grow by this factor, and no two are closer than so many.
   */
  private static final int GROWTH = 3;

  private final Costs costs;
  private @Nullable Correlations block;
  private boolean whole;
  private boolean due;
  private boolean sparseFits = true;

  /** The rounds so far, and those before the block was taken. */
  private int rounds;

  private int taken;

  BlockRenewal(Costs costs) {
    this.costs = costs;
  }

  /** The next round takes it anew. */
  void expire() {
    due = true;
  }

  /** Whether the latest block was taken for all features that could move. */
  boolean isWhole() {
    return whole;
  }

  /** That for the next round. It may take a job. */
  Correlations next(Evaluation at, DiagonalModel diagonal, double allowance, long seed) {
    Correlations known = block;
    int age = rounds++ - taken;
    boolean smooth = at.objective().regularizer().isSmooth();
    boolean lasts = whole && at.objective().loss().shape() == LossShape.QUADRATIC;
    due |=
        known == null
            || (!lasts
                && age >= (GROWTH - 1) * (known instanceof WorkingSet ? GROWTH : taken) + GROWTH);
    if (known != null && !due && smooth) {
      return known;
    }
    int[] moving = diagonal.movingFeatures(at);
    int[] wanted = smooth ? moving : withNear(at, diagonal, moving);
    if (known instanceof WorkingSet set && !due) {
      set.ask(at, wanted, costs);
      due = set.isTooLarge();
    }
    boolean suffices =
        known instanceof WorkingSet
            || (whole && (age < GROWTH || covers(requireNonNull(known), moving)));
    Correlations fresh = !due && suffices ? null : whole(at, wanted, allowance, seed);
    if (known != null && fresh == null && !due) {
      return known;
    }
    close();
    whole = fresh != null;
    due = false;
    taken = rounds - 1;
    block =
        fresh != null
            ? fresh
            : new DenseCorrelations(
                at, block(at, ranked(at, moving), DenseBlock.PARTIAL * allowance), seed);
    return block;
  }

  private static boolean covers(Correlations block, int[] moving) {
    return SortedSets.union(block.features(), moving).length - block.features().length
        <= LACKING * moving.length;
  }

  private static int[] withNear(Evaluation at, DiagonalModel diagonal, int[] moving) {
    Design design = at.objective().design();
    ElasticNet net = at.objective().regularizer().net();
    return SortedSets.union(
        moving,
        SortedSets.of(
            IntStream.range(0, design.size())
                .filter(i -> Math.abs(diagonal.gradient()[i]) > NEAR * net.l1(i))
                .map(i -> i % design.features())
                .toArray()));
  }

  /** Those of all these features in the cheaper form, or null if that costs too much. */
  private @Nullable Correlations whole(Evaluation at, int[] features, double allowance, long seed) {
    Design design = at.objective().design();
    boolean sparse =
        sparseFits && design.outputs() == 1 && !at.objective().regularizer().isSmooth();
    double cost = sparse ? costs.ofWorkingSet(features) : Double.POSITIVE_INFINITY;
    if (features.length <= Hessian.MAX_ORDER
        && block(at, features, Math.min(cost, allowance)).features().length == features.length) {
      return new DenseCorrelations(at, block(at, features, allowance), seed);
    }
    if (cost > allowance) {
      return null;
    }
    WorkingSet set = new WorkingSet(at);
    set.ask(at, features, costs);
    design.data().finish("working set");
    sparseFits = !set.isTooLarge();
    if (!sparseFits) {
      set.close();
    }
    return sparseFits ? set : null;
  }

  @Override
  public void close() {
    if (block != null) {
      block.close();
    }
  }

  private DenseBlock block(Evaluation at, int[] ranked, double allowance) {
    Design design = at.objective().design();
    return DenseBlock.within(allowance, design, costs, ranked, design.coordinates()::frequency);
  }

  /**
   * The frequent features, by the part of the curvature that their rows hold. An extreme cell or a
   * heavy row raises that.
   */
  private static int[] ranked(Evaluation at, int[] moving) {
    Design design = at.objective().design();
    Coordinates coordinates = design.coordinates();
    double[] shares = new double[design.features()];
    for (int j : moving) {
      shares[j] = coordinates.frequency(j);
      for (int k = 0; k < design.outputs(); k++) {
        double cell = coordinates.cellSize(j);
        shares[j] =
            Math.max(
                shares[j],
                at.centredCurvature(k, j)
                    / at.typicalCurvature(k)
                    / (cell * cell)
                    / design.outputs());
      }
    }
    return DenseBlock.ranked(Arrays.stream(moving), j -> shares[j]);
  }
}
