package io.proxfit.model;

import io.proxfit.loss.Family;
import io.proxfit.loss.row.RowLoss;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One input row under a model.
 *
 * @param margins one for each output; none for a bad row that was skipped, or one whose group has
 *     no model
 * @param labels the row's quantities, or the index of its class, or its share of positive trials;
 *     none if labels were not read
 * @param offset the part of the margin that comes from the offset and the exposure
 * @param extras see {@link Extras}
 */
public record ScoredRow(
    double[] margins,
    double[] labels,
    double weight,
    double offset,
    double exposure,
    List<String> kept,
    double[] extras) {
  /** The index of the most likely class. */
  public int predictedClass(RowLoss loss) {
    if (margins.length == 1) {
      Family family = loss.family();
      return margins[0] > (family == null ? 0 : family.constantMargin(0)) ? 1 : 0;
    }
    int best = 0;
    for (int k = 1; k < margins.length; k++) {
      best = margins[k] > margins[best] ? k : best;
    }
    return best;
  }

  /** The logarithm of each class's probability under a loss that has them. */
  public double[] logProbabilities(RowLoss loss) {
    Family family = loss.family();
    if (family != null) {
      return new double[] {-family.value(margins[0], -1), -family.value(margins[0], 1)};
    }
    double[] scores = margins.length == 1 ? new double[] {0, margins[0]} : margins;
    int best = predictedClass(loss);
    double rest =
        IntStream.range(0, scores.length)
            .filter(k -> k != best)
            .mapToDouble(k -> Math.exp(scores[k] - scores[best]))
            .sum();
    return Arrays.stream(scores).map(score -> score - scores[best] - Math.log1p(rest)).toArray();
  }

  /** The quantity that an output predicts. */
  public double mean(RowLoss loss, int output) {
    Family family = loss.family();
    return family == null ? margins[output] : family.mean(margins[output]);
  }
}
