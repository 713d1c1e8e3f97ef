package io.proxfit.data.encoding;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.block.SortedSets;
import io.proxfit.problem.LinearModel;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Turns a fit into the model that is stored, whose encoding is {@link Encoding#served}. Each term
 * adds what its cells need that training did not meet.
 */
public final class Completion {
  private final Encoding encoding;
  private final Map<String, Census> censuses;
  private final int[] present;
  private final boolean penalised;
  private final LinearModel fitted;
  private final Set<Integer> infinite;
  private final IdentityHashMap<Term, int[]> starts = new IdentityHashMap<>();
  private final Map<String, double[]> shares = new HashMap<>();
  private final TreeMap<Integer, double[]> additions = new TreeMap<>();
  private final double[] intercepts;
  private int output;

  /**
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
    this.encoding = encoding;
    this.censuses = censuses;
    this.present = present;
    this.penalised = penalised;
    this.fitted = fitted;
    this.infinite = new HashSet<>(infinite);
    intercepts = fitted.intercepts().clone();
    int[] own = encoding.starts();
    int[] served = encoding.served().starts();
    for (int t = 0; t < encoding.terms().size(); t++) {
      starts.put(encoding.terms().get(t), new int[] {own[t], served[t]});
    }
  }

  /** The stored model. It lists the same features for any fit to the same rows. */
  public LinearModel model() {
    for (output = 0; output < fitted.outputs(); output++) {
      encoding.terms().forEach(term -> term.complete(this));
    }
    LinearModel carried = encoding.served().carry(fitted, encoding);
    if (additions.isEmpty()) {
      return carried;
    }
    int[] features =
        SortedSets.union(
            carried.features(), additions.keySet().stream().mapToInt(Integer::intValue).toArray());
    double[][] values = new double[fitted.outputs()][features.length];
    for (int q = 0; q < features.length; q++) {
      double[] added = additions.get(features[q]);
      for (int k = 0; k < values.length; k++) {
        values[k][q] = carried.coefficient(k, features[q]) + (added == null ? 0 : added[k]);
      }
    }
    return new LinearModel(carried.width(), features, values, intercepts);
  }

  private int start(Term term) {
    return requireNonNull(starts.get(term))[0];
  }

  boolean isPenalised() {
    return penalised;
  }

  Census census(TextColumn column) {
    return requireNonNull(censuses.get(column.name()));
  }

  /** Those of a term's features that some training row has. */
  int[] present(Term term) {
    return Encoding.within(present, start(term), term.size());
  }

  /** A coefficient of the fit; 0 beyond the term's features. */
  double fitted(Term term, int index) {
    return index < term.size() ? fitted.coefficient(output, start(term) + index) : 0;
  }

  /** Adds to a coefficient of the served term. */
  void add(Term term, int index, double amount) {
    additions
            .computeIfAbsent(
                requireNonNull(starts.get(term))[1] + index,
                unused -> new double[fitted.outputs()])[output] +=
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
          double[] all = new double[levels.unseen()];
          Arrays.setAll(all, level -> census(levels.column()).weight(levels, level));
          double[] finite = new double[all.length];
          Arrays.setAll(
              finite,
              level ->
                  level < term.size() && infinite.contains(start(term) + level) ? 0 : all[level]);
          double[] weights = Dense.sum(finite) > 0 ? finite : all;
          return Dense.times(1 / Dense.sum(weights), weights);
        });
  }
}
