package io.proxfit.report;

import io.proxfit.block.Summary;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * A coefficient, and its feature's standard deviation.
 *
 * @param feature its number in the input
 */
record Effect(int feature, int output, double coefficient, double deviation) {
  /** What a standard deviation more of the feature adds to the margin. */
  double perDeviation() {
    return coefficient * deviation;
  }

  double size() {
    return Math.abs(perDeviation());
  }

  /** The same feature's in another model. */
  Effect in(LinearModel model) {
    return new Effect(feature, output, model.coefficient(output, feature), deviation);
  }

  /** At most this many of the nonzero coefficients, from the largest effect down. */
  static List<Effect> largest(LinearModel model, Summary summary, int count) {
    Comparator<Effect> bySize = Comparator.comparingDouble(Effect::size);
    PriorityQueue<Effect> largest = new PriorityQueue<>(bySize);
    for (int q = 0; q < model.features().length; q++) {
      int feature = model.features()[q];
      for (int k = 0; k < model.outputs(); k++) {
        if (model.values()[k][q] != 0) {
          int place = Arrays.binarySearch(summary.features().ids(), feature);
          largest.add(
              new Effect(
                  feature, k, model.values()[k][q], place < 0 ? 0 : summary.deviation(place)));
          if (largest.size() > count) {
            largest.remove();
          }
        }
      }
    }
    return largest.stream().sorted(bySize.reversed()).toList();
  }
}
