package io.proxfit.model;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.HashedTerm;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.NumberTerm;
import io.proxfit.data.encoding.ProductTerm;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.encoding.VectorTerm;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The encoding as models of the formats 1 and 2 store it, and its migration. */
record ColumnEncoding(
    @Nullable Integer indexBase,
    int width,
    List<Input> inputs,
    @Nullable Integer hashBits,
    List<String> columns,
    List<String> labels,
    @Nullable String weight,
    @Nullable String offset,
    boolean decimalComma,
    @Nullable String exposure,
    @Nullable List<Product> products) {

  record Product(int first, int second) {}

  record Input(
      String name, ColumnRole kind, int size, double mean, List<String> categories, boolean array) {
    boolean isText() {
      return kind == ColumnRole.CATEGORY;
    }

    TextColumn column() {
      return new TextColumn(
          name, new Spelling(false, Map.of(), false, Spelling.codeLength(categories)), null);
    }

    Term term() {
      return isText()
          ? new CategoryTerm(new Levels(column(), categories, true, 0, null))
          : kind == ColumnRole.VECTOR
              ? new VectorTerm(name, size, array)
              : new NumberTerm(name, mean);
    }
  }

  /**
   * One that gives the same predictions: categories match by their spelling, no marker counts among
   * them, and an unknown one has no feature. Its terms are in the order of the model's stages.
   */
  Encoding migrated() {
    List<Term> terms = new ArrayList<>();
    inputs.stream().filter(input -> !input.isText()).map(Input::term).forEach(terms::add);
    List<Input> texts = inputs.stream().filter(Input::isText).toList();
    if (hashBits == null) {
      texts.stream().map(Input::term).forEach(terms::add);
    } else {
      terms.add(new HashedTerm(texts.stream().map(Input::column).toList(), hashBits));
    }
    for (Product pair : requireNonNullElse(products, List.<Product>of())) {
      terms.add(new ProductTerm(inputs.get(pair.first).term(), inputs.get(pair.second).term()));
    }
    Markers markers =
        new Markers(
            List.of(),
            Stream.concat(Markers.USUAL.amongNumbers().stream(), Stream.of("none")).toList());
    return new Encoding(
        indexBase,
        width,
        terms,
        columns,
        labels,
        weight,
        offset,
        exposure,
        false,
        decimalComma,
        markers,
        Map.of());
  }
}
