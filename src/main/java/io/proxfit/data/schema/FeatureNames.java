package io.proxfit.data.schema;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Traces a feature back to the column, or the pair of columns, that it comes from. */
public final class FeatureNames {
  private final Encoding encoding;
  private final int hashed;
  private final int[] productStarts;

  /** By its first feature, the number of each input; those of the products follow. */
  private final TreeMap<Integer, Integer> sources = new TreeMap<>();

  public FeatureNames(Encoding encoding) {
    this.encoding = encoding;
    int[] starts = encoding.starts();
    int inputs = encoding.inputs().size();
    hashed = starts[inputs];
    productStarts = encoding.productStarts();
    for (int source = 0; source < inputs + encoding.products().size(); source++) {
      sources.put(source < inputs ? starts[source] : productStarts[source - inputs], source);
    }
  }

  public String ofFeature(int feature) {
    return name(feature, FeatureNames::entry);
  }

  /** A feature that no one column makes stands for itself. */
  public String ofColumn(int feature) {
    return name(feature, (input, index) -> input.name());
  }

  /** A group for each column, and for each product. Refuses features that no one column makes. */
  public int[] groups() {
    if (encoding.indexBase() != null || encoding.hashBits() != null) {
      throw new InvalidInputException(
          "--groups columns needs features that each come from one column, and those of %s do not."
              + " Give a file of group ids.",
          encoding.indexBase() != null ? "LIBSVM data" : "--hash-bits");
    }
    return IntStream.range(0, encoding.width())
        .map(feature -> requireNonNull(sources.floorEntry(feature)).getValue())
        .toArray();
  }

  private String name(int feature, BiFunction<Encoding.Input, Integer, String> part) {
    Integer base = encoding.indexBase();
    if (base != null) {
      return Integer.toString(feature + base);
    }
    if (feature >= hashed && feature < productStarts[0]) {
      return "hash:" + (feature - hashed);
    }
    Map.Entry<Integer, Integer> source = requireNonNull(sources.floorEntry(feature));
    int index = feature - source.getKey();
    List<Encoding.Input> inputs = encoding.inputs();
    if (source.getValue() < inputs.size()) {
      return part.apply(inputs.get(source.getValue()), index);
    }
    Encoding.Product product = encoding.products().get(source.getValue() - inputs.size());
    Encoding.Input second = inputs.get(product.second());
    return part.apply(inputs.get(product.first()), index / second.size())
        + ":"
        + part.apply(second, index % second.size());
  }

  private static String entry(Encoding.Input input, int index) {
    return switch (input.kind()) {
      case NUMBER -> input.name();
      case CATEGORY -> input.name() + "=" + input.categories().get(index);
      case VECTOR -> input.name() + "[" + index + "]";
    };
  }
}
