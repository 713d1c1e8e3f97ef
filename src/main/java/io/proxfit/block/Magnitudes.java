package io.proxfit.block;

import java.io.Serializable;

/**
 * How large each feature's nonzero cells are, in ways that a few extreme cells do not sway. The
 * features are those of the {@link Moments} beside it. Single precision is ample for a magnitude.
 *
 * @param fields for each feature: its count, the sum of its binary exponents, its least and its
 *     greatest value
 */
public record Magnitudes(float[] fields) implements Serializable {
  private static final int FIELDS = 4;

  static Magnitudes empty(int count) {
    return new Magnitudes(new float[FIELDS * count]);
  }

  void copyTo(int from, Magnitudes target, int place, int count) {
    System.arraycopy(fields, FIELDS * from, target.fields, FIELDS * place, FIELDS * count);
  }

  static Magnitudes of(Block block) {
    Columns columns = block.columns();
    float[] fields = new float[FIELDS * block.features().length];
    for (int c = 0; c < block.features().length; c++) {
      int count = 0;
      int exponents = 0;
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      int end = columns.start(c + 1);
      for (int e = columns.start(c); e < end; e++) {
        double x = columns.isDense() ? columns.cell(e) : columns.value(c, e);
        if (x != 0) {
          count++;
          exponents += Math.getExponent(x);
          low = x < low ? x : low;
          high = x > high ? x : high;
        }
      }
      fields[FIELDS * c] = count;
      fields[FIELDS * c + 1] = exponents;
      fields[FIELDS * c + 2] = (float) low;
      fields[FIELDS * c + 3] = (float) high;
    }
    return new Magnitudes(fields);
  }

  /** Both together. The lists are this one's features, the other's, and their union. */
  Magnitudes merge(Magnitudes other, int[] ids, int[] otherIds, int[] union) {
    Magnitudes merged = empty(union.length);
    merged.absorb(this, SortedSets.positions(ids, union));
    merged.absorb(other, SortedSets.positions(otherIds, union));
    return merged;
  }

  private void absorb(Magnitudes part, int[] places) {
    for (int p = 0; p < places.length; p++) {
      int at = FIELDS * places[p];
      boolean first = fields[at] == 0;
      fields[at] += part.fields[FIELDS * p];
      fields[at + 1] += part.fields[FIELDS * p + 1];
      fields[at + 2] = (float) (first ? part.low(p) : Math.min(fields[at + 2], part.low(p)));
      fields[at + 3] = (float) (first ? part.high(p) : Math.max(fields[at + 3], part.high(p)));
    }
  }

  /** The nonzero cells of the q-th feature. */
  public double count(int q) {
    return fields[FIELDS * q];
  }

  /** The geometric mean of their sizes, to within a factor of 3. */
  public double usual(int q) {
    return Math.scalb(1.0, (int) Math.round(fields[FIELDS * q + 1] / count(q)));
  }

  public double low(int q) {
    return fields[FIELDS * q + 2];
  }

  public double high(int q) {
    return fields[FIELDS * q + 3];
  }
}
