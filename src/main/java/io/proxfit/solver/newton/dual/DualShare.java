package io.proxfit.solver.newton.dual;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Seeds;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.loss.DualLoss;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * A shard's subproblem in the dual, as in CoCoA (Jaggi et al., 2014). It takes exact steps on one
 * row's multipliers at a time, in a random order that is the same in every round, since {@link
 * Anderson} needs one map. With no passes it only brings the multipliers within their bounds.
 *
 * @param multipliers null for the opposites of the rows' slopes at the model
 * @param hard the places of the {@link HardRows}, which their own shards leave alone
 */
record DualShare(
    RowLoss loss,
    DualLoss dual,
    Shipment<DualLayout> layout,
    Shipment<DualMetric> metric,
    Shipment<double[]> model,
    @Nullable Shipment<double[]> multipliers,
    int[] hard,
    int passes,
    long seed)
    implements Serializable {
  /** So many neighbouring rows stay together in the order, which spares most cache misses. */
  private static final int RUN = 32;

  DualAnswer on(Shard shard) {
    double[][] margins = shard.margins(model);
    int outputs = margins.length;
    int rows = shard.weights().length;
    Derivatives derivatives = Derivatives.allocate(loss, outputs, rows);
    double value =
        loss.differentiate(
            rows, margins, new double[][] {shard.labels()}, shard.weights(), derivatives);
    double[] given =
        multipliers != null
            ? layout.value().part(multipliers.value(), shard.id(), rows * outputs)
            : IntStream.range(0, rows * outputs)
                .mapToDouble(e -> -derivatives.slopes()[e % outputs][e / outputs])
                .toArray();
    double[] a = given.clone();
    double[] stiffnesses = new double[rows];
    if (passes > 0) {
      MetricRows own =
          shard.remember(metric.id(), MetricRows.class, () -> MetricRows.of(shard, metric.value()));
      sweep(shard, own, margins, a);
      stiffnesses = own.stiffnesses();
    }
    // Within ½ of the corner, the hinge's slopes change by about their own size.
    double curvature =
        loss.hasCorner()
            ? 2 * Dense.dot(a, shard.labels())
            : Arrays.stream(derivatives.curvatures()).mapToDouble(Dense::sum).sum();
    return answer(shard, given, a, stiffnesses, false, value, curvature);
  }

  /** The steps of the hard rows, on their copies. */
  DualAnswer onCopies(Shard shard) {
    RowGroups groups =
        shard.remember(
            metric.id(), RowGroups.class, () -> RowGroups.of(MetricRows.of(shard, metric.value())));
    double[][] start = shard.margins(model);
    int outputs = start.length;
    double[] all = requireNonNull(multipliers).value();
    double[] given = new double[shard.weights().length * outputs];
    Arrays.setAll(given, e -> all[hard[e / outputs] * outputs + e % outputs]);
    double[] a = given.clone();
    groups.sweep(shard, loss, start, a, passes);
    return answer(shard, given, a, groups.rows().stiffnesses(), true, 0, 0);
  }

  /**
   * The sums of {@code copies} count only the change, since their own shards count what was given.
   */
  private DualAnswer answer(
      Shard shard,
      double[] given,
      double[] a,
      double[] stiffnesses,
      boolean copies,
      double value,
      double curvature) {
    int outputs = a.length / stiffnesses.length;
    double[][] byOutput = new double[outputs][stiffnesses.length];
    double gain =
        settle(shard, a, 1, byOutput) + (copies ? settle(shard, given.clone(), -1, byOutput) : 0);
    float[] residuals = new float[a.length];
    double move = 0;
    for (int i = 0, e = 0; i < stiffnesses.length; i++) {
      double weight = shard.weights()[i];
      for (int k = 0; k < outputs; k++, e++) {
        double change = weight > 0 ? a[e] - given[e] : 0;
        double stiffness = stiffnesses[i] + (weight > 0 ? dual.curvature(a[e], weight) : 0);
        residuals[e] = (float) (change * Math.sqrt(stiffness));
        double moved = Math.abs(change) * stiffnesses[i];
        move = moved > move ? moved : move;
      }
    }
    return new DualAnswer(
        value,
        curvature,
        shard.products(byOutput),
        gain,
        move,
        new HashMap<>(Map.of(shard.id(), DualAnswer.Part.of(a, residuals))));
  }

  /**
   * Brings the multipliers within their bounds, and adds them up with a sign. Returns their gain,
   * as in {@link DualAnswer}.
   */
  private double settle(Shard shard, double[] a, int sign, double[][] byOutput) {
    int outputs = byOutput.length;
    double[] row = new double[outputs];
    double gain = 0;
    for (int i = 0; i < shard.weights().length; i++) {
      if (shard.weights()[i] == 0) {
        Arrays.fill(a, i * outputs, (i + 1) * outputs, 0);
        continue;
      }
      for (int k = 0; k < outputs; k++) {
        row[k] = a[i * outputs + k];
      }
      gain += dual.settle(row, shard.labels()[i], shard.weights()[i]);
      for (int k = 0; k < outputs; k++) {
        a[i * outputs + k] = row[k];
        byOutput[k][i] += sign * row[k];
        gain -= row[k] * shard.offset(i);
      }
    }
    return sign * gain;
  }

  private void sweep(Shard shard, MetricRows own, double[][] start, double[] a) {
    int outputs = start.length;
    MetricRows.Margins margins = own.new Margins(start);
    double[] free = new double[outputs];
    double[] next = new double[outputs];
    double[] weights = shard.weights().clone();
    Arrays.stream(layout.value().rowsAmong(hard, shard.id(), weights.length, outputs))
        .forEach(i -> weights[i] = 0);
    double[] labels = shard.labels();
    int[] runs = IntStream.range(0, (weights.length + RUN - 1) / RUN).toArray();
    Seeds.shuffle(runs, runs.length, new SplittableRandom(Seeds.mix(seed, shard.id(), 4)));
    int[] order = new int[weights.length];
    int count = 0;
    for (int run : runs) {
      for (int i = run * RUN; i < Math.min(weights.length, (run + 1) * RUN); i++) {
        order[count] = i;
        count +=
            weights[i] > 0 && !dual.isHeld(a[i * outputs], start[0][i], labels[i], weights[i])
                ? 1
                : 0;
      }
    }
    order = Arrays.copyOf(order, count);
    for (int pass = 0; pass < passes; pass++) {
      for (int i : order) {
        double stiffness = own.stiffnesses()[i];
        margins.read(i, free);
        for (int k = 0; k < outputs; k++) {
          free[k] -= stiffness * a[i * outputs + k];
        }
        dual.step(free, stiffness, labels[i], weights[i], next);
        margins.set(i, next, a);
      }
      // Going back the same way makes the map symmetric, which accelerates better.
      ArrayUtils.reverse(order);
    }
  }
}
