package io.proxfit.sparse;

import io.proxfit.algebra.Dense;
import io.proxfit.block.ArrayCodec;
import io.proxfit.block.SortedSets;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Some layers of one number for each of some features, and then a few numbers more. With a layer
 * for each output and then the intercepts, the values are a model over those features.
 */
public final class FeatureValues implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int layers;
  private transient int[] features;
  private transient double[] values;

  /** The features ascend, and {@code values[layer * features.length + q]} is for the q-th. */
  public FeatureValues(int[] features, int layers, double[] values) {
    this.features = features;
    this.layers = layers;
    this.values = values;
  }

  /** What an array of layers of this width has at some places, which stand for these features. */
  private static FeatureValues pick(
      double[] from, int width, int layers, int[] places, int[] features) {
    int rest = from.length - layers * width;
    double[] values = new double[layers * places.length + rest];
    for (int layer = 0; layer < layers; layer++) {
      for (int q = 0; q < places.length; q++) {
        values[layer * places.length + q] = from[layer * width + places[q]];
      }
    }
    System.arraycopy(from, layers * width, values, layers * places.length, rest);
    return new FeatureValues(features, layers, values);
  }

  /** The part of a model that belongs to some of its features. */
  public static FeatureValues of(double[] model, int outputs, int[] features) {
    return pick(model, model.length / outputs - 1, outputs, features, features);
  }

  /** A whole model, which needs no list of features. */
  public static FeatureValues whole(double[] model) {
    return new FeatureValues(new int[0], 0, model);
  }

  public int[] features() {
    return features;
  }

  public double[] values() {
    return values;
  }

  public int layers() {
    return layers;
  }

  public long bytes() {
    return (long) Integer.BYTES * features.length + (long) Double.BYTES * values.length;
  }

  /** A copy of one layer. */
  public double[] layer(int layer) {
    return Arrays.copyOfRange(values, layer * features.length, (layer + 1) * features.length);
  }

  /** One layer in an array of this length, with zeros for all other features. */
  public double[] spread(int layer, int length) {
    double[] all = new double[length];
    for (int q = 0; q < features.length; q++) {
      all[features[q]] = values[layer * features.length + q];
    }
    return all;
  }

  /** The same with further layers after those that it has. */
  public FeatureValues withLayers(double[]... further) {
    FeatureValues wider = resized(layers + further.length);
    for (int f = 0; f < further.length; f++) {
      System.arraycopy(
          further[f], 0, wider.values, (layers + f) * features.length, features.length);
    }
    return wider;
  }

  /** A copy with this many layers: its own first ones, and then zeros. */
  public FeatureValues resized(int count) {
    int rest = values.length - layers * features.length;
    double[] copy = new double[count * features.length + rest];
    System.arraycopy(values, 0, copy, 0, Math.min(count, layers) * features.length);
    System.arraycopy(values, values.length - rest, copy, copy.length - rest, rest);
    return new FeatureValues(features, count, copy);
  }

  /** Other values for the same features. */
  public FeatureValues with(double[] others) {
    return new FeatureValues(features, layers, others);
  }

  /** The same for some of the features. */
  public FeatureValues restrictedTo(int[] part) {
    return part.length == features.length
        ? this
        : pick(values, features.length, layers, SortedSets.positions(part, features), part);
  }

  /** The sum, over the features of either. */
  FeatureValues plus(FeatureValues other) {
    if (Arrays.equals(features, other.features)) {
      double[] sum = values.clone();
      Dense.add(1, other.values, sum);
      return with(sum);
    }
    int[] own = new int[features.length];
    int[] others = new int[other.features.length];
    int[] union = SortedSets.union(features, other.features, own, others);
    double[] sum = new double[values.length + layers * (union.length - features.length)];
    addTo(sum, own, union.length);
    other.addTo(sum, others, union.length);
    return new FeatureValues(union, layers, sum);
  }

  private void addTo(double[] sum, int[] places, int width) {
    for (int layer = 0; layer < layers; layer++) {
      for (int q = 0; q < places.length; q++) {
        sum[layer * width + places[q]] += values[layer * places.length + q];
      }
    }
    for (int i = layers * places.length; i < values.length; i++) {
      sum[i + sum.length - values.length] += values[i];
    }
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    ArrayCodec.write(features, out);
    ArrayCodec.write(values, out);
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    features = ArrayCodec.readInts(in);
    values = ArrayCodec.readDoubles(in);
  }
}
