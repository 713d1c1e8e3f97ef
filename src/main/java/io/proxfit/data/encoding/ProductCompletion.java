package io.proxfit.data.encoding;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Gives a product the coefficients of the cells that no training row has. Cells are those of the
 * served term.
 */
final class ProductCompletion {
  private final Completion model;
  private final Term term;
  private final Cells grid;
  private final Map<Integer, Double> cells;

  ProductCompletion(Completion model, Term term) {
    this.model = model;
    this.term = term;
    grid = Cells.of(term.served());
    cells = model.cells(term);
  }

  void run() {
    List<Term> margins = margins();
    int[] present = model.present(term);
    if (present.length < term.size() && !margins.isEmpty()) {
      moveAdditivePart(present, margins);
    }
    for (int axis : grid.categorical()) {
      average(axis);
    }
    cells.forEach((cell, value) -> model.add(term, cell, value - model.value(term, cell)));
  }

  /** The largest of the model's terms that have this one's factors, less some categories. */
  private List<Term> margins() {
    Cells own = Cells.of(term);
    List<Term> all =
        model.terms().stream()
            .filter(other -> own.hasMargin(Cells.of(other)))
            .filter(
                other -> !model.isPenalised() || other.factors().size() == own.factors().size() - 1)
            .sorted(Comparator.comparingInt(other -> own.factors().indexOf(other.factors().get(0))))
            .toList();
    return all.stream()
        .filter(
            other -> all.stream().noneMatch(larger -> Cells.of(larger).hasMargin(Cells.of(other))))
        .toList();
  }

  /**
   * With a feature for every cell, a product holds some of the effects of its margins, which a cell
   * without rows would lack. This moves them there, and changes no training row's margin.
   */
  private void moveAdditivePart(int[] present, List<Term> margins) {
    IntUnaryOperator ranks = term.served().ranks();
    int[] listed =
        Arrays.stream(present)
            .boxed()
            .sorted(Comparator.comparingInt(ranks::applyAsInt))
            .mapToInt(Integer::intValue)
            .toArray();
    List<IntUnaryOperator> onto =
        margins.stream().map(margin -> grid.onto(Cells.of(margin.served()))).toList();
    Map<List<Integer>, Integer> places = new LinkedHashMap<>();
    int[][] ends = new int[margins.size()][];
    Arrays.setAll(
        ends,
        m ->
            Arrays.stream(listed)
                .map(
                    cell ->
                        places.computeIfAbsent(
                            List.of(m, onto.get(m).applyAsInt(cell)), unseen -> places.size()))
                .toArray());
    double[] effects = new double[places.size()];
    AdditivePart part =
        new AdditivePart(
            ends,
            Arrays.stream(listed).mapToDouble(cell -> cells.getOrDefault(cell, 0.0)).toArray(),
            effects);
    if (ends.length == 2 && !model.isPenalised()) {
      part.spread();
    } else {
      part.backfit();
    }
    // Rows with a missing cell had no product, unless such cells were a level.
    for (int axis : grid.categorical()) {
      Levels levels = Cells.of(term).categories(axis).levels();
      for (int q = 0; levels.extra() == 0 && q < listed.length; q++) {
        cells.putIfAbsent(grid.at(listed[q], axis, levels.empty()), 0.0);
      }
    }
    cells.replaceAll(
        (cell, value) ->
            value
                - IntStream.range(0, ends.length)
                    .map(m -> places.getOrDefault(List.of(m, onto.get(m).applyAsInt(cell)), -1))
                    .mapToDouble(place -> place < 0 ? 0 : effects[place])
                    .sum());
    places.forEach((end, place) -> model.add(margins.get(end.get(0)), end.get(1), effects[place]));
  }

  /** Along one axis, the levels without an effect of their own get the typical one. */
  private void average(int axis) {
    Levels levels = grid.categories(axis).levels();
    double[] shares = model.shares(Cells.of(term).categories(axis));
    Map<Integer, Double> typical = new TreeMap<>();
    cells.forEach(
        (cell, value) ->
            typical.merge(
                grid.at(cell, axis, 0), shares[grid.level(cell, axis)] * value, Double::sum));
    typical.forEach(
        (first, value) -> {
          cells.put(grid.at(first, axis, levels.unseen()), value);
          if (!levels.learntEmpty()) {
            cells.put(grid.at(first, axis, levels.empty()), value);
          }
        });
  }
}
