package io.proxfit.data.schema;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.proxfit.InvalidInputException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * How a file's rows become feature vectors. It is stored with the model.
 *
 * @param indexBase the LIBSVM index of the first feature; null for a table
 * @param width the number of features
 * @param inputs the table's feature columns, in file order
 * @param hashBits if set, categories have no features of their own, and share the last 2^hashBits
 * @param columns all columns of the training table, to name those of a file without a header
 * @param exposure the column whose logarithm is added to the margin
 * @param products their features come last
 */
public record Encoding(
    @Nullable Integer indexBase,
    int width,
    List<Input> inputs,
    @Nullable Integer hashBits,
    List<String> columns,
    List<String> labels,
    @Nullable String weight,
    @Nullable String offset,
    boolean decimalComma,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String exposure,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Product> products)
    implements Serializable {
  public Encoding {
    products = requireNonNullElse(products, List.of());
  }

  /** Each feature of one input times each of another, with the second's running fastest. */
  public record Product(int first, int second) implements Serializable {}

  /** What a feature column holds. */
  public enum Kind {
    NUMBER,
    CATEGORY,
    VECTOR
  }

  /**
   * One feature column.
   *
   * @param size the features that it makes
   * @param mean what stands in for a missing number
   * @param categories the values that have a feature, in order
   * @param array whether the training table's vectors were arrays; false where it is not stored
   */
  public record Input(
      String name, Kind kind, int size, double mean, List<String> categories, boolean array)
      implements Serializable {
    /**
     * The length to which the categories are padded with zeros, or 0 if they are not. A reader that
     * takes such codes for numbers drops the zeros, and this puts them back.
     */
    public int codeLength() {
      List<String> codes = categories.stream().filter(StringUtils::isNumeric).toList();
      int shortest = codes.stream().mapToInt(String::length).min().orElse(0);
      return shortest > 1 && codes.stream().anyMatch(code -> code.startsWith("0")) ? shortest : 0;
    }
  }

  public static Encoding ofLibsvm(int indexBase, int width) {
    return new Encoding(
        indexBase,
        width,
        List.of(),
        null,
        List.of(),
        List.of("label"),
        null,
        null,
        false,
        null,
        List.of());
  }

  /** Each input's first feature, and then the first hashed one. */
  public int[] starts() {
    int[] starts = new int[inputs.size() + 1];
    for (int q = 0; q < inputs.size(); q++) {
      starts[q + 1] = starts[q] + inputs.get(q).size();
    }
    return starts;
  }

  /** Each product's first feature, and then the width. */
  public int[] productStarts() {
    int[] starts = new int[products.size() + 1];
    starts[products.size()] = width;
    for (int r = products.size() - 1; r >= 0; r--) {
      starts[r] =
          starts[r + 1]
              - inputs.get(products.get(r).first).size * inputs.get(products.get(r).second).size;
    }
    return starts;
  }

  /**
   * The name of each feature: its index, "age", "job=admin", "features[3]", "hash:17" or
   * "job=admin:age".
   */
  public IntFunction<String> featureNames() {
    return new FeatureNames(this)::ofFeature;
  }

  /** Refuses column names that Spark would replace inside SQL, however they are quoted. */
  public void requireNameable() {
    Stream.concat(
            inputs.stream().map(Input::name), Stream.of(offset, exposure).filter(Objects::nonNull))
        .filter(name -> name.contains("${") || name.contains("__THIS__"))
        .findFirst()
        .ifPresent(
            name -> {
              throw new InvalidInputException(
                  "Column %s cannot be stored in a model, as Spark SQL replaces ${ and __THIS__ in"
                      + " names. Rename it.",
                  RowFault.quoted(name));
            });
  }
}
