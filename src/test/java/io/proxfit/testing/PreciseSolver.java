package io.proxfit.testing;

import io.proxfit.option.LossKind;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.numbers.core.DD;

/**
 * A reference that shares no code with the solvers: Newton's method with an exact line search, in
 * 32 digits and the units of the input. Corners are rounded over stretches far below what is
 * compared. It starts from the model under test, so where many models are optimal it finds a near
 * one.
 */
public final class PreciseSolver {
  private static final int MAX_ITERATIONS = 400;

  /** Enough for separated rows to go far, and for the others to settle. */
  private static final int SEPARATED_ITERATIONS = 12;

  /** The stretch over which L1's corner is a parabola, as a part of the feature's largest cell. */
  private static final double L1_ROUNDING = 1e-9;

  /** A row that leads by this much is in the tail of its loss. */
  private static final double TAIL = 14;

  /** A sentinel can let its row recede alone. From this lead on, 32 digits no longer see it. */
  private static final double BEYOND_DIGITS = 75;

  private final SpoiledProblem problem;
  private final int outputs;
  private final int size;

  /** Each row's features, with the intercept as the last, and their values. */
  private final int[][] features;

  private final double[][] values;
  private final DD[] weights;
  private final DD[] deviations;
  private final double[] corners;
  private final int[] first;

  /** Entry {@code feature * outputs + k}. */
  private DD[] model;

  private PreciseLoss loss;

  /**
   * How a model compares with the optimum.
   *
   * @param error the largest error in a margin of an ordinary row; under separation, of those that
   *     are not in a tail; and not of those that an L1 tie leaves open
   * @param recedes whether some row's margin went on into its tail, or was lost there already
   * @param isSettled whether the reference met its own test
   */
  public record Verdict(double error, boolean recedes, boolean isSettled) {}

  public PreciseSolver(SpoiledProblem problem, LinearModel start) {
    this.problem = problem;
    outputs = problem.outputs();
    size = (problem.width + 1) * outputs;
    List<SpoiledProblem.Row> rows = problem.rows;
    features = new int[rows.size()][];
    values = new double[rows.size()][];
    first = IntStream.range(0, size).map(v -> v - v % outputs).toArray();
    corners = new double[problem.width];
    for (int i = 0; i < rows.size(); i++) {
      TreeMap<Integer, Double> cells = new TreeMap<>(rows.get(i).cells);
      cells.forEach((j, x) -> corners[j] = Math.max(corners[j], Math.abs(x)));
      cells.put(problem.width, 1.0);
      features[i] = cells.keySet().stream().mapToInt(Integer::intValue).toArray();
      values[i] = cells.values().stream().mapToDouble(Double::doubleValue).toArray();
      for (int j : features[i]) {
        for (int v = j * outputs; v < (j + 1) * outputs; v++) {
          first[v] = Math.min(first[v], features[i][0] * outputs);
        }
      }
    }
    Arrays.setAll(corners, j -> L1_ROUNDING / Math.max(1, corners[j]));
    DD total = rows.stream().map(row -> DD.of(row.weight)).reduce(DD.ZERO, DD::add);
    weights = rows.stream().map(row -> DD.of(row.weight).divide(total)).toArray(DD[]::new);
    deviations = deviations();
    model = zeros(size);
    for (int k = 0; k < outputs; k++) {
      for (int q = 0; q < start.features().length; q++) {
        model[start.features()[q] * outputs + k] = DD.of(start.values()[k][q]);
      }
      model[problem.width * outputs + k] = DD.of(start.intercepts()[k]);
    }
    loss = new PreciseLoss(problem.loss, 1e-8);
  }

  private static DD[] zeros(int length) {
    DD[] zeros = new DD[length];
    Arrays.fill(zeros, DD.ZERO);
    return zeros;
  }

