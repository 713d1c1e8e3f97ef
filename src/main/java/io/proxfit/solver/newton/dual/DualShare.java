package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.local.Seeds;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A shard's subproblem in the dual, as in CoCoA (Jaggi et al., 2014). It takes exact steps on one
 * row's multipliers at a time, in random orders that are the same in every round, since {@link
 * Anderson} needs one map. With no passes it only brings the multipliers within their bounds.
 *
 * @param hard the rows, by their places among all, that are left to {@link HardRows}
 */
record DualShare(
    RowLoss loss,
    DualLoss dual,
    Shipment<DualLayout> layout,
    Shipment<DualMetric> metric,
    Shipment<double[]> model,
    Shipment<double[]> multipliers,
    int[] hard,
    int passes,
    long seed)
    implements Serializable {
  DualAnswer on(Shard shard) {
    double[][] margins = shard.margins(model);
    int outputs = margins.length;
    int rows = shard.weights().length;
    double[] given = layout.value().part(multipliers.value(), shard.id(), rows * outputs);
    double[] a = given.clone();
    double[] stiffnesses = new double[rows];
    if (passes > 0) {
      MetricRows own =
          shard.remember(metric.id(), MetricRows.class, () -> MetricRows.of(shard, metric.value()));
      sweep(shard, own, margins, a);
      stiffnesses = own.stiffnesses();
    }
    Settled settled = Settled.of(shard, dual, a);
    Derivatives derivatives = Derivatives.allocate(loss, outputs, rows);
    return settled.answer(
        shard,
        dual,
        given,
        stiffnesses,
        loss.differentiate(
            rows, margins, new double[][] {shard.labels()}, shard.weights(), derivatives),
        Arrays.stream(derivatives.curvatures()).mapToDouble(Dense::sum).sum());
  }

  private void sweep(Shard shard, MetricRows own, double[][] start, double[] a) {
    int outputs = start.length;
    MetricRows.Margins margins = own.new Margins(start);
    double[] free = new double[outputs];
    double[] next = new double[outputs];
    int[] order = IntStream.range(0, own.rows().count()).toArray();
    double[] weights = shard.weights().clone();
    Arrays.stream(layout.value().rowsAmong(hard, shard.id(), weights.length, outputs))
        .forEach(i -> weights[i] = 0);
    SplittableRandom random = new SplittableRandom(Seeds.mix(seed, shard.id(), 4));
    for (int pass = 0; pass < passes; pass++) {
      // Going back the same way makes a smooth map symmetric, which accelerates better.
      if (pass % 2 == 1 && !(dual instanceof DualLoss.Hinge)) {
        ArrayUtils.reverse(order);
      } else {
        Seeds.shuffle(order, order.length, random);
      }
      for (int i : order) {
        if (weights[i] > 0) {
          double stiffness = own.stiffnesses()[i];
          margins.read(i, free);
          for (int k = 0; k < outputs; k++) {
            free[k] -= stiffness * a[i * outputs + k];
          }
          dual.step(free, stiffness, shard.labels()[i], weights[i], next);
          margins.set(i, next, a);
        }
      }
    }
  }
}
