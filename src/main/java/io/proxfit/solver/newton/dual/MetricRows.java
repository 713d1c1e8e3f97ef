package io.proxfit.solver.newton.dual;

import io.proxfit.block.Rows;
import io.proxfit.local.Shard;
import java.util.Arrays;

/**
 * A shard's rows in a {@link DualMetric}, over its held features.
 *
 * @param centreProducts each row's product with the centre
 * @param stiffnesses how far each row's multipliers move its own margins
 */
record MetricRows(
    Rows rows, int width, double centreSquare, double[] centreProducts, double[] stiffnesses) {
  static MetricRows of(Shard shard, DualMetric metric) {
    int[] held = shard.heldFeatures();
    double[] scales = Arrays.stream(held).mapToDouble(j -> metric.scales()[j]).toArray();
    double[] centre = Arrays.stream(held).mapToDouble(j -> metric.centre()[j]).toArray();
    Rows rows = shard.overHeldFeatures(scales);
    double[] products = new double[rows.count()];
    double[] stiffnesses = new double[products.length];
    for (int i = 0; i < products.length; i++) {
      products[i] = rows.dot(i, centre, 0);
      double square = rows.squaredNorm(i) - 2 * products[i] + metric.centreSquare();
      stiffnesses[i] = Math.max(square, Math.max(metric.pull(), 1e-100));
    }
    return new MetricRows(rows, held.length, metric.centreSquare(), products, stiffnesses);
  }

  /** The margins of these rows as a sweep changes their multipliers. */
  final class Margins {
    private final double[][] start;

    /** The changes' image, by feature and then output; their sums; its products with the centre. */
    private final double[] image;

    private final double[] sums;
    private final double[] centrals;

    Margins(double[][] start) {
      this.start = start;
      image = new double[width * start.length];
      sums = new double[start.length];
      centrals = new double[start.length];
    }

    void read(int row, double[] out) {
      rows.dotEach(row, image, out);
      for (int k = 0; k < out.length; k++) {
        out[k] += start[k][row] - centrals[k] + sums[k] * (centreSquare - centreProducts[row]);
      }
    }

    /**
     * Gives a row the multipliers {@code next}, which it overwrites. {@code a} has those of all.
     */
    void set(int row, double[] next, double[] a) {
      boolean changed = false;
      for (int k = 0; k < next.length; k++) {
        double change = next[k] - a[row * next.length + k];
        a[row * next.length + k] = next[k];
        next[k] = change;
        sums[k] += change;
        centrals[k] += change * centreProducts[row];
        changed |= change != 0;
      }
      if (changed) {
        rows.addToEach(row, next, image);
      }
    }
  }
}
