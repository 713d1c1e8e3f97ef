package io.proxfit.block;

import java.io.Serializable;

/**
 * What one pass tells of a data set. Its size follows the features that occur, not their ids.
 *
 * @param width the length of the feature vectors
 * @param labels the moments of each target, and last of the offset
 * @param smallestPositiveLabel ∞ if no label is positive
 * @param largestLabel the greatest absolute value of any label
 */
public record Summary(
    long rows,
    long entries,
    int width,
    double weight,
    double squaredWeight,
    double smallestWeight,
    FeatureSummary byFeature,
    Moments labels,
    LabelWeights classes,
    RowSample sample,
    double smallestLabel,
    double smallestPositiveLabel,
    double largestLabel)
    implements Serializable {

  /** The most classes that a model may have. */
  public static final int MAX_CLASSES = 10_000;

  /** A feature that varies by less than this part of its mean, some dozens of ulps, is constant. */
  private static final double ROUNDING = 1e-14;

  /** Summarises one block. */
  public static Summary of(Block block) {
    double weight = 0;
    double squaredWeight = 0;
    double smallestWeight = Double.POSITIVE_INFINITY;
    double smallestLabel = Double.POSITIVE_INFINITY;
    double smallestPositive = Double.POSITIVE_INFINITY;
    double largestLabel = 0;
    for (int i = 0; i < block.rows(); i++) {
      weight += block.weight(i);
      squaredWeight += block.weight(i) * block.weight(i);
      smallestWeight = Math.min(smallestWeight, block.weight(i));
      for (double[] target : block.labels()) {
        smallestLabel = Math.min(smallestLabel, target[i]);
        smallestPositive = target[i] > 0 ? Math.min(smallestPositive, target[i]) : smallestPositive;
        largestLabel = Math.max(largestLabel, Math.abs(target[i]));
      }
    }
    return new Summary(
        block.rows(),
        block.columns().start(block.features().length),
        block.width(),
        weight,
        squaredWeight,
        smallestWeight,
        FeatureSummary.of(block),
        Moments.ofLabels(block),
        LabelWeights.of(block),
        RowSample.of(block),
        smallestLabel,
        smallestPositive,
        largestLabel);
  }

  public Moments features() {
    return byFeature.moments();
  }

  /** Those of the features. */
  public Magnitudes magnitudes() {
    return byFeature.magnitudes();
  }

  /** The same rows, with these features in place of its own. */
  public Summary with(FeatureSummary others) {
    return new Summary(
        rows,
        entries,
        width,
        weight,
        squaredWeight,
        smallestWeight,
        others,
        labels,
        classes,
        sample,
        smallestLabel,
        smallestPositiveLabel,
        largestLabel);
  }

  /** The summary of both data sets together. */
  public Summary merge(Summary other) {

    return new Summary(
        rows + other.rows,
        entries + other.entries,
        Math.max(width, other.width),
        weight + other.weight,
        squaredWeight + other.squaredWeight,
        Math.min(smallestWeight, other.smallestWeight),
        byFeature.merge(other.byFeature),
        labels.merge(other.labels),
        classes.merge(other.classes),
        sample.merge(other.sample),
        Math.min(smallestLabel, other.smallestLabel),
        Math.min(smallestPositiveLabel, other.smallestPositiveLabel),
        Math.max(largestLabel, other.largestLabel));
  }

  /**
   * The sample standard deviation of the q-th feature that occurs, weighted as MLlib does. It is 0
   * for a feature that varies only by rounding.
   */
  public double deviation(int q) {
    double deviation = freedom() > 0 ? Math.sqrt(features().variance(q, weight) / freedom()) : 0;
    return deviation <= ROUNDING * Math.abs(features().mean(q, weight)) ? 0 : deviation;
  }

  /** A population variance over the matching sample variance: (n − 1)/n for n equal weights. */
  public double freedom() {
    return 1 - squaredWeight / (weight * weight);
  }

  /** The population standard deviation of a target. */
  public double labelDeviation(int target) {
    return Math.sqrt(labels.variance(target, weight));
  }

  /** About its size as a message. */
  public long bytes() {
    return (long) FeatureSummary.BYTES_EACH * byFeature.count()
        + 16L * classes.count()
        + 40L * sample.rows().size()
        + 2000;
  }

  /** The distinct values of the first target, ascending. */
  public double[] labelValues() {
    return classes.values().clone();
  }

  /** The number of label columns. */
  public int targets() {
    return labels.ids().length - 1;
  }
}
