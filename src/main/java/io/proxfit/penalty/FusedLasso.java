package io.proxfit.penalty;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fused lasso Σ |uⱼ − uₖ| over neighbours j and k in some chains, for each output on its own.
 */
public final class FusedLasso implements Structure {
  private static final long serialVersionUID = 2L;

  /** Each feature's place in the line that the chains make; null if it is the feature's number. */
  private final int @Nullable [] places;

  /** Bit j is set where place j is no neighbour of the one before. */
  private final BitSet breaks;

  /** The places that have a neighbour held at zero before them, and those that have one after. */
  private final BitSet zeroBefore;

  private final BitSet zeroAfter;

  /** The penalty on an unbroken chain of features. */
  public FusedLasso() {
    this(null, new BitSet(), new BitSet(), new BitSet());
  }

  private FusedLasso(int @Nullable [] places, BitSet breaks, BitSet zeroBefore, BitSet zeroAfter) {
    this.places = places;
    this.breaks = breaks;
    this.zeroBefore = zeroBefore;
    this.zeroAfter = zeroAfter;
  }

  /**
   * With each feature at its place in a line, in which a new chain begins at each of the breaks.
   */
  public static FusedLasso onChains(int[] places, BitSet breaks) {
    return new FusedLasso(places, breaks, new BitSet(), new BitSet());
  }

  private int place(int feature) {
    return places == null ? feature : places[feature];
  }

  private int end(int from, int length) {
    int next = breaks.nextSetBit(from + 1);
    return next < 0 ? length : Math.min(next, length);
  }

  /** The array itself if the features are in line already. */
  private double[] inLine(double[] byFeature) {
    if (places == null) {
      return byFeature;
    }
    double[] line = new double[byFeature.length];
    for (int j = 0; j < line.length; j++) {
      line[places[j]] = byFeature[j];
    }
    return line;
  }

  @Override
  public double value(double[][] u) {
    double sum = 0;
    for (double[] output : u) {
      double[] line = inLine(output);
      for (int j = 0; j < line.length; j++) {
        sum += j > 0 && !breaks.get(j) ? Math.abs(line[j] - line[j - 1]) : 0;
        sum += ((zeroBefore.get(j) ? 1 : 0) + (zeroAfter.get(j) ? 1 : 0)) * Math.abs(line[j]);
      }
    }
    return sum;
  }

  @Override
  public void prox(double[][] u, double step) {
    denoise(u, step, null);
  }

  @Override
  public void prox(double[][] u, double[] steps) {
    denoise(u, 0, inLine(steps));
  }

  private void denoise(double[][] u, double step, double @Nullable [] steps) {
    for (double[] output : u) {
      double[] line = inLine(output);
      TotalVariation solver = TotalVariation.forLength(line.length);
      for (int from = 0; from < line.length; from = end(from, line.length)) {
        int to = end(from, line.length);
        solver.denoise(line, from, to, step, steps, zeroBefore.get(from), zeroAfter.get(to - 1));
      }
      for (int j = 0; places != null && j < line.length; j++) {
        output[j] = line[places[j]];
      }
    }
  }

  @Override
  public Structure restrictedTo(int[] kept, int features) {
    int[] own = Arrays.stream(kept).map(this::place).toArray();
    int[] line = Arrays.stream(own).sorted().toArray();
    FusedLasso part =
        new FusedLasso(
            Arrays.equals(own, line)
                ? null
                : Arrays.stream(own).map(at -> Arrays.binarySearch(line, at)).toArray(),
            new BitSet(),
            new BitSet(),
            new BitSet());
    for (int j = 0; j < line.length; j++) {
      int at = line[j];
      boolean gapBefore = (j > 0 ? line[j - 1] : -1) < at - 1;
      boolean gapAfter = (j + 1 < line.length ? line[j + 1] : features) > at + 1;
      part.breaks.set(j, gapBefore || breaks.get(at));
      part.zeroBefore.set(j, zeroBefore.get(at) || (gapBefore && !breaks.get(at)));
      part.zeroAfter.set(j, zeroAfter.get(at) || (gapAfter && !breaks.get(at + 1)));
    }
    return part;
  }

  @Override
  public boolean takesAnySteps() {
    return true;
  }

  @Override
  public Thresholding thresholding() {
    return Thresholding.AFTER;
  }

  @Override
  public boolean isHomogeneous() {
    return true;
  }

  @Override
  public int[] freeLevels(int features) {
    int[] chains = new int[features];
    int count = 0;
    for (int from = 0; from < features; from = end(from, features)) {
      int to = end(from, features);
      Arrays.fill(chains, from, to, zeroBefore.get(from) || zeroAfter.get(to - 1) ? -1 : count++);
    }
    return IntStream.range(0, features).map(j -> chains[place(j)]).toArray();
  }

  @Override
  public String name() {
    return "fused";
  }
}
