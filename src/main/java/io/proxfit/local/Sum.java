package io.proxfit.local;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.block.ArrayCodec;
import io.proxfit.block.SortedSets;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What tasks send back to be added up: some layers of one number per feature, and some scalars. A
 * task sends only the features that it holds, unless those are most of them.
 */
public final class Sum implements Serializable {
  private static final long serialVersionUID = 1L;

  /** From this many numbers on, memory matters more than the time of merging. */
  private static final long LARGE = 8_000_000;

  private final int features;
  private final int layers;
  private transient int @Nullable [] slots;
  private transient double[] values;
  private transient double[] scalars;

  /** Whether a shard remembers these arrays, so that {@link #plus} must not write to them. */
  private final transient boolean shared;

  private Sum(
      int features,
      int layers,
      int @Nullable [] slots,
      double[] values,
      double[] scalars,
      boolean shared) {
    this.features = features;
    this.layers = layers;
    this.slots = slots;
    this.values = values;
    this.scalars = scalars;
    this.shared = shared;
  }

  /** Scalars alone. */
  public static Sum of(double... scalars) {
    return new Sum(0, 0, null, new double[0], scalars, true);
  }

  /** {@code values[layer * slots + q]} belongs to the shard's q-th feature. */
  static Sum over(Shard shard, int layers, double[] values, double... scalars) {
    return new Sum(
        shard.features,
        layers,
        shard.slots.length == shard.features ? null : shard.slots,
        values,
        scalars,
        true);
  }

  /** Both together. This sum must not be used afterwards. */
  public Sum plus(Sum other) {
    Sum total = this;
    if (shared || slots != null) {
      // Merging lists of features is slower than adding into an array of them all.
      double limit = (long) features * layers > LARGE ? 0.66 : 0.12;
      boolean few =
          slots != null
              && other.slots != null
              && slots.length + other.slots.length < limit * features;
      total =
          spread(few ? SortedSets.union(requireNonNull(slots), requireNonNull(other.slots)) : null);
    }
    total.absorb(other);
    return total;
  }

  /** A copy over more features, or over all if they are null. */
  private Sum spread(int @Nullable [] wider) {
    Sum copy =
        new Sum(
            features,
            layers,
            wider,
            new double[(wider == null ? features : wider.length) * layers],
            new double[scalars.length],
            false);
    copy.absorb(this);
    return copy;
  }

  private void absorb(Sum part) {
    Dense.add(1, part.scalars, scalars);
    if (part.slots == null) {
      Dense.add(1, part.values, values);
      return;
    }
    int[] places = slots == null ? part.slots : SortedSets.positions(part.slots, slots);
    int length = slots == null ? features : slots.length;
    for (int layer = 0; layer < layers; layer++) {
      for (int q = 0; q < places.length; q++) {
        values[layer * length + places[q]] += part.values[layer * places.length + q];
      }
    }
  }

  /** The layers one after another, each over all features. */
  public double[] values() {
    return slots == null ? values : spread(null).values;
  }

  public double[] scalars() {
    return scalars;
  }

  /** The same sum over the features that are not zero in every layer, if those are few. */
  private Sum withoutZeros() {
    int length = slots == null ? features : slots.length;
    int inFirstLayer = 0;
    for (int q = 0; q < length; q++) {
      // A comparison would be a branch that cannot be predicted.
      inFirstLayer += Long.signum(Double.doubleToRawLongBits(values[q]) & Long.MAX_VALUE);
    }
    if (3L * inFirstLayer >= length) {
      return this;
    }
    int[] kept = new int[length];
    int count = 0;
    for (int q = 0; q < length; q++) {
      boolean zero = true;
      for (int i = q; zero && i < values.length; i += length) {
        zero = values[i] == 0;
      }
      if (!zero) {
        kept[count++] = q;
      }
    }
    if (3L * count >= length) {
      return this;
    }
    double[] few = new double[layers * count];
    for (int q = 0; q < count; q++) {
      for (int layer = 0; layer < layers; layer++) {
        few[layer * count + q] = values[layer * length + kept[q]];
      }
      kept[q] = slots == null ? kept[q] : slots[kept[q]];
    }
    return new Sum(features, layers, Arrays.copyOf(kept, count), few, scalars, true);
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    Sum sent = withoutZeros();
    out.writeBoolean(sent.slots != null);
    if (sent.slots != null) {
      ArrayCodec.write(sent.slots, out);
    }
    ArrayCodec.write(sent.values, out);
    ArrayCodec.write(scalars, out);
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    slots = in.readBoolean() ? ArrayCodec.readInts(in) : null;
    values = ArrayCodec.readDoubles(in);
    scalars = ArrayCodec.readDoubles(in);
  }
}
