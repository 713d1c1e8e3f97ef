package io.proxfit.export;

import io.proxfit.InvalidInputException;
import io.proxfit.block.SortedSets;
import io.proxfit.data.encoding.Bins;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.encoding.effect.CombinationTerm;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.problem.LinearModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/** A model's margins in an engine. A one-hot feature times its coefficient is a lookup. */
final class Margins<V> implements Target<V, Margins.Features<V>> {
  /** An index with this in it is that of no feature. */
  private static final double NOWHERE = -2 * CombinationTerm.MAX_CELLS;

  private final Engine<V> engine;

  /**
   * A feature for each cell of the axes' table times each value, if there are any. Values run
   * fastest.
   */
  record Features<V>(List<Axis<V>> axes, List<V> values) {}

  /**
   * {@code lookUp} gives a row the number of its level. A row without one has a level beyond the
   * size.
   */
  record Axis<V>(int size, Function<IntToDoubleFunction, V> lookUp) {}

  Margins(Engine<V> engine) {
    this.engine = engine;
  }

  /** One for each output. */
  List<V> of(Encoding encoding, LinearModel model) {
    List<Features<V>> terms = encoding.terms().stream().map(term -> term.features(this)).toList();
    int[] starts = encoding.starts();
    List<V> margins = new ArrayList<>();
    for (int k = 0; k < model.outputs(); k++) {
      List<V> parts = new ArrayList<>(List.of(constant(model.intercepts()[k])));
      for (int t = 0; t < starts.length; t++) {
        SortedMap<Integer, Double> coefficients = new TreeMap<>();
        int end = SortedSets.rank(model.features(), starts[t] + encoding.terms().get(t).size());
        for (int q = SortedSets.rank(model.features(), starts[t]); q < end; q++) {
          coefficients.put(model.features()[q] - starts[t], model.values()[k][q]);
        }
        coefficients.values().removeIf(value -> value == 0);
        parts.addAll(parts(terms.get(t), coefficients));
      }
      if (encoding.offset() != null || encoding.exposure() != null) {
        parts.add(encoding.offsetIn(this));
      }
      margins.add(engine.named(sum(parts)));
    }
    return margins;
  }

  private List<V> parts(Features<V> term, SortedMap<Integer, Double> coefficients) {
    int run = Math.max(1, term.values.size());
    SortedMap<Integer, SortedMap<Integer, Double>> byValue = new TreeMap<>();
    coefficients.forEach(
        (feature, value) ->
            byValue
                .computeIfAbsent(feature % run, unused -> new TreeMap<>())
                .put(feature / run, value));
    V cell = term.axes.size() < 2 || byValue.isEmpty() ? null : engine.named(cell(term.axes));
    List<V> parts = new ArrayList<>();
    byValue.forEach(
        (place, own) -> {
          IntToDoubleFunction values = level -> own.getOrDefault(level, 0.0);
          V effect =
              cell != null
                  ? byIndex(cell, own)
                  : term.axes.isEmpty()
                      ? constant(values.applyAsDouble(0))
                      : term.axes.get(0).lookUp.apply(values);
          parts.add(
              term.values.isEmpty()
                  ? effect
                  : apply(Operation.TIMES, effect, term.values.get(place)));
        });
    return parts;
  }

  /** A row's number in the table of some axes, or one that no cell has. */
  private V cell(List<Axis<V>> axes) {
    List<V> steps = new ArrayList<>();
    double run = 1;
    for (int a = axes.size() - 1; a >= 0; a--) {
      Axis<V> axis = axes.get(a);
      double stride = run;
      steps.add(axis.lookUp.apply(level -> level < axis.size ? stride * level : NOWHERE));
      run *= axis.size;
    }
    return sum(steps);
  }

  private Axis<V> axis(Levels levels, int size) {
    return new Axis<>(size, values -> byLevel(levels, values));
  }

  private V byLevel(Levels levels, IntToDoubleFunction values) {
    Bins bins = levels.column().bins();
    if (bins == null) {
      return engine.byLevel(levels, values);
    }
    ToIntFunction<String> finder = levels.finder();
    SortedMap<Integer, Double> byBin =
        new TreeMap<>(Map.of(-1, values.applyAsDouble(levels.empty())));
    bins.names()
        .forEach(
            name -> byBin.put(byBin.size() - 1, values.applyAsDouble(finder.applyAsInt(name))));
    return byIndex(bins.in(this), byBin);
  }

  /** Missing if the index is. */
  V byIndex(V index, SortedMap<? extends Number, Double> values) {
    V named = engine.named(index);
    return apply(Operation.IF_MISSING, List.of(named, named, engine.byIndex(named, values)));
  }

  /** By halves, since engines limit the depth of an expression. */
  V sum(List<V> parts) {
    int half = parts.size() / 2;
    return half == 0
        ? parts.get(0)
        : apply(
            Operation.PLUS, sum(parts.subList(0, half)), sum(parts.subList(half, parts.size())));
  }

  @Override
  public V number(String column) {
    return engine.number(column);
  }

  @Override
  public V constant(double value) {
    return engine.constant(value);
  }

  @Override
  public V apply(Operation operation, List<V> operands) {
    return engine.apply(operation, operands);
  }

  @Override
  public Features<V> single(V value) {
    return new Features<>(List.of(), List.of(value));
  }

  @Override
  public Features<V> oneHot(Levels levels) {
    return new Features<>(List.of(axis(levels, levels.size())), List.of());
  }

  @Override
  public Features<V> several(V value, Function<V, List<V>> features) {
    return new Features<>(List.of(), features.apply(engine.named(value)));
  }

  @Override
  public Features<V> combination(List<Levels> axes, long[] cells) {
    V cell = engine.named(cell(axes.stream().map(levels -> axis(levels, levels.empty())).toList()));
    Function<IntToDoubleFunction, V> lookUp =
        values -> {
          double other = values.applyAsDouble(cells.length);
          SortedMap<Long, Double> byCell = new TreeMap<>();
          IntStream.range(0, cells.length)
              .forEach(q -> byCell.put(cells[q], values.applyAsDouble(q) - other));
          return apply(Operation.PLUS, byIndex(cell, byCell), constant(other));
        };
    return new Features<>(List.of(new Axis<>(cells.length + 1, lookUp)), List.of());
  }

  @Override
  public Features<V> vector(String column, int size, boolean array) {
    return new Features<>(
        List.of(),
        IntStream.range(0, size)
            .mapToObj(index -> engine.entry(column, size, array, index))
            .toList());
  }

  @Override
  public Features<V> hashed(List<TextColumn> columns, int bits) {
    throw new InvalidInputException(
        "The model hashes %s ({hash-bits}), and neither SQL nor ONNX has that hash. Train it"
            + " without {hash-bits}, or serve it with Spark. The manual specifies the hash.",
        ColumnNames.some(columns.stream().map(TextColumn::name).toList()));
  }

  /** Only a side without axes has several values, and then it is the second, beside none. */
  @Override
  public Features<V> product(Features<V> first, Features<V> second) {
    return new Features<>(
        Stream.concat(first.axes.stream(), second.axes.stream()).toList(),
        first.values.isEmpty() || second.values.isEmpty()
            ? ListUtils.union(first.values, second.values)
            : List.of(apply(Operation.TIMES, first.values.get(0), second.values.get(0))));
  }
}
