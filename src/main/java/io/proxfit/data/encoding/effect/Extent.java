package io.proxfit.data.encoding.effect;

import java.io.Serializable;
import java.util.Arrays;

/** The range of a spline's values, and the first distinct ones. */
public final class Extent implements Serializable {
  /** The most B-splines of a term, and so the most distinct values that matter. */
  public static final int MOST = 500;

  private static final long serialVersionUID = 1L;

  private final double[] distinct = new double[MOST];
  private int count;
  private double least = Double.POSITIVE_INFINITY;
  private double greatest = Double.NEGATIVE_INFINITY;

  public void add(double value) {
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
    int place = count == MOST ? -1 : -1 - Arrays.binarySearch(distinct, 0, count, value + 0.0);
    if (place >= 0) {
      System.arraycopy(distinct, place, distinct, place + 1, count++ - place);
      distinct[place] = value + 0.0;
    }
  }

  public Extent plus(Extent other) {
    Arrays.stream(other.distinct, 0, other.count).forEach(this::add);
    least = Math.min(least, other.least);
    greatest = Math.max(greatest, other.greatest);
    return this;
  }

  /** Up to {@link #MOST}. */
  public int distinct() {
    return count;
  }

  public double least() {
    return least;
  }

  public double greatest() {
    return greatest;
  }
}
