package io.proxfit.solver.newton.dual;

import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.sparse.FeatureSum;
import io.proxfit.sparse.FeatureValues;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * What stays the same in all dual rounds: where each shard's multipliers lie, and the metric of the
 * shards' subproblems.
 *
 * <p>The h shards that hold a feature all move it at once. Counting its curvature h times would be
 * safe without acceleration. With it, √h takes a third fewer rounds.
 *
 * @param scales for each feature, the root of √h over its strength of L2
 * @param means the features' weighted means, or zeros without an intercept
 * @param pull the augmented Lagrangian's ρ, which ties the multipliers' sum to 0; 0 if it is free
 * @param centreSquare the squared length of the scaled means, plus ρ as a feature of every shard
 */
record DualLayout(
    Map<Long, Stretch> stretches,
    int rows,
    double[] scales,
    double[] means,
    double pull,
    double centreSquare)
    implements Serializable {
  /** The multipliers' sum is curved this many times as much as one multiplier. */
  private static final double STIFFNESS = 10;

  /** A shard's part of an array over all rows. */
  record Stretch(int from, int count) implements Serializable {}

  /**
   * Two layers: the holders, and the weighted sum of the rows. After them come the sums of the
   * weights and of the weighted squared lengths. A row's weight is how far its multiplier can go to
   * move its margin by 1, so an extreme row does not drag the centre away.
   */
  private record Census(FeatureSum sums, TreeMap<Long, Integer> rows) implements Serializable {
    static Census of(Shard shard, ElasticNet net) {
      int[] held = shard.heldFeatures();
      double[] scales = Arrays.stream(held).mapToDouble(j -> 1 / Math.sqrt(net.l2(j))).toArray();
      RowTable table = shard.overHeldFeatures(scales);
      double[] sums = new double[2 * held.length + 2];
      Arrays.fill(sums, 0, held.length, 1);
      for (int i = 0; i < table.count(); i++) {
        double square = table.rows().squaredNorm(i);
        double weight = Math.min(table.weights()[i], 1 / square);
        table.rows().addTo(i, weight, sums, held.length);
        sums[2 * held.length] += weight;
        sums[2 * held.length + 1] += weight * square;
      }
      return new Census(
          FeatureSum.of(new FeatureValues(held, 2, sums)),
          new TreeMap<>(Map.of(shard.id(), table.count())));
    }

    Census plus(Census other) {
      rows.putAll(other.rows);
      return new Census(sums.plus(other.sums), rows);
    }
  }

  /** One job. */
  static DualLayout of(Objective objective) {
    Design design = objective.design();
    ElasticNet net = objective.regularizer().net();
    Census census;
    try (Shipment<ElasticNet> penalty =
        design.ship(net, net.isUniform() ? 0 : 8L * design.size())) {
      census =
          design.reduce(
              "centring rows",
              shard -> Census.of(shard, penalty.value()),
              Census::plus,
              2L * design.size());
    }
    Map<Long, Stretch> stretches = new HashMap<>();
    int rows = 0;
    for (Map.Entry<Long, Integer> shard : census.rows.entrySet()) {
      stretches.put(shard.getKey(), new Stretch(rows, shard.getValue()));
      rows += shard.getValue();
    }
    FeatureValues total = census.sums.total();
    double[] holders = total.spread(0, design.size());
    double[] means = total.spread(1, design.size());
    double weight = total.values()[2 * total.features().length];
    double rowSquare = total.values()[2 * total.features().length + 1] / weight;
    double[] scales = new double[means.length];
    double centreSquare = 0;
    for (int j = 0; j < scales.length; j++) {
      double copies = Math.sqrt(Math.max(1, holders[j]));
      double mean = design.intercept() ? means[j] / weight : 0;
      scales[j] = Math.sqrt(copies / net.l2(j));
      means[j] = mean * Math.sqrt(net.l2(j));
      rowSquare -= mean * mean;
      centreSquare += copies * mean * mean;
    }
    double pull = design.intercept() ? STIFFNESS * Math.max(0, rowSquare) / rows : 0;
    return new DualLayout(
        stretches, rows, scales, means, pull, centreSquare + Math.sqrt(stretches.size()) * pull);
  }

  /** A copy of a shard's part. A shard that was computed again may have none, and gets zeros. */
  double[] part(double[] all, long shard, int count) {
    Stretch stretch = stretches.get(shard);
    return stretch == null || stretch.count != count
        ? new double[count]
        : Arrays.copyOfRange(all, stretch.from, stretch.from + count);
  }

  /** The shards' parts as one array, with room for some numbers more. */
  double[] joined(Map<Long, double[]> parts, int more) {
    double[] all = new double[rows + more];
    parts.forEach(
        (shard, part) -> {
          Stretch stretch = stretches.get(shard);
          if (stretch != null && stretch.count == part.length) {
            System.arraycopy(part, 0, all, stretch.from, part.length);
          }
        });
    return all;
  }
}
