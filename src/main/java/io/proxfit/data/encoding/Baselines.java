package io.proxfit.data.encoding;

import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.StopReason;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * R's treatment contrasts. Every category has a feature, so without a penalty many models have the
 * same margins. The one that is shown measures each category from its baseline.
 */
public final class Baselines {
  private final List<Term> terms;
  private final int[] starts;

  public Baselines(Encoding encoding) {
    terms = encoding.terms();
    starts = encoding.starts();
  }

  /**
   * The features of a term that are baselines: those at the base of a factor without which an
   * earlier term has the rest.
   */
  public IntPredicate of(int term) {
    Cells cells = Cells.of(terms.get(term));
    int[] axes =
        Arrays.stream(cells.categorical())
            .filter(
                axis ->
                    cells.factors().size() == 1
                        || terms.subList(0, term).stream()
                            .anyMatch(earlier -> Cells.of(earlier).contains(cells.without(axis))))
            .toArray();
    int[] bases = Arrays.stream(axes).map(axis -> cells.categories(axis).baseline()).toArray();
    return cell ->
        IntStream.range(0, axes.length).anyMatch(a -> cells.level(cell, axes[a]) == bases[a]);
  }

  /** The features of the baselines that were chosen, ascending. A penalised fit holds them at 0. */
  public int[] chosen() {
    return IntStream.range(0, terms.size())
        .flatMap(
            t ->
                terms.get(t) instanceof CategoryTerm own && own.levels().base() != null
                    ? IntStream.of(starts[t] + own.baseline())
                    : IntStream.empty())
        .toArray();
  }

  /** A fit's model likewise. Measured from an infinite effect, all others would seem infinite. */
  public LinearModel rebase(Fit fit, int[] present, boolean intercept) {
    return fit.stopReason() == StopReason.SEPARABLE
        ? fit.model()
        : rebase(fit.model(), present, intercept);
  }

  /**
   * The model in which baselines are 0, and every training row has the same margin. Each row needs
   * a level of every factor.
   *
   * @param present the features that some training row has, ascending
   */
  public LinearModel rebase(LinearModel model, int[] present, boolean intercept) {
    if (terms.stream().allMatch(term -> Cells.of(term).categorical().length == 0)) {
      return model;
    }
    LinearModel moved = model.listing(present);
    List<Integer> order =
        IntStream.range(0, terms.size())
            .boxed()
            .sorted(Comparator.comparingInt(t -> -terms.get(t).factors().size()))
            .toList();
    for (int t : order) {
      for (int axis : Cells.of(terms.get(t)).categorical()) {
        rebase(moved, present, intercept, t, axis);
      }
    }
    return moved;
  }

  private void rebase(LinearModel model, int[] present, boolean intercept, int t, int axis) {
    Cells cells = Cells.of(terms.get(t));
    Cells rest = cells.without(axis);
    boolean alone = rest.factors().isEmpty();
    // Without an intercept, the first column of categories does its job.
    int margin =
        IntStream.range(0, terms.size())
            .filter(
                m ->
                    alone
                        ? terms.get(m) instanceof CategoryTerm
                        : rest.contains(Cells.of(terms.get(m)))
                            && Cells.of(terms.get(m)).contains(rest))
            .findFirst()
            .orElse(t);
    if (margin == t && !(alone && intercept)) {
      return;
    }
    int[] own = Encoding.within(present, starts[t], terms.get(t).size());
    int base = cells.categories(axis).baseline();
    IntUnaryOperator onto = alone ? cell -> 0 : cells.onto(Cells.of(terms.get(margin)));
    for (int k = 0; k < model.outputs(); k++) {
      Map<Integer, Double> bases = new HashMap<>();
      for (int cell : own) {
        if (cells.level(cell, axis) == base) {
          bases.put(cell, model.coefficient(k, starts[t] + cell));
        }
      }
      for (int cell : own) {
        add(model, k, starts[t] + cell, -bases.getOrDefault(cells.at(cell, axis, base), 0.0));
      }
      for (Map.Entry<Integer, Double> each : bases.entrySet()) {
        if (!alone) {
          add(model, k, starts[margin] + onto.applyAsInt(each.getKey()), each.getValue());
        } else if (intercept) {
          model.intercepts()[k] += each.getValue();
        } else {
          for (int level : Encoding.within(present, starts[margin], terms.get(margin).size())) {
            add(model, k, starts[margin] + level, each.getValue());
          }
        }
      }
    }
  }

  /**
   * An encoding for some of its rows, which have these ascending features. Where they lack a
   * baseline, the first category that they have takes its place.
   */
  public static Encoding among(Encoding encoding, int[] present) {
    Map<String, Levels> moved = new HashMap<>();
    int[] starts = encoding.starts();
    for (int t = 0; t < starts.length; t++) {
      if (encoding.terms().get(t) instanceof CategoryTerm term) {
        Levels all = term.levels();
        int[] own = Encoding.within(present, starts[t], all.empty());
        if (own.length > 0 && !ArrayUtils.contains(own, term.baseline())) {
          int first =
              Arrays.stream(own)
                  .boxed()
                  .min(Comparator.comparingInt(term.ranks()::applyAsInt))
                  .orElseThrow();
          moved.put(
              term.name(),
              new Levels(
                  all.column(), all.categories(), all.learntEmpty(), all.extra(), all.name(first)));
        }
      }
    }
    return moved.isEmpty()
        ? encoding
        : encoding.with(
            encoding.terms().stream()
                .map(
                    term ->
                        term.grown(levels -> moved.getOrDefault(levels.column().name(), levels)))
                .toList());
  }

  private static void add(LinearModel model, int output, int feature, double amount) {
    model.values()[output][Arrays.binarySearch(model.features(), feature)] += amount;
  }
}
