package io.proxfit.solver.newton.dual;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Rows;
import io.proxfit.local.RowTable;
import io.proxfit.local.Seeds;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.sparse.FeatureSum;
import io.proxfit.sparse.FeatureValues;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A shard's subproblem in the dual, as in CoCoA (Jaggi et al., 2014). It takes exact steps on one
 * multiplier at a time, in random orders that are the same in every round, since {@link Anderson}
 * needs one map. With no passes it only brings the multipliers within their bounds.
 */
record DualShare(
    Shipment<DualLayout> layout,
    Shipment<double[]> model,
    Shipment<double[]> multipliers,
    int passes)
    implements Serializable {

  /**
   * A shard in the layout's metric.
   *
   * @param centreProducts each row's product with the means
   */
  private record Prepared(
      RowTable table, double[] scales, double[] centreProducts, double[] curvatures) {
    static Prepared of(Shard shard, DualLayout layout) {
      int[] held = shard.heldFeatures();
      double[] scales = Arrays.stream(held).mapToDouble(j -> layout.scales()[j]).toArray();
      double[] centre =
          Arrays.stream(held).mapToDouble(j -> layout.scales()[j] * layout.means()[j]).toArray();
      RowTable table = shard.overHeldFeatures(scales);
      double[] products = new double[table.count()];
      double[] curvatures = new double[products.length];
      for (int i = 0; i < products.length; i++) {
        products[i] = table.rows().dot(i, centre, 0);
        double square = table.rows().squaredNorm(i) - 2 * products[i] + layout.centreSquare();
        curvatures[i] = Math.max(square, Math.max(layout.pull(), Double.MIN_NORMAL));
      }
      return new Prepared(table, scales, products, curvatures);
    }
  }

  DualAnswer on(Shard shard) {
    Prepared own =
        shard.remember(layout.id(), Prepared.class, () -> Prepared.of(shard, layout.value()));
    RowTable table = own.table;
    double[] y = table.labels()[0];
    double[] margins = shard.margins(model)[0];
    double[] given = layout.value().part(multipliers.value(), shard.id(), table.count());
    double[] a = ascend(own, margins, given, new SplittableRandom(Seeds.mix(0, shard.id(), 4)));
    double[] image = new double[own.scales.length];
    double[] residuals = new double[a.length];
    double loss = 0;
    double gain = 0;
    double move = 0;
    for (int i = 0; i < a.length; i++) {
      a[i] = bounded(a[i], y[i], table.weights()[i]);
      residuals[i] = (a[i] - given[i]) * Math.sqrt(own.curvatures[i]);
      move = Math.max(move, Math.abs(a[i] - given[i]) * own.curvatures[i]);
      loss += table.weights()[i] > 0 ? table.weights()[i] * Math.max(0, 1 - y[i] * margins[i]) : 0;
      if (a[i] != 0) {
        gain += a[i] * (y[i] - table.offsets()[i]);
        table.rows().addTo(i, a[i], image, 0);
      }
    }
    Arrays.setAll(image, q -> image[q] / own.scales[q]);
    return new DualAnswer(
        loss,
        FeatureSum.of(new FeatureValues(shard.heldFeatures(), 1, image)),
        gain,
        Dense.sum(a),
        move,
        new HashMap<>(Map.of(shard.id(), a)),
        new HashMap<>(Map.of(shard.id(), residuals)));
  }

  private double[] ascend(Prepared own, double[] margins, double[] given, SplittableRandom random) {
    Rows rows = own.table.rows();
    double[] y = own.table.labels()[0];
    double[] weights = own.table.weights();
    double centreSquare = layout.value().centreSquare();
    double[] a = given.clone();
    int[] order = IntStream.range(0, a.length).toArray();
    // The changes' image, their sum, and the image's product with the means.
    double[] image = new double[own.scales.length];
    double sum = 0;
    double central = 0;
    for (int pass = 0; pass < passes; pass++) {
      Seeds.shuffle(order, order.length, random);
      for (int i : order) {
        double moved =
            rows.dot(i, image, 0) - central + sum * (centreSquare - own.centreProducts[i]);
        double next =
            bounded(a[i] + (y[i] - margins[i] - moved) / own.curvatures[i], y[i], weights[i]);
        if (next != a[i]) {
          rows.addTo(i, next - a[i], image, 0);
          sum += next - a[i];
          central += (next - a[i]) * own.centreProducts[i];
          a[i] = next;
        }
      }
    }
    return a;
  }

  /** A multiplier has its label's sign, and at most its row's weight. */
  private static double bounded(double multiplier, double label, double weight) {
    double size = label * multiplier;
    return label * (size > weight ? weight : size > 0 ? size : 0);
  }
}
