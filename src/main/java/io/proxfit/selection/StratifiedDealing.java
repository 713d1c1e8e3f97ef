package io.proxfit.selection;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.Block;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Fold;
import io.proxfit.local.Seeds;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Deals each stratum's rows to the folds in turn, across all blocks and in a random order within
 * each. So folds differ by at most one row, in all and in every stratum. The strata are the
 * classes, or for quantities the zeros and the rest.
 *
 * @param classes ascending; none for quantities
 * @param starts for each block, the fold that gets its first row of each stratum
 */
record StratifiedDealing(int count, long seed, double[] classes, Map<Long, int[]> starts)
    implements Fold.Dealing {
  /** One job, which counts each block's strata. */
  static StratifiedDealing of(TrainingSet data, double[] classes, int count, long seed) {
    double[] sorted = Arrays.stream(classes).sorted().toArray();
    int strata = Math.max(2, sorted.length);
    TreeMap<Long, int[]> starts =
        data.now(
            "counting classes",
            block -> {
              int[] sizes = new int[strata];
              Arrays.stream(block.labels()[0]).forEach(label -> sizes[stratum(sorted, label)]++);
              return new TreeMap<>(Map.of(block.id(), sizes));
            },
            (a, b) -> {
              a.putAll(b);
              return a;
            },
            100L * Integer.BYTES * strata);
    int next = 0;
    for (int stratum = 0; stratum < strata; stratum++) {
      for (int[] sizes : starts.values()) {
        int size = sizes[stratum];
        sizes[stratum] = next;
        next = (next + size) % count;
      }
    }
    return new StratifiedDealing(count, seed, sorted, starts);
  }

  private static int stratum(double[] classes, double label) {
    return classes.length == 0 ? (label == 0 ? 0 : 1) : Arrays.binarySearch(classes, label + 0.0);
  }

  @Override
  public int[] folds(Block block) {
    int[] next = requireNonNull(starts.get(block.id())).clone();
    int[] order = IntStream.range(0, block.rows()).toArray();
    Seeds.shuffle(order, order.length, new SplittableRandom(Seeds.mix(seed, block.id(), 0)));
    int[] folds = new int[order.length];
    for (int row : order) {
      folds[row] = next[stratum(classes, block.labels()[0][row])]++ % count;
    }
    return folds;
  }
}
