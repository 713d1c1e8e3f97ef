package io.proxfit.data.encoding.effect;

import io.proxfit.algebra.Dense;
import io.proxfit.block.SortedSets;
import io.proxfit.block.Summary;
import io.proxfit.data.encoding.Baselines;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Cells;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Completion;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Term;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Turns the fit of one group into its part of the stored model. The groups share an encoding, so a
 * category that only others have is as new to this one as an unseen category.
 */
public record GroupCompletion(Encoding encoding, Map<String, Census> censuses, boolean penalised)
    implements Serializable {
  /** The rest of the weight is rounding below this part of it. */
  private static final double ROUNDING = 1e-10;

  /** In the served encoding. */
  public LinearModel model(Summary rows, Fit fit) {
    int[] held = penalised ? new Baselines(encoding).chosen() : new int[0];
    Map<String, double[]> weights = weights(rows, held);
    Map<String, Census> own = new HashMap<>(censuses);
    encoding
        .levels()
        .forEach(
            (name, levels) -> {
              if (weights.containsKey(name)) {
                own.put(name, new Census().after(levels, new Census.Kept(weights.get(name), 0), 1));
              }
            });
    LinearModel model =
        new Completion(
                encoding,
                own,
                SortedSets.union(rows.features().ids(), held),
                penalised,
                fit.model(),
                fit.separating().features())
            .model();
    Encoding served = encoding.served();
    int[] starts = served.starts();
    for (int t = 0; t < starts.length; t++) {
      Cells cells = Cells.of(served.terms().get(t));
      for (int axis : cells.categorical()) {
        double[] met = weights.get(cells.categories(axis).name());
        model = met == null ? model : asUnseen(model, starts[t], served.terms().get(t), axis, met);
      }
    }
    return model;
  }

  /**
   * For each column of categories that is a term, the weight of each level and of the empty cells.
   */
  private Map<String, double[]> weights(Summary rows, int[] held) {
    Map<String, double[]> weights = new HashMap<>();
    int[] starts = encoding.starts();
    int[] ids = rows.features().ids();
    for (int t = 0; t < starts.length; t++) {
      if (encoding.terms().get(t) instanceof CategoryTerm term) {
        double[] own = new double[term.levels().unseen()];
        for (int q = SortedSets.rank(ids, starts[t]);
            q < SortedSets.rank(ids, starts[t] + term.size());
            q++) {
          own[ids[q] - starts[t]] = rows.features().weights()[q];
        }
        // Under a penalty, the rows without a feature are those of the baseline or the empty cells.
        double rest = rows.weight() - Dense.sum(own);
        boolean based = held.length > 0 && term.levels().base() != null;
        own[based ? term.baseline() : term.levels().empty()] +=
            rest > ROUNDING * rows.weight() ? rest : 0;
        own[term.levels().empty()] *= term.levels().learntEmpty() ? 1 : 0;
        if (Dense.sum(own) > 0) {
          weights.put(term.name(), own);
        }
      }
    }
    return weights;
  }

  /** Along one axis of a term, the levels of no weight get the coefficients of the unseen one. */
  private static LinearModel asUnseen(
      LinearModel model, int start, Term term, int axis, double[] weights) {
    Cells cells = Cells.of(term);
    int[] absent =
        IntStream.range(0, weights.length).filter(level -> weights[level] == 0).toArray();
    int[] unseen =
        Arrays.stream(model.features())
            .map(feature -> feature - start)
            .filter(
                cell ->
                    cell >= 0 && cell < term.size() && cells.level(cell, axis) == weights.length)
            .toArray();
    IntFunction<IntStream> copies =
        cell -> Arrays.stream(absent).map(level -> start + cells.at(cell, axis, level));
    LinearModel grown =
        model.listing(SortedSets.of(Arrays.stream(unseen).flatMap(copies).toArray()));
    for (int cell : unseen) {
      for (int feature : copies.apply(cell).toArray()) {
        int q = Arrays.binarySearch(grown.features(), feature);
        IntStream.range(0, model.outputs())
            .forEach(k -> grown.values()[k][q] = model.coefficient(k, start + cell));
      }
    }
    return grown;
  }
}
