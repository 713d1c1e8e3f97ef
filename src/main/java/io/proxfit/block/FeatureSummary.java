package io.proxfit.block;

import java.io.Serializable;
import java.util.Iterator;

/** The part of a {@link Summary} that grows with the features, for all of them or for a range. */
public record FeatureSummary(Moments moments, Magnitudes magnitudes) implements Serializable {
  public static final FeatureSummary EMPTY = allocate(0);

  /** A feature has an id, three moments and four magnitudes. */
  public static final int BYTES_EACH = 44;

  /** Room for this many features, to be filled by {@link #copyTo}. */
  public static FeatureSummary allocate(int count) {
    return new FeatureSummary(Moments.empty(new int[count]), Magnitudes.empty(count));
  }

  static FeatureSummary of(Block block) {
    return new FeatureSummary(Moments.ofFeatures(block), Magnitudes.of(block));
  }

  /** That of the rows of some blocks. */
  public static FeatureSummary of(Iterator<Block> blocks) {
    FeatureSummary total = EMPTY;
    while (blocks.hasNext()) {
      total = total.merge(of(blocks.next()));
    }
    return total;
  }

  public int count() {
    return moments.ids().length;
  }

  /** That of the rows of both. */
  public FeatureSummary merge(FeatureSummary other) {
    if (count() == 0 || other.count() == 0) {
      return count() == 0 ? other : this;
    }
    Moments both = moments.merge(other.moments);
    return new FeatureSummary(
        both, magnitudes.merge(other.magnitudes, moments.ids(), other.moments.ids(), both.ids()));
  }

  /** The features at the places from {@code from} up to {@code to}. */
  public FeatureSummary part(int from, int to) {
    FeatureSummary part = allocate(to - from);
    copyTo(from, part, 0, to - from);
    return part;
  }

  /** Copies a run of features, as {@link System#arraycopy} would. */
  public void copyTo(int from, FeatureSummary target, int place, int count) {
    moments.copyTo(from, target.moments, place, count);
    magnitudes.copyTo(from, target.magnitudes, place, count);
  }
}
