package io.proxfit.solver.newton.dual;

import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.objective.Design;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * What stays the same in all dual rounds: where each shard's multipliers lie, and what the shards
 * have in common.
 *
 * <p>The h shards that hold a feature all move it at once. Counting its curvature h times would be
 * safe without acceleration. With it, √h takes a third fewer rounds.
 *
 * @param count the number of all multipliers
 * @param copies √h for each feature
 * @param means the features' weighted means, or zeros without an intercept
 * @param squares their weighted mean squares about those
 */
record DualLayout(
    Map<Long, Stretch> stretches, int count, double[] copies, double[] means, double[] squares)
    implements Serializable {

  /** A shard's part of an array over all multipliers. */
  record Stretch(int from, int count) implements Serializable {}

  /**
   * Three layers: the holders, and the weighted sums of the cells and of their squares. The scalar
   * is the sum of the weights. A row's weight is how far its multiplier can go to move its margin
   * by 1, so an extreme row does not drag the centre away.
   */
  private record Census(Sum sums, TreeMap<Long, Integer> rows) implements Serializable {
    static Census of(Shard shard, double[] stiffnesses) {
      double[] weights = shard.squaredNorms(stiffnesses);
      Arrays.setAll(weights, i -> Math.min(shard.weights()[i], 1 / weights[i]));
      return new Census(shard.census(weights), new TreeMap<>(Map.of(shard.id(), weights.length)));
    }

    Census plus(Census other) {
      rows.putAll(other.rows);
      return new Census(sums.plus(other.sums), rows);
    }
  }

  /** Has the next job work it out, for features that are held back by these stiffnesses. */
  static void ask(Design design, double[] stiffnesses, Consumer<DualLayout> receiver) {
    Shipment<double[]> shipped = design.ship(stiffnesses);
    design.later(
        shard -> Census.of(shard, shipped.value()),
        Census::plus,
        3L * design.features(),
        census -> {
          shipped.close();
          receiver.accept(of(design, census));
        });
  }

  private static DualLayout of(Design design, Census census) {
    Map<Long, Stretch> stretches = new HashMap<>();
    int count = 0;
    for (Map.Entry<Long, Integer> shard : census.rows.entrySet()) {
      stretches.put(shard.getKey(), new Stretch(count, shard.getValue() * design.outputs()));
      count += shard.getValue() * design.outputs();
    }
    int p = design.features();
    double[] layers = census.sums.values();
    double weight = census.sums.scalars()[0];
    DualLayout layout =
        new DualLayout(stretches, count, new double[p], new double[p], new double[p]);
    for (int j = 0; j < p; j++) {
      double mean = design.intercept() ? layers[p + j] / weight : 0;
      layout.copies[j] = Math.sqrt(Math.max(1, layers[j]));
      layout.means[j] = mean;
      layout.squares[j] = Math.max(0, layers[2 * p + j] / weight - mean * mean);
    }
    return layout;
  }

  /** A copy of a shard's part. A shard that was computed again may have none, and gets zeros. */
  double[] part(double[] all, long shard, int length) {
    Stretch stretch = stretches.get(shard);
    return stretch == null || stretch.count != length
        ? new double[length]
        : Arrays.copyOfRange(all, stretch.from, stretch.from + length);
  }

  /** Writes the shards' parts to the start of two arrays. */
  void join(DualAnswer answer, double[] multipliers, float[] residuals) {
    answer
        .shards()
        .forEach(
            (shard, part) -> {
              Stretch stretch = stretches.get(shard);
              if (stretch != null && stretch.count == part.count()) {
                part.copyTo(multipliers, residuals, stretch.from);
              }
            });
  }

  /** Those of some ascending places among all rows that are a shard's, as its own row numbers. */
  int[] rowsAmong(int[] places, long shard, int rows, int outputs) {
    Stretch stretch = stretches.get(shard);
    return stretch == null || stretch.count != rows * outputs
        ? new int[0]
        : Arrays.stream(places)
            .map(place -> place - stretch.from / outputs)
            .filter(i -> i >= 0 && i < rows)
            .toArray();
  }
}
