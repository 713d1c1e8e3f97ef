package io.proxfit.algebra;

import java.util.Arrays;
import java.util.List;

/** Arithmetic on vectors that are kept in single precision, to spare memory and its traffic. */
public final class Floats {
  private Floats() {}

  /** A new array with a − b. */
  public static float[] minus(double[] a, double[] b) {
    float[] difference = new float[a.length];
    for (int i = 0; i < a.length; i++) {
      difference[i] = (float) (a[i] - b[i]);
    }
    return difference;
  }

  /** The products of a with several vectors. Taking four at a time spares most reads of a. */
  public static double[] dots(float[] a, List<float[]> vectors) {
    double[] dots = new double[vectors.size() + 3];
    int last = vectors.size() - 1;
    for (int k = 0; k <= last; k += 4) {
      float[] w = vectors.get(k);
      float[] x = vectors.get(Math.min(last, k + 1));
      float[] y = vectors.get(Math.min(last, k + 2));
      float[] z = vectors.get(Math.min(last, k + 3));
      double first = 0;
      double second = 0;
      double third = 0;
      double fourth = 0;
      for (int i = 0; i < a.length; i++) {
        double entry = a[i];
        first += entry * w[i];
        second += entry * x[i];
        third += entry * y[i];
        fourth += entry * z[i];
      }
      System.arraycopy(new double[] {first, second, third, fourth}, 0, dots, k, 4);
    }
    return Arrays.copyOf(dots, vectors.size());
  }

  /** Adds a weighted sum of vectors to y. Weights beyond the vectors are ignored. */
  public static void add(double[] weights, List<float[]> vectors, double[] y) {
    float[] sum = new float[y.length];
    for (int k = 0; k < vectors.size(); k++) {
      float[] x = vectors.get(k);
      float weight = (float) weights[k];
      for (int i = 0; i < sum.length; i++) {
        sum[i] += weight * x[i];
      }
    }
    for (int i = 0; i < sum.length; i++) {
      y[i] += sum[i];
    }
  }
}
