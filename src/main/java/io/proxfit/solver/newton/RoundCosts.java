package io.proxfit.solver.newton;

import io.proxfit.algebra.SparseTriangle;
import io.proxfit.local.Gram;
import io.proxfit.objective.Design;
import io.proxfit.objective.Hessian;
import io.proxfit.solver.newton.working.WorkingSet;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * What rounds cost each core, in multiply-adds. They are counts, never times, so fits repeat. The
 * factors count a round's jobs, its loops over the data and its loops over the model, and weigh a
 * number that is sent or hashed as tens of multiply-adds. They need only be right within a factor
 * of two.
 */
record RoundCosts(Design design) {
  /** The passes of a local solve. Fewer leave the subproblem so rough that they add rounds. */
  static final int USUAL_PASSES = 3;

  /** Beyond these, the shares' disagreement limits a round, and not their accuracy. */
  private static final int MOST_PASSES = 10;

  /** A round by rows is to shrink its slowest error by e to this power: to about a fifth. */
  private static final double SHRINKAGE = 1.5;

  /** The fixed cost of a job, which is some milliseconds. */
  private static final double JOB = 5e6;

  /** The Newton rounds of a usual fit. */
  private static final double FORESEEN_ROUNDS = 6;

  /** What a column's loop costs to begin and end. */
  private static final double COLUMN = 10;

  /** One loop over the data. */
  private double pass() {
    double columns =
        Math.min(
            (double) design.data().summary().entries(),
            (double) design.features() * design.data().partitions());
    return (design.data().summary().entries() + COLUMN * columns)
        * design.outputs()
        / design.data().cores();
  }

  /** Each light round is counted with its statistics and its search. */
  double ofSecant() {
    return JOB + 2.5 * pass() + 30.0 * design.size();
  }

  double ofColumns(int localPasses) {
    return 3 * JOB + (5 + 1.5 * localPasses) * pass() + 50.0 * design.size();
  }

  double ofRows(int localPasses) {
    return 3 * JOB + (4 + 2.0 * localPasses) * pass() + 50.0 * design.size();
  }

  double ofUsualRound() {
    return ofColumns(USUAL_PASSES);
  }

  /** The passes by columns: more than usual where they are cheap. */
  int columnPasses() {
    return Math.max(USUAL_PASSES, Math.min(MOST_PASSES, cheapPasses(this::ofColumns)));
  }

  /** The passes by rows: those that the reach needs, and up to the usual where they are cheap. */
  int rowPasses(double reach) {
    int needed = (int) Math.min(2 * USUAL_PASSES, Math.ceil(SHRINKAGE / reach));
    return Math.max(needed, Math.min(USUAL_PASSES, cheapPasses(this::ofRows)));
  }

  /** The passes that add about a third to the rest of their round. */
  private static int cheapPasses(IntToDoubleFunction round) {
    double rest = round.applyAsDouble(0);
    return (int) Math.ceil(rest / 3 / (round.applyAsDouble(1) - rest));
  }

  /** What gathering a sparse Hessian adds; ∞ if it is sure to have more entries than this. */
  double ofSparseHessian(int maxEntries) {
    double perRow = 1 + (double) design.data().summary().entries() / design.rows();
    double each = perRow * design.outputs() * design.outputs();
    double products = design.rows() * perRow * each;
    double messages = 30 * Math.min(products, (double) maxEntries * design.data().partitions());
    return design.features() * each > maxEntries
        ? Double.POSITIVE_INFINITY
        : (2 * products + messages) / design.data().cores();
  }

  /** What a Newton round adds to the statistics, for this working set and this many rows. */
  double ofNewton(int[] features, long rows, boolean smooth) {
    double order = (double) Hessian.order(design, features.length);
    double coupled = (double) Hessian.order(design, 1);
    return ofGram(features, rows)
        + (smooth ? order * order * order / 6 : 50 * order * order * design.outputs() / coupled);
  }

  /** What gathering the sparse Hessian of a working set adds; ∞ if it is likely to be too large. */
  double ofWorkingSet(int[] features) {
    int partitions = design.data().partitions();
    double perRow = Arrays.stream(features).mapToDouble(design.coordinates()::frequency).sum();
    double entries = WorkingSet.entries(design, features, (double) design.rows());
    double sent =
        partitions * WorkingSet.entries(design, features, (double) design.rows() / partitions);
    return features.length > SparseTriangle.MAX_ORDER / 2
            || entries > SparseTriangle.MAX_ENTRIES / 2.0
        ? Double.POSITIVE_INFINITY
        : (design.rows() * perRow * perRow + 10 * sent) / design.data().cores() + 50 * entries;
  }

  /** Whether gathering one such matrix in vain costs less than a fit's jobs for them would. */
  boolean isWorthForeseeing(int[] features) {
    return Hessian.order(design, features.length) <= Hessian.MAX_ORDER
        && ofGram(features, design.rows()) <= FORESEEN_ROUNDS * JOB;
  }

  private double ofGram(int[] features, long rows) {
    double width = features.length;
    double perRow = Arrays.stream(features).mapToDouble(design.coordinates()::density).sum();
    double coupled = (double) Hessian.order(design, 1);
    double triangles = coupled * (coupled + 1) / 2;
    double products = triangles * rows * Gram.cost(perRow, width);
    double messages = 10 * triangles * width * width * design.data().partitions();
    return (products + messages) / design.data().cores();
  }
}
