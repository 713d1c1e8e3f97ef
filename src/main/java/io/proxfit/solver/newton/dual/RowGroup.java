package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Shard;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import java.util.Arrays;

/**
 * A few rows that are much alike, whose multipliers take one exact step together. With K = LLᵀ the
 * rows' products, the margins are {@code free + Lz}, and z minimises their loss plus |z|²/2.
 * Newton's method finds it, with conjugate gradients for each step.
 */
final class RowGroup {
  /** A damped step gains about a margin, and the last few double the digits. */
  private static final int MAX_STEPS = 40;

  private static final int MAX_HALVINGS = 40;

  /** The error in the margins at which the steps end, and the part of a slope that one leaves. */
  private static final double SETTLED = 1e-8;

  private static final double LEFT = 1e-4;

  private final RowLoss loss;
  private final int[] rows;
  private final int outputs;
  private final double[][] root;
  private final double[][] labels;
  private final double[] weights;
  private final Derivatives derivatives;

  /** By output and row. */
  private final double[][] margins;

  private final double[][] trial;
  private final double[][] moves;

  /** By output and column of L, in one array. */
  private final double[] z;

  private final double[] fall;
  private final double[] step;
  private final double[] search;
  private final double[] product;

  RowGroup(Shard shard, RowLoss loss, int outputs, int[] rows, double[][] root) {
    this.loss = loss;
    this.rows = rows;
    this.outputs = outputs;
    this.root = root;
    labels = new double[][] {Arrays.stream(rows).mapToDouble(i -> shard.labels()[i]).toArray()};
    weights = Arrays.stream(rows).mapToDouble(i -> shard.weights()[i]).toArray();
    derivatives = Derivatives.allocate(loss, outputs, rows.length);
    margins = new double[outputs][rows.length];
    trial = new double[outputs][rows.length];
    moves = new double[outputs][rows.length];
    z = new double[outputs * root[0].length];
    fall = new double[z.length];
    step = new double[z.length];
    search = new double[z.length];
    product = new double[z.length];
  }

  /** Takes the step. {@code scratch} has room for one row's outputs. */
  void visit(MetricRows.Margins all, double[] a, double[] scratch) {
    for (int r = 0; r < rows.length; r++) {
      all.read(rows[r], scratch);
      for (int k = 0; k < outputs; k++) {
        margins[k][r] = scratch[k];
        moves[k][r] = a[rows[r] * outputs + k];
      }
    }
    Arrays.fill(z, 0);
    addTransposed(moves, z);
    minimise();
    for (int r = 0; r < rows.length; r++) {
      for (int k = 0; k < outputs; k++) {
        scratch[k] = -derivatives.slopes()[k][r];
      }
      all.set(rows[r], scratch, a);
    }
  }

  /** It leaves the derivatives at the minimum. */
  private void minimise() {
    double value = loss.differentiate(rows.length, margins, labels, weights, derivatives);
    for (int steps = 0; steps < MAX_STEPS && error() > SETTLED; steps++) {
      solve();
      times(step, moves);
      double along = Dense.dot(z, step);
      double square = Dense.dot(step, step);
      double length = 2;
      double next = Double.NaN;
      double allowed = value + 1e-13 * (Math.abs(value) + Math.abs(along));
      for (int halvings = 0;
          halvings < MAX_HALVINGS && !(next + length * (along + length * square / 2) <= allowed);
          halvings++) {
        length /= 2;
        for (int k = 0; k < outputs; k++) {
          System.arraycopy(margins[k], 0, trial[k], 0, rows.length);
          Dense.add(length, moves[k], trial[k]);
        }
        next = loss.differentiate(rows.length, trial, labels, weights, derivatives);
      }
      value = next;
      Dense.add(length, step, z);
      for (int k = 0; k < outputs; k++) {
        System.arraycopy(trial[k], 0, margins[k], 0, rows.length);
      }
    }
  }

  /**
   * Sets the negative gradient. Returns how far the present slopes, as multipliers, would miss the
   * margins.
   */
  private double error() {
    System.arraycopy(z, 0, fall, 0, z.length);
    addTransposed(derivatives.slopes(), fall);
    for (int v = 0; v < fall.length; v++) {
      fall[v] = -fall[v];
    }
    times(fall, moves);
    double squares = 0;
    for (double[] output : moves) {
      squares += Dense.dot(output, output);
    }
    return Math.sqrt(squares);
  }

  /** Newton's step, which uses up the negative gradient. */
  private void solve() {
    Arrays.fill(step, 0);
    System.arraycopy(fall, 0, search, 0, fall.length);
    double square = Dense.dot(fall, fall);
    double enough = LEFT * LEFT * square;
    for (int iteration = 0; iteration < 2 * z.length && square > enough; iteration++) {
      times(search, moves);
      derivatives.times(moves, trial);
      System.arraycopy(search, 0, product, 0, search.length);
      addTransposed(trial, product);
      double length = square / Dense.dot(search, product);
      Dense.add(length, search, step);
      Dense.add(-length, product, fall);
      double next = Dense.dot(fall, fall);
      for (int v = 0; v < search.length; v++) {
        search[v] = fall[v] + next / square * search[v];
      }
      square = next;
    }
  }

  private void times(double[] v, double[][] out) {
    int rank = root[0].length;
    for (int k = 0; k < outputs; k++) {
      for (int r = 0; r < rows.length; r++) {
        double sum = 0;
        for (int c = 0; c < rank; c++) {
          sum += root[r][c] * v[k * rank + c];
        }
        out[k][r] = sum;
      }
    }
  }

  private void addTransposed(double[][] byRow, double[] out) {
    int rank = root[0].length;
    for (int k = 0; k < outputs; k++) {
      for (int r = 0; r < rows.length; r++) {
        for (int c = 0; c < rank; c++) {
          out[k * rank + c] += root[r][c] * byRow[k][r];
        }
      }
    }
  }
}
