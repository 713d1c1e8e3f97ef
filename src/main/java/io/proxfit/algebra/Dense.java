package io.proxfit.algebra;

/** Arithmetic on whole arrays. */
public final class Dense {
  private Dense() {}

  /** a·b, over the length of a. */
  public static double dot(double[] a, double[] b) {
    return dot(a, b, 0);
  }

  /** The same from an entry on. */
  static double dot(double[] a, double[] b, int from) {
    // Four running sums, because the compiler may not reorder one.
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = from;
    for (; i + 3 < a.length; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      first += a[i] * b[i];
    }
    return (first + second) + (third + fourth);
  }

  /** y += factor · x, over the length of x. */
  public static void add(double factor, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] += factor * x[i];
    }
  }

  /** A new array with a − b. */
  public static double[] minus(double[] a, double[] b) {
    double[] difference = new double[a.length];
    for (int i = 0; i < b.length; i++) {
      difference[i] = a[i] - b[i];
    }
    System.arraycopy(a, b.length, difference, b.length, a.length - b.length);
    return difference;
  }

  /** A new array with factor · x. */
  public static double[] times(double factor, double[] x) {
    double[] product = new double[x.length];
    add(factor, x, product);
    return product;
  }

  /** A new array with each aᵢbᵢ. */
  public static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = a[i] * b[i];
    }
    return product;
  }

  /** The sum of the entries. */
  public static double sum(double[] x) {
    double sum = 0;
    for (double entry : x) {
      sum += entry;
    }
    return sum;
  }
}
