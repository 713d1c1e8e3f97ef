package io.proxfit.solver.dap;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Rows;
import io.proxfit.block.SortedSets;
import io.proxfit.local.BatchLoss;
import io.proxfit.local.FeatureValues;
import io.proxfit.local.RowTable;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.sparse.FeatureGroups;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A worker whose steps cost their rows' nonzeros, or the groups that those touch. Each nonzero
 * bears its part of its group's penalty, and of the full gradient under variance reduction, so a
 * pass applies all of both and no other feature moves. Each feature has {@link FeatureSteps its own
 * step}.
 */
final class SparseWorker {
  /** A step may go this many times as far as Newton's on its row. From 2 on it would diverge. */
  private static final double LONGEST = 1.5;

  private final boolean sendsGradient;
  private final StepRule rule;
  private final FeatureSteps steps;
  private final FeatureGroups groups;
  private final FeatureSteps.Sizes sizes;
  private final RowTable table;
  private final Draws draws;
  private final int width;
  private final int outputs;
  private final BatchLoss batch;
  private final BatchLoss atSnapshot;

  /** Whether a step is one row's, and meets no feature's penalty twice. It then needs no sums. */
  private final boolean byRows;

  /** The step of each nonzero of the latest row. */
  private final double[] rowSteps;

  /** The summed gradient of the rows since the last step, and the groups that they visited. */
  private final double[] gradient;

  private final double[] interceptSlopes;
  private final int[] visited;
  private int visits;

  /** The model, as {@link FeatureGroups#prox} takes it. */
  private final double[][] wrapped = new double[1][];

  /** On a table whose features are those of {@code groups} and {@code sizes}. */
  SparseWorker(
      SolverKind solver,
      StepRule rule,
      FeatureSteps steps,
      FeatureGroups groups,
      FeatureSteps.Sizes sizes,
      RowTable table,
      Draws draws) {
    sendsGradient = solver == SolverKind.TAP;
    this.rule = rule;
    this.steps = steps;
    this.groups = groups;
    this.sizes = sizes;
    this.table = table;
    this.draws = draws;
    width = table.features();
    outputs = groups.regularizer().outputs();
    batch = new BatchLoss(rule.loss(), outputs, draws.size());
    atSnapshot = new BatchLoss(rule.loss(), outputs, draws.size());
    byRows = draws.size() == 1 && !sendsGradient && groups.regularizer().structure() == null;
    gradient = new double[byRows ? 0 : outputs * width];
    interceptSlopes = new double[outputs];
    visited = new int[byRows ? 0 : width];
    int longest = 0;
    for (int i = 0; i < table.count(); i++) {
      longest = Math.max(longest, table.rows().starts()[i + 1] - table.rows().starts()[i]);
    }
    rowSteps = new double[longest];
  }

  /**
   * The message for an assignment, on the features of a copy of the model. That of dap is Δ. That
   * of tap is −ηg, and in one more layer the length of the proximal step that the master is to
   * take.
   *
   * @param x room for a model over the table's features
   */
  FeatureValues work(
      Assignment task, FeatureValues copy, @Nullable GradientSnapshot snapshot, double[] x) {
    wrapped[0] = x;
    copy.copyTo(x);
    double factor = task.work().share() * rule.batchSize() / draws.size();
    for (long t = task.firstStep(); t < task.firstStep() + task.steps(); t++) {
      differentiate(t, x, snapshot);
      for (int b = 0; b < draws.size(); b++) {
        double weight = Math.min(factor, longestWeight(t, b));
        if (byRows) {
          stepOnRow(weight, x, snapshot);
        } else {
          gather(b, weight);
        }
        sizes.visit(width, weight);
        for (int k = 0; k < outputs; k++) {
          interceptSlopes[k] += weight * rule.rows() * batch.derivatives.slopes()[k][b];
        }
      }
      if (!sendsGradient) {
        for (int v = 0; v < visits; v++) {
          groups.prox(wrapped, visited[v], descend(visited[v], t, x, snapshot));
        }
        descendIntercepts(t, x, snapshot);
      }
    }
    return sendsGradient ? moves(task.firstStep(), copy, x, snapshot) : changes(copy, x);
  }

  /** Draws step t's rows, and finds their slopes, less those at the snapshot. */
  private void differentiate(long t, double[] x, @Nullable GradientSnapshot snapshot) {
    int size = draws.size();
    draws.draw(t, batch.picks);
    batch.differentiate(table, size, x);
    double[][] slopes = batch.derivatives.slopes();
    if (snapshot != null) {
      System.arraycopy(batch.picks, 0, atSnapshot.picks, 0, size);
      atSnapshot.differentiate(table, size, snapshot.model());
      for (int k = 0; k < outputs; k++) {
        Dense.add(-1, atSnapshot.derivatives.slopes()[k], slopes[k]);
      }
    }
  }

