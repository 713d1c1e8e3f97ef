package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Rows;
import io.proxfit.local.Seeds;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A shard's subproblem in the dual, as in CoCoA (Jaggi et al., 2014). It takes exact steps on one
 * row's multipliers at a time, in random orders that are the same in every round, since {@link
 * Anderson} needs one map. With no passes it only brings the multipliers within their bounds.
 */
record DualShare(
    RowLoss loss,
    DualLoss dual,
    Shipment<DualLayout> layout,
    Shipment<DualMetric> metric,
    Shipment<double[]> model,
    Shipment<double[]> multipliers,
    int passes,
    long seed)
    implements Serializable {

  /**
   * A shard's rows in the metric, over its held features.
   *
   * @param centreProducts each row's product with the centre
   */
  private record Prepared(
      Rows rows, double centreSquare, double[] centreProducts, double[] stiffnesses) {}

  DualAnswer on(Shard shard) {
    double[][] margins = shard.margins(model);
    int outputs = margins.length;
    int rows = shard.weights().length;
    double[] given = layout.value().part(multipliers.value(), shard.id(), rows * outputs);
    double[] a = given.clone();
    double[] stiffnesses = new double[rows];
    if (passes > 0) {
      Prepared own = shard.remember(metric.id(), Prepared.class, () -> prepare(shard));
      new Sweep(shard, own, margins).run(a);
      stiffnesses = own.stiffnesses;
    }
    double[][] byOutput = new double[outputs][rows];
    double[] residuals = new double[a.length];
    double[] row = new double[outputs];
    double gain = 0;
    double move = 0;
    for (int i = 0; i < rows; i++) {
      double weight = shard.weights()[i];
      if (weight == 0) {
        Arrays.fill(a, i * outputs, (i + 1) * outputs, 0);
        continue;
      }
      System.arraycopy(a, i * outputs, row, 0, outputs);
      gain += dual.settle(row, shard.labels()[i], weight);
      for (int k = 0, e = i * outputs; k < outputs; k++, e++) {
        a[e] = row[k];
        byOutput[k][i] = row[k];
        gain -= row[k] * shard.offset(i);
        double change = row[k] - given[e];
        residuals[e] = change * Math.sqrt(stiffnesses[i] + dual.curvature(row[k], weight));
        move = Math.max(move, Math.abs(change) * stiffnesses[i]);
      }
    }
    Derivatives derivatives = Derivatives.allocate(loss, outputs, rows);
    return new DualAnswer(
        loss.differentiate(
            rows, margins, new double[][] {shard.labels()}, shard.weights(), derivatives),
        Arrays.stream(derivatives.curvatures()).mapToDouble(Dense::sum).sum(),
        shard.products(byOutput),
        gain,
        move,
        new HashMap<>(Map.of(shard.id(), a)),
        new HashMap<>(Map.of(shard.id(), residuals)));
  }

  private Prepared prepare(Shard shard) {
    DualMetric shared = metric.value();
    int[] held = shard.heldFeatures();
    double[] scales = Arrays.stream(held).mapToDouble(j -> shared.scales()[j]).toArray();
    double[] centre = Arrays.stream(held).mapToDouble(j -> shared.centre()[j]).toArray();
    Rows rows = shard.overHeldFeatures(scales);
    double[] products = new double[rows.count()];
    double[] stiffnesses = new double[products.length];
    for (int i = 0; i < products.length; i++) {
      products[i] = rows.dot(i, centre, 0);
      double square = rows.squaredNorm(i) - 2 * products[i] + shared.centreSquare();
      stiffnesses[i] = Math.max(square, Math.max(shared.pull(), 1e-100));
    }
    return new Prepared(rows, shared.centreSquare(), products, stiffnesses);
  }

  /** The passes over a shard's rows. */
  private final class Sweep {
    private final Shard shard;
    private final Prepared own;
    private final double[][] margins;
    private final int outputs;

    /** The changes' image, by feature and then output; their sums; its products with the centre. */
    private final double[] image;

    private final double[] sums;
    private final double[] centrals;
    private final double[] free;
    private final double[] next;

    Sweep(Shard shard, Prepared own, double[][] margins) {
      this.shard = shard;
      this.own = own;
      this.margins = margins;
      outputs = margins.length;
      image = new double[shard.heldFeatures().length * outputs];
      sums = new double[outputs];
      centrals = new double[outputs];
      free = new double[outputs];
      next = new double[outputs];
    }

    void run(double[] a) {
      SplittableRandom random = new SplittableRandom(Seeds.mix(seed, shard.id(), 4));
      int[] order = IntStream.range(0, own.rows.count()).toArray();
      for (int pass = 0; pass < passes; pass++) {
        // Going back the same way makes a smooth map symmetric, which accelerates better.
        if (pass % 2 == 1 && !(dual instanceof DualLoss.Hinge)) {
          ArrayUtils.reverse(order);
        } else {
          Seeds.shuffle(order, order.length, random);
        }
        for (int i : order) {
          if (shard.weights()[i] > 0) {
            visit(i, a);
          }
        }
      }
    }

    private void visit(int i, double[] a) {
      own.rows.dotEach(i, image, free);
      double product = own.centreProducts[i];
      for (int k = 0; k < outputs; k++) {
        free[k] +=
            margins[k][i]
                - centrals[k]
                + sums[k] * (own.centreSquare - product)
                - own.stiffnesses[i] * a[i * outputs + k];
      }
      dual.step(free, own.stiffnesses[i], shard.labels()[i], shard.weights()[i], next);
      boolean changed = false;
      for (int k = 0; k < outputs; k++) {
        double change = next[k] - a[i * outputs + k];
        a[i * outputs + k] = next[k];
        next[k] = change;
        sums[k] += change;
        centrals[k] += change * product;
        changed |= change != 0;
      }
      if (changed) {
        own.rows.addToEach(i, next, image);
      }
    }
  }
}