  /** What multiplies each coefficient in the penalty: 1, or the sample standard deviation. */
  private DD[] deviations() {
    DD[] sums = zeros(problem.width + 1);
    DD[] squares = zeros(problem.width + 1);
    DD freedom = DD.ONE;
    for (int i = 0; i < weights.length; i++) {
      freedom = freedom.subtract(weights[i].square());
      for (int e = 0; e < features[i].length; e++) {
        int j = features[i][e];
        sums[j] = sums[j].add(weights[i].multiply(values[i][e]));
        squares[j] = squares[j].add(weights[i].multiply(DD.ofSquare(values[i][e])));
      }
    }
    DD[] result = new DD[problem.width];
    for (int j = 0; j < result.length; j++) {
      DD variance = squares[j].subtract(sums[j].square()).divide(freedom);
      result[j] = problem.standardize && variance.hi() > 0 ? variance.sqrt() : DD.ONE;
    }
    return result;
  }

  /** Solves the problem, and compares the margins there with those at the start. */
  public Verdict compare(boolean separated) {
    DD[][] before = margins(model);
    boolean settled = false;
    for (double rounding :
        problem.loss == LossKind.HINGE ? List.of(1e-5, 1e-6, 1e-8) : List.of(1e-8)) {
      loss = new PreciseLoss(problem.loss, rounding);
      settled = descend(separated ? SEPARATED_ITERATIONS : MAX_ITERATIONS);
    }
    DD[][] after = margins(model);
    double error = 0;
    boolean recedes = false;
    for (int i = 0; i < before.length; i++) {
      for (int k = 0; problem.rows.get(i).ordinary && k < outputs; k++) {
        double lead = lead(after[i], i, k).hi();
        double change = lead(after[i], i, k).subtract(lead(before[i], i, k)).hi();
        double depth = loss.depth(lead, problem.rows.get(i).label);
        recedes |=
            depth > TAIL
                && (depth - loss.depth(lead - change, problem.rows.get(i).label) > 1
                    || depth > 4 * TAIL);
        boolean open =
            (separated && depth > TAIL)
                || (isOpenToTies(i, lead) && isOpenToTies(i, lead - change));
        error = Math.max(error, open ? 0 : Math.abs(change));
      }
    }
    return new Verdict(error, recedes, settled);
  }

  /**
   * Two features can trade weight at no cost in L1. If they differ only in rows whose loss has
   * vanished, F does not decide those rows' margins. Cloglog's upper tail is that steep.
   */
  private boolean isOpenToTies(int row, double lead) {
    double label = problem.rows.get(row).label;
    return problem.l1 > 0
        && problem.loss == LossKind.CLOGLOG
        && label > 0
        && loss.depth(lead, label) > TAIL;
  }

  /** A margin, measured towards the tail of the row's loss if it has one. */
  private DD lead(DD[] margins, int row, int output) {
    double label = problem.rows.get(row).label;
    if (outputs > 1) {
      return margins[(int) label].subtract(margins[output]);
    }
    return hasTwoTails() ? margins[0].multiply(label) : margins[0].negate();
  }

  private boolean hasTwoTails() {
    return problem.loss == LossKind.LOGISTIC
        || problem.loss == LossKind.PROBIT
        || problem.loss == LossKind.CLOGLOG;
  }

  private boolean descend(int iterations) {
    int calm = 0;
    for (int iteration = 0; iteration < iterations && calm < 6; iteration++) {
      DD[][] margins = margins(model);
      DD[] step = newtonStep(margins);
      DD[][] moves = margins(step);
      double largest = 0;
      for (int i = 0; i < moves.length; i++) {
        for (int k = 0; k < outputs; k++) {
          double size = Math.max(1, Math.abs(lead(margins[i], i, k).hi()));
          boolean lost =
              !problem.rows.get(i).ordinary
                  && (outputs > 1 || hasTwoTails())
                  && loss.depth(lead(margins[i], i, k).hi(), problem.rows.get(i).label)
                      > BEYOND_DIGITS;
          lost |= isOpenToTies(i, lead(margins[i], i, k).hi());
          largest = Math.max(largest, lost ? 0 : Math.abs(lead(moves[i], i, k).hi()) / size);
        }
      }
      calm = largest < 1e-18 ? calm + 3 : largest < 1e-7 ? calm + 1 : 0;
      DD length = length(margins, moves, step);
      Arrays.setAll(model, v -> model[v].add(step[v].multiply(length)));
    }
    return calm >= 6;
  }

