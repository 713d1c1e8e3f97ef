package io.proxfit.report.term;

import io.proxfit.block.SortedSets;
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
public record Effect(int feature, int output, double coefficient, double deviation) {
  /** What a standard deviation more of the feature adds to the margin. */
  public double perDeviation() {
    return coefficient * deviation;
  }

  public double size() {
    return Math.abs(perDeviation());
  }

  /** The same feature's in another model. */
  public Effect in(LinearModel model) {
    return new Effect(feature, output, model.coefficient(output, feature), deviation);
  }

  /** At most this many of the nonzero coefficients, from the largest effect down. */
  public static List<Effect> largest(LinearModel model, Summary summary, int count) {
    return largest(model, summary, count, 0, model.width());
  }

  /** The same among the features from one up to another. */
  static List<Effect> largest(LinearModel model, Summary summary, int count, int from, int to) {
    Comparator<Effect> bySize = Comparator.comparingDouble(Effect::size);
    PriorityQueue<Effect> largest = new PriorityQueue<>(bySize);
    for (int q = SortedSets.rank(model.features(), from),
            end = SortedSets.rank(model.features(), to);
        q < end;
        q++) {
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
