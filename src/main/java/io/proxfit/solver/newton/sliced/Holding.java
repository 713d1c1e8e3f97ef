package io.proxfit.solver.newton.sliced;

import io.proxfit.block.Block;
import io.proxfit.block.SortedSets;
import io.proxfit.cluster.FeatureRanges;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.IntFunction;
import org.apache.commons.collections4.IteratorUtils;
import org.jspecify.annotations.Nullable;

/**
 * The features that a partition holds, whatever blocks its rows fall into. Only those travel to it
 * and from it.
 *
 * @param starts where each slice's features begin, and then where the last ends
 */
record Holding(int[] features, int[] starts) implements Serializable {

  static Holding of(Iterator<Block> blocks, int[] cuts) {
    int[] features = new int[0];
    while (blocks.hasNext()) {
      features = SortedSets.union(features, blocks.next().features());
    }
    return new Holding(features, FeatureRanges.starts(cuts, features));
  }

  int[] featuresOf(int slice) {
    return Arrays.copyOfRange(features, starts[slice], starts[slice + 1]);
  }

  /** The model in the slices' parcels, whose centred features have this intercept. */
  double[] model(Iterator<double[]> parcels, double level) {
    double[] model = new double[features.length + 1];
    model[features.length] = level;
    for (int slice = 0; slice + 1 < starts.length; slice++) {
      double[] parcel = parcels.next();
      System.arraycopy(parcel, 0, model, starts[slice], parcel.length - 1);
      model[features.length] -= parcel[parcel.length - 1];
    }
    return model;
  }

  /** The blocks, seen in these features and the input's units. */
  Iterator<Shard> shards(Iterator<Block> blocks, Shipment<CoordinateFrame> rows) {
    return IteratorUtils.transformedIterator(
        blocks, block -> Shard.of(block, rows.id(), () -> frame(rows.value())));
  }

  private CoordinateFrame frame(CoordinateFrame rows) {
    double[] ones = new double[features.length];
    Arrays.fill(ones, 1);
    return rows.over(features, ones);
  }

  /** For each slice, its features' layers of the statistics, and last the {@link Slopes#totals}. */
  IntFunction<double[]> answer(@Nullable Sum statistics, int layers, boolean intercept) {
    if (statistics == null) {
      return slice -> new double[Slopes.TOTALS];
    }
    double[] values = statistics.values();
    double[] totals = Slopes.totals(statistics, intercept);
    return slice -> {
      int count = starts[slice + 1] - starts[slice];
      double[] parcel = new double[layers * count + totals.length];
      for (int layer = 0; layer < layers; layer++) {
        System.arraycopy(
            values, layer * features.length + starts[slice], parcel, layer * count, count);
      }
      System.arraycopy(totals, 0, parcel, layers * count, totals.length);
      return parcel;
    };
  }
}