  private DD[][] margins(DD[] coefficients) {
    DD[][] margins = new DD[features.length][];
    for (int i = 0; i < margins.length; i++) {
      margins[i] = zeros(outputs);
      for (int e = 0; e < features[i].length; e++) {
        for (int k = 0; k < outputs; k++) {
          margins[i][k] =
              margins[i][k].add(coefficients[features[i][e] * outputs + k].multiply(values[i][e]));
        }
      }
    }
    return margins;
  }

  private DD[] newtonStep(DD[][] margins) {
    BandedMatrix hessian = new BandedMatrix(first);
    DD[] fall = zeros(size);
    for (int i = 0; i < margins.length; i++) {
      double label = problem.rows.get(i).label;
      DD[] slopes = loss.slopes(margins[i], label);
      DD[][] curvatures = loss.curvatures(margins[i], label);
      for (int e = 0; e < features[i].length * outputs; e++) {
        int v = features[i][e / outputs] * outputs + e % outputs;
        DD cell = weights[i].multiply(values[i][e / outputs]);
        fall[v] = fall[v].subtract(cell.multiply(slopes[e % outputs]));
        for (int f = 0; f <= e; f++) {
          hessian.add(
              v,
              features[i][f / outputs] * outputs + f % outputs,
              cell.multiply(values[i][f / outputs]).multiply(curvatures[e % outputs][f % outputs]));
        }
      }
    }
    for (int v = 0; v < size - outputs; v++) {
      int j = v / outputs;
      fall[v] = fall[v].subtract(penaltySlope(j, model[v]));
      hessian.add(v, v, deviations[j].square().multiply(problem.l2));
      if (PreciseLoss.isBelow(model[v].abs(), corners[j])) {
        hessian.add(v, v, deviations[j].multiply(problem.l1).divide(corners[j]));
      }
    }
    return hessian.solve(fall);
  }

  private DD penaltySlope(int j, DD coefficient) {
    DD sign = PreciseLoss.clamp(coefficient, -corners[j], corners[j]).divide(corners[j]);
    return deviations[j].multiply(
        coefficient.multiply(deviations[j]).multiply(problem.l2).add(sign.multiply(problem.l1)));
  }

  /** Where the slope along a step changes sign, by bracketing and bisection. */
  private DD length(DD[][] margins, DD[][] moves, DD[] step) {
    double enough = -1e-3 * slope(margins, moves, step, DD.ZERO);
    if (!(enough > 0)) {
      return DD.ZERO;
    }
    DD low = DD.ZERO;
    DD high = DD.of(16);
    DD length = DD.ONE;
    for (int trial = 0; trial < 200; trial++) {
      double slope = slope(margins, moves, step, length);
      if (Math.abs(slope) <= enough || high.subtract(low).hi() <= 1e-30 * high.hi()) {
        break;
      }
      low = slope < 0 ? length : low;
      high = slope < 0 ? high : length;
      length = low.hi() == 0 && trial > 1 ? high.scalb(-4) : low.add(high).scalb(-1);
    }
    return length;
  }

  private double slope(DD[][] margins, DD[][] moves, DD[] step, DD length) {
    DD slope = DD.ZERO;
    DD[] moved = new DD[outputs];
    for (int i = 0; i < margins.length; i++) {
      for (int k = 0; k < outputs; k++) {
        moved[k] = margins[i][k].add(moves[i][k].multiply(length));
      }
      DD[] slopes = loss.slopes(moved, problem.rows.get(i).label);
      for (int k = 0; k < outputs; k++) {
        slope = slope.add(weights[i].multiply(slopes[k]).multiply(moves[i][k]));
      }
    }
    for (int v = 0; v < size - outputs; v++) {
      slope =
          slope.add(
              step[v].multiply(penaltySlope(v / outputs, model[v].add(step[v].multiply(length)))));
    }
    return slope.hi();
  }
}
