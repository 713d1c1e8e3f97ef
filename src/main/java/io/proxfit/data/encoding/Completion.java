package io.proxfit.data.encoding;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Turns a fit into the model that is stored, whose encoding is {@link Encoding#served}. Each term
 * adds what its cells need that training did not meet. Features are counted as in the stored model.
 */
public final class Completion {
  private final List<Term> terms;
  private final Map<String, Census> censuses;
  private final int[] present;
  private final boolean penalised;
  private final LinearModel fitted;
  private final Set<Integer> infinite;
  private final IdentityHashMap<Term, Integer> starts = new IdentityHashMap<>();
  private final Map<String, double[]> shares = new HashMap<>();
  private final TreeMap<Integer, double[]> additions = new TreeMap<>();
  private final double[] intercepts;
  private int output;

  /**
   * The arguments count features as in training.
   *
   * @param censuses by column
   * @param present the features that some training row has, ascending
   * @param infinite those whose coefficients separation has made arbitrary
   */
  public Completion(
      Encoding encoding,
      Map<String, Census> censuses,
      int[] present,
      boolean penalised,
      LinearModel fitted,
      Collection<Integer> infinite) {
    Encoding served = encoding.served();
    IntUnaryOperator places = served.placesOf(encoding);
    terms = encoding.terms();
    this.censuses = censuses;
    this.present = terms.isEmpty() ? present : Arrays.stream(present).map(places).toArray();
    this.penalised = penalised;
    this.fitted = fitted.moved(served.width(), places);
    this.infinite = infinite.stream().map(places::applyAsInt).collect(Collectors.toSet());
    intercepts = fitted.intercepts().clone();
    int[] firsts = served.starts();
    IntStream.range(0, firsts.length).forEach(t -> starts.put(terms.get(t), firsts[t]));
  }

  /** The stored model. It lists the same features for any fit to the same rows. */
  public LinearModel model() {
    // A product hands a part of itself down to its margins.
    List<Term> order =
        terms.stream().sorted(Comparator.comparingInt(term -> -term.factors().size())).toList();
    for (output = 0; output < fitted.outputs(); output++) {
      order.forEach(term -> term.complete(this));
    }
    if (additions.isEmpty()) {
      return fitted;
    }
    LinearModel model =
        fitted.listing(additions.keySet().stream().mapToInt(Integer::intValue).toArray());
    additions.forEach(
        (feature, added) -> {
          int q = Arrays.binarySearch(model.features(), feature);
          IntStream.range(0, added.length).forEach(k -> model.values()[k][q] += added[k]);
        });
    return new LinearModel(model.width(), model.features(), model.values(), intercepts);
  }

  List<Term> terms() {
    return terms;
  }

  private int start(Term term) {
    return requireNonNull(starts.get(term));
  }

  boolean isPenalised() {
    return penalised;
  }

  Census census(TextColumn column) {
    return requireNonNull(censuses.get(column.name()));
  }

  /** Those of a term's features that some training row has. */
  int[] present(Term term) {
    return Encoding.within(present, start(term), term.served().size());
  }

  /** A coefficient of the fit, with what has been added to it. */
  double value(Term term, int index) {
    double[] added = additions.get(start(term) + index);
    return fitted.coefficient(output, start(term) + index) + (added == null ? 0 : added[output]);
  }

  /** The values of the features that are present, or have been added to. */
  Map<Integer, Double> cells(Term term) {
    Map<Integer, Double> cells = new TreeMap<>();
    int start = start(term);
    Cells grid = Cells.of(term.served());
    IntStream.concat(
            Arrays.stream(present(term)),
            additions.subMap(start, start + term.served().size()).keySet().stream()
                .mapToInt(feature -> feature - start))
        .filter(
            cell ->
                Arrays.stream(grid.categorical())
                    .allMatch(
                        axis -> grid.level(cell, axis) < grid.categories(axis).levels().unseen()))
        .forEach(cell -> cells.put(cell, value(term, cell)));
    return cells;
  }

  void add(Term term, int index, double amount) {
    additions
            .computeIfAbsent(start(term) + index, unused -> new double[fitted.outputs()])[output] +=
        amount;
  }

  void addToIntercept(double amount) {
    intercepts[output] += amount;
  }

  /**
   * What each category, and then the missing cell, counts in the typical effect. An infinite effect
   * counts for nothing, unless all are.
   */
  double[] shares(CategoryTerm term) {
    return shares.computeIfAbsent(
        term.name(),
        unused -> {
          Levels levels = term.levels();
          int start =
              terms.stream().filter(term::equals).mapToInt(this::start).findFirst().orElse(-1);
          double[] all = new double[levels.unseen()];
          Arrays.setAll(all, level -> census(levels.column()).weight(levels, level));
          double[] finite = new double[all.length];
          Arrays.setAll(
              finite, level -> start >= 0 && infinite.contains(start + level) ? 0 : all[level]);
          double[] weights = Dense.sum(finite) > 0 ? finite : all;
          return Dense.times(1 / Dense.sum(weights), weights);
        });
  }
}
