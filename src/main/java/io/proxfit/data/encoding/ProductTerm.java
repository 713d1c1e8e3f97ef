package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Each feature of one term times each of another, whose features run fastest. */
public record ProductTerm(Term first, Term second) implements Term {
  private static final int NAMED = 3;

  @Override
  public String name() {
    return first.name() + ":" + second.name();
  }

  @Override
  public int size() {
    return Math.multiplyExact(first.size(), second.size());
  }

  @Override
  public String featureName(int index) {
    return first.featureName(index / second.size())
        + ":"
        + second.featureName(index % second.size());
  }

  @Override
  public Map<String, ColumnRole> columns() {
    Map<String, ColumnRole> columns = new LinkedHashMap<>(first.columns());
    columns.putAll(second.columns());
    return columns;
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.product(first.features(target), second.features(target));
  }

  @Override
  public IntUnaryOperator ranks() {
    return pairs(first.ranks(), second.ranks(), second.size());
  }

  @Override
  public int chainLength() {
    return second.chainLength() > 0 ? second.chainLength() : first.chainLength();
  }

  @Override
  public IntPredicate baselines() {
    IntPredicate rows = first.baselines();
    IntPredicate columns = second.baselines();
    return index -> rows.test(index / second.size()) || columns.test(index % second.size());
  }

  @Override
  public IntUnaryOperator placesOf(Term earlier) {
    ProductTerm before = (ProductTerm) earlier;
    return first.getClass() == before.first.getClass()
            && second.getClass() == before.second.getClass()
        ? pairs(first.placesOf(before.first), second.placesOf(before.second), before.second.size())
        : index -> -1;
  }

  private IntUnaryOperator pairs(IntUnaryOperator rows, IntUnaryOperator columns, int run) {
    return index -> {
      int row = rows.applyAsInt(index / run);
      int column = columns.applyAsInt(index % run);
      return row < 0 || column < 0 ? -1 : row * second.size() + column;
    };
  }

  @Override
  public Term served() {
    return new ProductTerm(first.served(), second.served());
  }

  @Override
  public void complete(Completion model) {
    int run = second.served().size();
    Map<Integer, Double> fitted = new TreeMap<>();
    for (int index : model.present(this)) {
      fitted.put(index / second.size() * run + index % second.size(), model.fitted(this, index));
    }
    Map<Integer, Double> cells = new TreeMap<>(fitted);
    if (first instanceof CategoryTerm rows
        && second instanceof CategoryTerm columns
        && fitted.size() < size()) {
      moveAdditivePart(model, cells, rows, columns);
    }
    if (first instanceof CategoryTerm rows) {
      average(cells, rows.levels(), model.shares(rows), run);
    }
    if (second instanceof CategoryTerm columns) {
      average(cells, columns.levels(), model.shares(columns), 1);
    }
    cells.forEach(
        (index, value) -> model.add(this, index, value - fitted.getOrDefault(index, 0.0)));
  }

  /**
   * With a feature for every pair, the products hold some of each column's own effect, which a pair
   * without rows would lack. This moves it to the columns, and changes no training row's margin.
   */
  private static void moveAdditivePart(
      Completion model, Map<Integer, Double> cells, CategoryTerm rows, CategoryTerm columns) {
    int run = columns.served().size();
    AdditivePart part = new AdditivePart(cells, rows, columns, model.isPenalised());
    // Rows with a missing cell had no product, unless such cells were a level.
    for (int row = 0; columns.levels().extra() == 0 && row < rows.size(); row++) {
      cells.put(row * run + columns.levels().empty(), 0.0);
    }
    for (int column = 0; rows.levels().extra() == 0 && column < columns.size(); column++) {
      cells.put(rows.levels().empty() * run + column, 0.0);
    }
    cells.replaceAll(
        (index, value) -> value - part.ofRow(index / run) - part.ofColumn(index % run));
    rows.add(model, part::ofRow, true);
    columns.add(model, part::ofColumn, true);
  }

  /** Along one side, whose levels are {@code stride} apart, as {@link CategoryTerm#add} does. */
  private static void average(
      Map<Integer, Double> cells, Levels levels, double[] shares, int stride) {
    Map<Integer, Double> typical = new TreeMap<>();
    cells.forEach(
        (index, value) -> {
          int level = index / stride % (levels.unseen() + 1);
          typical.merge(index - level * stride, shares[level] * value, Double::sum);
        });
    typical.forEach(
        (start, value) -> {
          cells.put(start + levels.unseen() * stride, value);
          if (!levels.learntEmpty()) {
            cells.put(start + levels.empty() * stride, value);
          }
        });
  }

  @Override
  public List<String> warnings(int[] present) {
    if (!(first instanceof CategoryTerm rows && second instanceof CategoryTerm columns)) {
      return List.of();
    }
    IntPredicate named =
        index ->
            index / second.size() < rows.levels().empty()
                && index % second.size() < columns.levels().empty();
    long absent =
        (long) rows.levels().empty() * columns.levels().empty()
            - Arrays.stream(present).filter(named).count();
    return absent == 0
        ? List.of()
        : List.of(
            "No row has %s%s. Such a pair is predicted without its product, from the effects of its two categories."
                .formatted(
                    IntStream.range(0, size())
                        .filter(
                            index -> named.test(index) && Arrays.binarySearch(present, index) < 0)
                        .limit(NAMED)
                        .mapToObj(index -> RowFault.quoted(featureName(index)))
                        .collect(Collectors.joining(", ")),
                    absent > NAMED ? " or " + (absent - NAMED) + " more pairs" : ""));
  }
}