  /** Equation (2) on the features of the one row that was drawn. */
  private void stepOnRow(double weight, double[] x, @Nullable GradientSnapshot snapshot) {
    ElasticNet net = groups.regularizer().net();
    Rows rows = table.rows();
    int first = rows.starts()[batch.picks[0]];
    int end = rows.starts()[batch.picks[0] + 1];
    for (int k = 0; k < outputs; k++) {
      double slope = rule.rows() * batch.derivatives.slopes()[k][0];
      for (int e = first; e < end; e++) {
        int i = k * width + rows.indices()[e];
        double step = weight * rowSteps[e - first];
        double borne = sizes.borne(rows.indices()[e]);
        double full = snapshot == null ? 0 : borne * snapshot.gradient()[i];
        x[i] = net.prox(i, x[i] - step * (slope * rows.values()[e] + full), step * borne);
      }
    }
  }

  /** Adds the b-th row that was drawn to the gradient. */
  private void gather(int b, double weight) {
    Rows rows = table.rows();
    int row = batch.picks[b];
    for (int e = rows.starts()[row], end = rows.starts()[row + 1]; e < end; e++) {
      int group = groups.groupOf(rows.indices()[e]);
      if (sizes.visit(group, weight)) {
        visited[visits++] = group;
      }
    }
    for (int k = 0; k < outputs; k++) {
      rows.addTo(row, weight * rule.rows() * batch.derivatives.slopes()[k][b], gradient, k * width);
    }
  }

  /**
   * Finds the b-th row's steps, and the most that it may have of them. A row of many rare features
   * or large cells would overshoot its own minimum with more. A user's step is taken as it is.
   */
  private double longestWeight(long t, int b) {
    Rows rows = table.rows();
    int row = batch.picks[b];
    double reach = rule.intercept() ? sizes.step(width, t) : 0;
    for (int e = rows.starts()[row], end = rows.starts()[row + 1]; e < end; e++) {
      double step = sizes.step(groups.groupOf(rows.indices()[e]), t);
      rowSteps[e - rows.starts()[row]] = step;
      reach += rows.values()[e] * rows.values()[e] * step;
    }
    if (steps.given() > 0) {
      return Double.POSITIVE_INFINITY;
    }
    FeatureSteps.Curvatures bounds = steps.curvatures();
    double most = bounds.usual() * bounds.row() * table.weights()[row];
    double curvature = 0;
    for (int k = 0; k < outputs; k++) {
      double ahead = Math.abs(batch.derivatives.slopes()[k][b]) / bounds.trustedMove();
      curvature =
          Math.max(
              curvature, Math.max(batch.derivatives.curvatures()[k][b], Math.min(most, ahead)));
    }
    double weight = LONGEST / (reach * curvature * rule.rows());
    // A weight of 0 would count as no visit. A row that has overflowed then ends the run.
    return weight > 0 ? weight : 1;
  }

  /** Takes the gradient step on a group, and returns the length of its proximal step. */
  private double descend(int group, long t, double[] x, @Nullable GradientSnapshot snapshot) {
    double step = sizes.step(group, t);
    double borne = sizes.takeVisits(group) * sizes.borne(group);
    for (int m = groups.size(group) - 1; m >= 0; m--) {
      for (int i = groups.member(group, m); i < outputs * width; i += width) {
        x[i] -= step * (gradient[i] + (snapshot == null ? 0 : borne * snapshot.gradient()[i]));
        gradient[i] = 0;
      }
    }
    return step * borne;
  }

  /** The end of a step. */
  private void descendIntercepts(long t, double[] x, @Nullable GradientSnapshot snapshot) {
    double step = rule.intercept() ? sizes.step(width, t) : 0;
    double borne = sizes.takeVisits(width);
    for (int k = 0, i = outputs * width; k < outputs; k++, i++) {
      x[i] -= step * (interceptSlopes[k] + (snapshot == null ? 0 : borne * snapshot.gradient()[i]));
      interceptSlopes[k] = 0;
    }
    visits = 0;
  }

  /** The change from the copy, divided by each feature's holders. */
  private FeatureValues changes(FeatureValues copy, double[] x) {
    int[] features = copy.features();
    double[] change = new double[copy.values().length];
    for (int q = 0; q <= features.length; q++) {
      boolean intercept = q == features.length;
      double holders =
          steps.holders(rule.rows() / sizes.borne(intercept ? width : groups.groupOf(features[q])));
      for (int k = 0; k < outputs; k++) {
        int i = intercept ? outputs * q + k : k * features.length + q;
        double moved = x[intercept ? outputs * width + k : k * width + features[q]];
        change[i] = (moved - copy.values()[i]) / holders;
      }
    }
    return copy.with(change);
  }

  private FeatureValues moves(
      long t, FeatureValues copy, double[] x, @Nullable GradientSnapshot snapshot) {
    int[] features = copy.features();
    int size = outputs * features.length;
    double[] lengths = new double[features.length];
    for (int v = 0; v < visits; v++) {
      double length = descend(visited[v], t, x, snapshot);
      for (int m = groups.size(visited[v]) - 1; m >= 0; m--) {
        int member = groups.member(visited[v], m);
        lengths[features.length == width ? member : SortedSets.rank(features, member)] = length;
      }
    }
    descendIntercepts(t, x, snapshot);
    double[] moves = changes(copy, x).values();
    double[] message = Arrays.copyOf(moves, moves.length + lengths.length);
    System.arraycopy(lengths, 0, message, size, lengths.length);
    System.arraycopy(moves, size, message, size + lengths.length, outputs);
    return new FeatureValues(features, outputs + 1, message);
  }
}
