package io.proxfit.data.table;

import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.DataOptions.HASH_BITS;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.DerivedTerm;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.HashedTerm;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.NumberTerm;
import io.proxfit.data.encoding.ProductTerm;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.encoding.VectorTerm;
import io.proxfit.data.files.Reading;
import io.proxfit.data.formula.Formula;
import io.proxfit.data.schema.ColumnRole;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes a formula's terms, once a survey has found what its variables hold. */
record TermMaker(
    Reading reading, TableData table, Slots slots, TableSurvey.Result survey, boolean penalised) {
  /**
   * The single terms in their order, then any hashed categories, then the products. {@code wanted}
   * has the places of each term's variables.
   */
  List<Term> terms(Formula formula, List<List<Integer>> wanted) {
    Integer bits = reading.options().get(HASH_BITS);
    if (bits == null) {
      survey.requireFewCategories(reading);
    }
    Map<String, String> bases = new HashMap<>();
    formula.terms().stream()
        .flatMap(List::stream)
        .filter(variable -> variable.base() != null)
        .forEach(variable -> bases.put(variable.input().name(), variable.base()));
    // A column of text is the same factor with and without factor().
    Map<Input, Term> factors = new HashMap<>();
    Map<Map<Input, Long>, Term> terms = new LinkedHashMap<>();
    Map<Input, TextColumn> hashed = new LinkedHashMap<>();
    for (List<Integer> term : wanted) {
      int first = term.get(0);
      if (term.size() == 1 && isHashed(first) && !bases.containsKey(input(first).name())) {
        hashed.put(
            input(first),
            survey
                .tally()
                .censuses
                .get(first)
                .hashed(input(first).name(), survey.plan().coded().get(first)));
        continue;
      }
      requirePossible(term);
      Term product =
          term.stream()
              .map(
                  c ->
                      factors.computeIfAbsent(
                          input(c), input -> factor(c, bases.get(input.name()))))
              .reduce(ProductTerm::new)
              .orElseThrow();
      terms.putIfAbsent(
          term.stream().collect(Collectors.groupingBy(this::input, Collectors.counting())),
          product);
    }
    List<Term> all = new ArrayList<>(terms.values());
    if (bits != null && hashed.isEmpty()) {
      throw new InvalidInputException(
          "{hash-bits} hashes categories, and %s has no column of them. Name one in {categorical},"
              + " or leave it out.",
          reading.name());
    } else if (bits != null) {
      all.add(
          (int) all.stream().filter(term -> term.factors().size() == 1).count(),
          new HashedTerm(List.copyOf(hashed.values()), bits));
    }
    return Encoding.requireCountable(all, reading.name());
  }

  private Input input(int c) {
    Input given = slots.input(c);
    return new Input(
        given.name(),
        survey.plan().uses().get(c),
        survey.plan().sizes().get(c),
        given.value(),
        given.bins());
  }

  private boolean isHashed(int c) {
    return reading.options().has(HASH_BITS)
        && input(c).role() == ColumnRole.CATEGORY
        && input(c).bins() == null;
  }

  private void requirePossible(List<Integer> term) {
    for (int c : term) {
      String fault =
          isHashed(c)
              ? "is hashed. Drop {hash-bits}"
              : term.size() > 1 && input(c).role() == ColumnRole.VECTOR
                  ? "holds vectors. Name a column of numbers or text"
                  : input(c).role() == ColumnRole.CATEGORY
                          && term.stream().map(this::input).filter(input(c)::equals).count() > 1
                      ? "holds text, whose product with itself adds nothing. Name another"
                      : null;
      if (fault != null) {
        throw new InvalidInputException(
            "%s %s, which %s, or leave the %s out.",
            Message.of(
                !reading.options().has(FORMULA)
                    ? "{interact} names"
                    : term.size() > 1
                        ? "{formula} has a product with"
                        : "{formula} has a baseline for"),
            survey.plan().what(c),
            Message.of(fault),
            term.size() > 1 ? "product" : "baseline");
      }
    }
  }

  /** The term of one place. */
  Term factor(int c, @Nullable String base) {
    Input input = input(c);
    double mean = survey.tally().means[c];
    Census census = survey.tally().censuses.get(c);
    return switch (input.role()) {
      case VECTOR ->
          new VectorTerm(input.name(), input.size(), table.hint(c) == TableData.Hint.ARRAY);
      case CATEGORY ->
          new CategoryTerm(
              census.levels(census.column(input, survey.plan().coded().get(c)), penalised, base));
      default ->
          input.value() == null
              ? new NumberTerm(input.name(), mean)
              : new DerivedTerm(input.name(), input.value(), mean);
    };
  }
}
