package io.proxfit.block;

import java.util.Arrays;

/** Sets of features, as ascending arrays. */
public final class SortedSets {
  private SortedSets() {}

  /** The distinct values of an array, which is sorted and overwritten on the way. */
  public static int[] of(int[] values) {
    Arrays.sort(values);
    int count = 0;
    for (int value : values) {
      if (count == 0 || value != values[count - 1]) {
        values[count++] = value;
      }
    }
    return Arrays.copyOf(values, count);
  }

  public static int[] union(int[] first, int[] second) {
    return union(first, second, new int[first.length], new int[second.length]);
  }

  /** The union, with the place of each set's members in it written to the last two arrays. */
  public static int[] union(int[] first, int[] second, int[] firstPlaces, int[] secondPlaces) {
    int[] union = new int[first.length + second.length];
    int count = 0;
    int a = 0;
    int b = 0;
    // Without a branch, since one that depends on the sets is mispredicted at every other step.
    while (a < first.length && b < second.length) {
      int difference = first[a] - second[b];
      firstPlaces[a] = count;
      secondPlaces[b] = count;
      union[count++] = second[b] + (difference & (difference >> 31));
      a += (difference - 1) >>> 31;
      b += ~difference >>> 31;
    }
    for (; a < first.length; a++) {
      firstPlaces[a] = count;
      union[count++] = first[a];
    }
    for (; b < second.length; b++) {
      secondPlaces[b] = count;
      union[count++] = second[b];
    }
    return Arrays.copyOf(union, count);
  }

  /** Where each member of {@code part} is in {@code whole}, which holds them all. */
  public static int[] positions(int[] part, int[] whole) {
    int[] positions = new int[part.length];
    for (int place = 0, q = 0; q < part.length; place++) {
      positions[q] = place;
      q += ((part[q] - whole[place] - 1) >>> 31);
    }
    return positions;
  }

  /** How many members of a set are below a value. */
  public static int rank(int[] set, int value) {
    int place = Arrays.binarySearch(set, value);
    return place < 0 ? -place - 1 : place;
  }
}
