package io.proxfit.solver.newton.method;

import java.util.ArrayList;
import java.util.List;

/** What each round gained or moved, from which Aitken's extrapolation tells what is left. */
public final class Series {
  /** A window is this part of the rounds so far, which evens out single ones. */
  private static final int WINDOWS = 5;

  /** Terms that do not fall are taken to go on for this many windows. */
  private static final double LONGEST = 10;

  private final List<Double> terms = new ArrayList<>();

  public void add(double term) {
    terms.add(term);
  }

  public void clear() {
    terms.clear();
  }

  public int size() {
    return terms.size();
  }

  private int window() {
    return Math.max(terms.size() < 4 ? 1 : 2, terms.size() / WINDOWS);
  }

  /** The sum over the latest window; ∞ before the first term. */
  public double latest() {
    return sumBefore(terms.size());
  }

  /** That sum over the one of the window before; ∞ if there is none. */
  public double rate() {
    return terms.size() < 2
        ? Double.POSITIVE_INFINITY
        : latest() / sumBefore(terms.size() - window());
  }

  /** The sum of all terms to come, if they go on falling at the same rate. */
  public double remainder() {
    return remainder(latest(), rate());
  }

  /** The same for a latest sum and a rate that were measured in another way. */
  public static double remainder(double latest, double rate) {
    return latest * (rate < 1 ? Math.min(LONGEST, Math.max(0, rate) / (1 - rate)) : LONGEST);
  }

  private double sumBefore(int end) {
    return end == 0
        ? Double.POSITIVE_INFINITY
        : terms.subList(end - window(), end).stream().mapToDouble(Double::doubleValue).sum();
  }
}
