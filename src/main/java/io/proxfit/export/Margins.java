package io.proxfit.export;

import io.proxfit.InvalidInputException;
import io.proxfit.block.SortedSets;
import io.proxfit.data.encoding.Bins;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.problem.LinearModel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A model's margins in an engine. A one-hot feature times its coefficient is a lookup. */
final class Margins<V> implements Target<V, Margins.Features<V>> {
  /** An index with this in it is that of no feature. */
  private static final double NOWHERE = -0x1p40;

  private final Engine<V> engine;

  /**
   * With axes, a feature for each cell of their table, times any one value. Without, one for each
   * value.
   */
  record Features<V>(List<Levels> axes, List<V> values) {}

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
    if (term.axes.isEmpty() || coefficients.isEmpty()) {
      return coefficients.entrySet().stream()
          .map(
              each ->
                  apply(Operation.TIMES, constant(each.getValue()), term.values.get(each.getKey())))
          .toList();
    }
    V effect;
    if (term.axes.size() == 1) {
      effect = byLevel(term.axes.get(0), level -> coefficients.getOrDefault(level, 0.0));
    } else {
      List<V> steps = new ArrayList<>();
      int run = 1;
      for (int axis = term.axes.size() - 1; axis >= 0; axis--) {
        Levels levels = term.axes.get(axis);
        double stride = run;
        steps.add(byLevel(levels, level -> level < levels.size() ? stride * level : NOWHERE));
        run *= levels.size();
      }
      effect = byIndex(sum(steps), coefficients);
    }
    return List.of(
        term.values.isEmpty() ? effect : apply(Operation.TIMES, effect, term.values.get(0)));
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
  V byIndex(V index, SortedMap<Integer, Double> values) {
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
    return new Features<>(List.of(levels), List.of());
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

  /** No vector is a factor, so each side has at most one value. */
  @Override
  public Features<V> product(Features<V> first, Features<V> second) {
    return new Features<>(
        Stream.concat(first.axes.stream(), second.axes.stream()).toList(),
        Stream.concat(first.values.stream(), second.values.stream())
            .reduce((a, b) -> apply(Operation.TIMES, a, b))
            .stream()
            .toList());
  }
}
