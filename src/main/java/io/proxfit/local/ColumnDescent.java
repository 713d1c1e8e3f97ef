package io.proxfit.local;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Columns;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.penalty.ElasticNet;
import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * One shard's conservative Newton subproblem, solved by coordinate descent.
 *
 * <p>The shard holds the share sⱼ of feature j's curvature D. With g the global gradient and C the
 * global centred curvature, both with the intercept eliminated, it minimises over d
 *
 * <pre>Σⱼ sⱼ [gⱼdⱼ + Rⱼ(uⱼ + dⱼ) + c·Cⱼdⱼ²/2] + ½ Σᵢ aᵢ(xᵢ·d − the a-weighted mean of x·d)²</pre>
 *
 * <p>Shares sum to 1, so by convexity the share-weighted average of the answers is a descent
 * direction, and it is zero only at the optimum.
 *
 * @param global the layers g, D and c·C; D is 0 for a coefficient that is to stay as it is
 */
public record ColumnDescent(
    RowLoss loss,
    Shipment<double[]> model,
    Shipment<double[]> global,
    Shipment<ElasticNet> penalty,
    boolean centred,
    int passes,
    CurvatureSample sample,
    long seed)
    implements Serializable {

  /**
   * Short neighbouring columns are visited together, up to this many entries, so that memory is
   * read in order. Long ones are the correlated ones, and gain most from a random order.
   */
  private static final int RUN_ENTRIES = 1024;

  /**
   * A coordinate is loose if this part of its curvature is not from the rows, as with rare features
   * under L2.
   */
  private static final double LOOSE = 0.9;

  /** One layer for each output, with sⱼ(uⱼ + dⱼ). */
  public Sum on(Shard shard) {
    Statistics statistics = shard.statistics(model, loss);
    double[] factors = sample.draw(shard, statistics.derivatives.curvatures());
    Columns matrix = sample.isAll() ? shard.matrix : shard.matrix.keeping(factors);
    double[] answers = new double[shard.outputs * shard.columns.length];
    Descent descent = new Descent(shard, matrix, penalty.value());
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, shard.id, 1));
    for (int k = 0; k < shard.outputs; k++) {
      prepare(descent, statistics, factors, k);
      int[] bounds = descent.runs();
      int[] runs = IntStream.range(0, bounds.length - 1).toArray();
      boolean[] loose = new boolean[runs.length];
      for (int run : runs) {
        loose[run] = descent.isLoose(bounds[run], bounds[run + 1]);
      }
      for (int pass = 0; pass < passes; pass++) {
        Seeds.shuffle(runs, runs.length, random);
        for (int run : runs) {
          if (!loose[run] || pass == 0 || pass == passes - 1) {
            descent.visit(bounds[run], bounds[run + 1]);
          }
        }
      }
      for (int v = 0; v < descent.count; v++) {
        answers[k * shard.columns.length + descent.positions[v]] = descent.answer(v);
      }
    }
    return Sum.over(shard, shard.outputs, answers);
  }

  private void prepare(Descent descent, Statistics statistics, double[] factors, int output) {
    Shard shard = descent.shard;
    int count = shard.columns.length;
    int size = shard.outputs * shard.features;
    double[] layers = global.value();
    double[] u = model.value();
    double[] curvatures = statistics.derivatives.curvatures()[output];
    double[] weights = Dense.times(factors, curvatures);
    double inverseTotal = inverse(Dense.sum(curvatures));
    descent.reset(output, weights, inverse(Dense.sum(weights)));
    double[] terms = sample.isAll() ? weights : descent.matrix.interleave(weights, weights);
    double[] drawn = new double[3];
    for (int q = 0; q < count; q++) {
      int index = output * shard.features + shard.slots[q];
      double first = statistics.moments[(shard.outputs + output) * count + q];
      double second = statistics.moments[(2 * shard.outputs + output) * count + q];
      if (layers[size + index] == 0 || second == 0) {
        continue;
      }
      double share = second / layers[size + index];
      double curvature = positive(second - first * first * inverseTotal);
      double restraint = share * layers[2 * size + index];
      if (!sample.isAll()) {
        // What the batch misses of a feature's curvature is made up on the diagonal.
        descent.matrix.moments(shard.columns[q], terms, drawn);
        first = shard.scales[q] * drawn[1];
        double seen =
            Math.max(
                0,
                shard.scales[q] * shard.scales[q] * drawn[2]
                    - first * first * descent.inverseTotal);
        restraint += Math.max(0, curvature - seen);
        curvature = seen;
      }
      // A smooth penalty is part of the quadratic, which spares the proximal step.
      double l2 = descent.smooth ? share * descent.penalty.l2(index) : 0;
      descent.add(
          q,
          u[index],
          share,
          share * layers[index] - restraint * u[index],
          restraint + l2,
          first,
          curvature);
    }
  }

  // Math.max also looks for NaN and −0, which costs several times as much.
  private static double positive(double value) {
    return value > 0 ? value : 0;
  }

  private double inverse(double totalCurvature) {
    return centred && totalCurvature > 0 ? 1 / totalCurvature : 0;
  }

  /** The state of coordinate descent on one output. */
  private static final class Descent {
    private static final int VALUE = 0;
    private static final int SHARE = 1;
    private static final int CONSTANT = 2;
    private static final int RESTRAINT = 3;
    private static final int FIRST = 4;
    private static final int STEP = 5;
    private static final int SCALE = 6;
    private static final int FIELDS = 7;

    final Shard shard;
    final Columns matrix;
    final ElasticNet penalty;
    final boolean smooth;
    final int[] positions;
    final int[] columns;

    /** For each coordinate its numbers side by side, which fill one cache line. */
    final double[] state;

    /** xᵢ·d for each row, without the scale that the loops over columns leave out. */
    final double[] moves;

    /** aᵢ times the square of that scale. */
    double[] weights = new double[0];

    /** Σ aᵢ·xᵢ·d. */
    double push;

    double inverseTotal;
    int firstIndex;
    int count;

    Descent(Shard shard, Columns matrix, ElasticNet penalty) {
      this.shard = shard;
      this.matrix = matrix;
      this.penalty = penalty;
      smooth = penalty.isSmooth();
      moves = new double[shard.rows];
      positions = new int[shard.columns.length];
      columns = new int[positions.length];
      state = new double[FIELDS * positions.length];
    }

    void reset(int output, double[] curvatures, double inverseTotalCurvature) {
      weights = matrix.scaled(matrix.scaled(curvatures));
      Arrays.fill(moves, 0);
      push = 0;
      count = 0;
      firstIndex = output * shard.features;
      inverseTotal = inverseTotalCurvature;
    }

    void add(
        int position,
        double value,
        double share,
        double constant,
        double restraint,
        double first,
        double curvature) {
      positions[count] = position;
      columns[count] = shard.columns[position];
      int at = FIELDS * count++;
      state[at + VALUE] = value;
      state[at + SHARE] = share;
      state[at + CONSTANT] = constant;
      state[at + RESTRAINT] = restraint;
      state[at + FIRST] = first;
      state[at + STEP] = 1 / (curvature + restraint + Double.MIN_NORMAL);
      state[at + SCALE] = shard.scales[position];
    }

    double answer(int v) {
      return state[FIELDS * v + SHARE] * state[FIELDS * v + VALUE];
    }

    /** Where each run of coordinates begins, and then where the last ends. */
    int[] runs() {
      int[] bounds = new int[count + 1];
      int runs = 0;
      int entries = 0;
      for (int v = 0; v < count; v++) {
        entries += matrix.start(columns[v] + 1) - matrix.start(columns[v]);
        if (entries >= RUN_ENTRIES || v == count - 1) {
          bounds[++runs] = v + 1;
          entries = 0;
        }
      }
      return Arrays.copyOf(bounds, runs + 1);
    }

    /** Whether a run's coordinates hardly depend on the others, so that two visits settle them. */
    boolean isLoose(int from, int to) {
      double sum = 0;
      for (int v = from; v < to; v++) {
        sum += state[FIELDS * v + RESTRAINT] * state[FIELDS * v + STEP];
      }
      return sum > LOOSE * (to - from);
    }

    void visit(int from, int to) {
      double mean = push * inverseTotal;
      for (int v = from; v < to; v++) {
        int at = FIELDS * v;
        double value = state[at + VALUE];
        double step = state[at + STEP];
        double slope =
            state[at + CONSTANT]
                + state[at + RESTRAINT] * value
                + state[at + SCALE] * matrix.weightedDot(columns[v], weights, moves)
                - state[at + FIRST] * mean;
        double next = value - step * slope;
        if (!smooth) {
          next =
              penalty.prox(firstIndex + shard.slots[positions[v]], next, step * state[at + SHARE]);
        }
        if (next != value) {
          matrix.addTo(columns[v], (next - value) * state[at + SCALE], moves);
          push += (next - value) * state[at + FIRST];
          mean = push * inverseTotal;
          state[at + VALUE] = next;
        }
      }
    }
  }
}
