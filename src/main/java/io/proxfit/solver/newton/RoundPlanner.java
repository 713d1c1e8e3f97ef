package io.proxfit.solver.newton;

import io.proxfit.loss.KinkedLoss;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.Tuning;
import io.proxfit.solver.newton.search.Step;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each round's {@link RoundKind}, from counts of operations and the fit's own progress.
 * These are all of the rules, once the {@link Opening} is over:
 *
 * <ol>
 *   <li><b>Gather the Hessian when it is worth its cost</b>, which is that of a few light rounds
 *       and of all light rounds so far. So a hard problem gets to Newton's method in the end, at no
 *       more than twice the cost of knowing that from the start.
 *   <li><b>Otherwise take a light round that can serve the problem.</b> A structured penalty leaves
 *       only secant rounds, and corners only local solves by columns.
 *   <li><b>Begin with secant rounds on two levels if there are many rows, and else with the kind
 *       that the Hessian's diagonal favours.</b>
 *   <li><b>Change over when another kind promises more progress for its cost.</b>
 *   <li><b>Give up local solves by rows once they fail.</b> Those by columns always lead downhill.
 * </ol>
 */
final class RoundPlanner {
  /** The light rounds that a Newton round saves, since it about doubles the digits. */
  private static final double NEWTON_SAVES = 3;

  /** Under least squares with L2 it is the whole fit. */
  private static final double LAST_NEWTON_SAVES = 10;

  /** An easy fit is over by then. Whether there is a sparse factor takes a job to find out. */
  private static final int ROUNDS_BEFORE_SPARSE = 4;

  /** From this reach on, a few passes by rows shrink even their slowest error by e. */
  private static final double AMPLE_REACH = 0.3;

  /**
   * After a round that gains this part of F, the curvature is too stale to be worth more passes.
   */
  private static final double LARGE_GAIN = 0.3;

  private final Design design;
  private final RoundCosts costs;
  private final @Nullable Integer givenPasses;
  private final double newtonSaves;
  private final Set<RoundKind> open;
  private final boolean beginsCoarse;
  private final ProgressRates rates = new ProgressRates();
  private Conditioning conditioning = Conditioning.UNKNOWN;

  /** The kind of the light rounds, from the first of them on. */
  private @Nullable RoundKind light;

  private boolean far = true;
  private int lightRounds;
  private double spent;

  RoundPlanner(Objective objective, Tuning tuning) {
    design = objective.design();
    costs = new RoundCosts(design);
    givenPasses = tuning.localPasses();
    boolean quadratic =
        design.loss().pointwise() instanceof SquaredLoss && objective.regularizer().isSmooth();
    newtonSaves = quadratic ? LAST_NEWTON_SAVES : NEWTON_SAVES;
    open = serving(objective, tuning);
    beginsCoarse =
        open.contains(RoundKind.ROWS)
            && !StoppingRule.isNarrow(objective)
            && CoarseSpace.suits(design);
    light = beginsCoarse ? RoundKind.SECANT : null;
  }

  /** A batch size and a conservative term are settings of coordinate descent, so they choose it. */
  static boolean choosesColumns(Tuning tuning) {
    return tuning.batchSize() != null || tuning.gamma() != null;
  }

  /** Rule 3, as far as it needs no job: whether the fit begins with a {@link CoarseSpace}. */
  boolean beginsCoarse() {
    return beginsCoarse;
  }

  /** Rule 1, for a dense Hessian that adds this cost to its round. */
  boolean isNewtonWorth(double cost) {
    return cost <= newtonSaves * costs.ofUsualRound() + spent;
  }

  /** Rule 1, for a working set's matrix, which serves all the rounds that are left. */
  boolean isWorkingSetWorth(double cost) {
    return cost <= LAST_NEWTON_SAVES * costs.ofUsualRound() + spent;
  }

  /**
   * Counts a round on a kept matrix as a light one, so that a sparse factor still gets its turn.
   */
  void spendRound() {
    lightRounds++;
    spent += costs.ofUsualRound();
  }

  /** Rule 1, for a sparse factor, whose cost shows only on trying: the most that it may cost. */
  double sparseAllowance() {
    return lightRounds >= ROUNDS_BEFORE_SPARSE ? spent : 0;
  }

  /** Rule 2. */
  private static Set<RoundKind> serving(Objective objective, Tuning tuning) {
    Regularizer regularizer = objective.regularizer();
    Design design = objective.design();
    if (regularizer.structure() != null) {
      return EnumSet.of(RoundKind.SECANT);
    }
    Set<RoundKind> kinds = EnumSet.of(RoundKind.COLUMNS);
    boolean smooth = regularizer.isSmooth() && !(design.loss().pointwise() instanceof KinkedLoss);
    if (smooth && !choosesColumns(tuning)) {
      kinds.add(RoundKind.SECANT);
      if (regularizer.net().l2() > 0) {
        kinds.add(RoundKind.ROWS);
      }
    }
    return kinds;
  }

  /** The kind of a light round from this evaluation, which is counted as spent. */
  RoundKind chooseLight(Evaluation at) {
    boolean due = light == null || rates.isMeasured(light);
    if (open.contains(RoundKind.ROWS) && !at.isGlance() && (due || light == RoundKind.ROWS)) {
      conditioning = Conditioning.at(at);
    }
    light = light == null ? first() : due ? bestForItsCost(light) : light;
    lightRounds++;
    // Under a structured penalty the driver's part of a secant round costs as much as local solves.
    spent += open.contains(RoundKind.COLUMNS) ? cost(light) : costs.ofUsualRound();
    return light;
  }

  /** Rule 3. */
  private RoundKind first() {
    if (open.contains(RoundKind.SECANT) && (open.size() == 1 || conditioning.isUnderdetermined())) {
      return RoundKind.SECANT;
    }
    return conditioning.reach() >= AMPLE_REACH ? RoundKind.ROWS : RoundKind.COLUMNS;
  }

  /** Rule 4. */
  private RoundKind bestForItsCost(RoundKind present) {
    double reach = conditioning.reach() * passes(RoundKind.ROWS);
    RoundKind best =
        Collections.max(
            open, Comparator.comparingDouble(kind -> rates.of(kind, reach) / cost(kind)));
    if (best != present) {
      rates.restart();
    }
    return best;
  }

  /** Takes note of a light round, and applies rule 5. */
  void learn(RoundKind kind, Evaluation from, Step step) {
    double gain = from.gainTo(step.end());
    far = gain > LARGE_GAIN * from.scale();
    if (kind == RoundKind.ROWS && step.hasFailed()) {
      open.remove(RoundKind.ROWS);
      light = RoundKind.COLUMNS;
      rates.restart();
    } else {
      rates.learn(kind, Math.max(gain, from.resolution()));
    }
  }

  /** The passes of a local solve of this kind. */
  int passes(RoundKind kind) {
    if (givenPasses != null) {
      return givenPasses;
    }
    if (kind == RoundKind.ROWS) {
      return costs.rowPasses(conditioning.reach());
    }
    return far ? RoundCosts.USUAL_PASSES : costs.columnPasses();
  }

  private double cost(RoundKind kind) {
    return switch (kind) {
      case COLUMNS -> costs.ofColumns(passes(kind));
      case ROWS -> costs.ofRows(passes(kind));
      default -> costs.ofSecant();
    };
  }
}
