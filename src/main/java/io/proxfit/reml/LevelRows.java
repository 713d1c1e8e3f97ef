package io.proxfit.reml;

import io.proxfit.block.Rows;
import io.proxfit.block.SortedSets;
import io.proxfit.local.FeatureValues;
import io.proxfit.local.Shard;
import io.proxfit.local.Sum;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A block's rows as (x, z): x over the core and the wide variables, and z over those of the row's
 * level. Variables are counted by their places in {@link #held}.
 */
final class LevelRows {
  /** The positions that occur here, ascending, with all slots of each level. */
  final int[] held;

  /** How many of those are in the core, and how many are before the levels. */
  final int core;

  final int rest;
  final int slots;
  final Rows x;
  final double[] z;

  /** The first row of each level, and then the end. The rows before them have none. */
  final int[] starts;

  LevelRows(Shard shard, Positions positions) {
    slots = positions.slots();
    int[] of = positions.of();
    int[] features =
        Arrays.stream(shard.heldFeatures())
            .mapToLong(j -> (long) of[j] << Integer.SIZE | j)
            .sorted()
            .mapToInt(both -> (int) both)
            .toArray();
    int[] own = Arrays.stream(features).map(j -> of[j]).toArray();
    core = SortedSets.rank(own, positions.core()) + 1;
    rest = SortedSets.rank(own, positions.rest()) + 1;
    double[] ones = new double[features.length];
    Arrays.fill(ones, 1);
    Rows all = shard.over(features, ones, 0);
    int rows = all.count();
    int room = all.indices().length + rows;
    x = new Rows(new int[rows + 1], new int[room], new double[room]);
    z = new double[rows * slots];
    IntStream.Builder firsts = IntStream.builder();
    IntStream.Builder places = IntStream.builder();
    IntStream.range(0, rest)
        .forEach(
            c -> places.add(c < core - 1 ? own[c] : c < core ? positions.core() - 1 : own[c - 1]));
    int level = -1;
    for (int i = 0; i < rows; i++) {
      for (int e = split(all, i); e < all.starts()[i + 1]; e++) {
        int place = own[all.indices()[e]] - positions.rest();
        z[i * slots + place % slots] = all.values()[e];
        if (place / slots != level) {
          level = place / slots;
          firsts.add(i);
          for (int s = 0; s < slots; s++) {
            places.add(positions.rest() + level * slots + s);
          }
        }
      }
    }
    starts = firsts.add(rows).build().toArray();
    held = places.build().toArray();
  }

  /** Copies a row's x, with the intercept's 1 after the core. Returns where its z begins. */
  private int split(Rows all, int row) {
    int e = all.starts()[row];
    int end = all.starts()[row + 1];
    int next = x.starts()[row];
    for (; e < end && all.indices()[e] < core - 1; e++) {
      x.indices()[next] = all.indices()[e];
      x.values()[next++] = all.values()[e];
    }
    x.indices()[next] = core - 1;
    x.values()[next++] = 1;
    for (; e < end && all.indices()[e] < rest - 1; e++) {
      x.indices()[next] = all.indices()[e] + 1;
      x.values()[next++] = all.values()[e];
    }
    x.starts()[row + 1] = next;
    return e;
  }

  int levels() {
    return starts.length - 1;
  }

  /** The held entries of some vectors, side by side. A vector that ends early goes on with 0. */
  double[] gather(double[][] vectors) {
    double[] own = new double[held.length * vectors.length];
    for (int k = 0; k < vectors.length; k++) {
      for (int c = 0; c < held.length && held[c] < vectors[k].length; c++) {
        own[c * vectors.length + k] = vectors[k][held[c]];
      }
    }
    return own;
  }

  /** The reverse, as a term of a sum of vectors of this length. */
  Sum scatter(double[] own, int count, int length, double... scalars) {
    int[] sent = Arrays.copyOf(held, SortedSets.rank(held, length));
    double[] layers = new double[count * sent.length];
    for (int k = 0; k < count; k++) {
      for (int c = 0; c < sent.length; c++) {
        layers[k * sent.length + c] = own[c * count + k];
      }
    }
    return Sum.of(length, new FeatureValues(sent, count, layers), scalars);
  }
}
