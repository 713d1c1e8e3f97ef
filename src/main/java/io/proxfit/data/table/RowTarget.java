package io.proxfit.data.table;

import static java.util.Objects.requireNonNull;

import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Carries an encoding out on one task's rows, one at a time. */
final class RowTarget implements Target<DoubleSupplier, RowTarget.Run> {
  /** A task remembers what this many cells of a column stand for, and works out others anew. */
  private static final int REMEMBERED = 10_000;

  private final Sources sources;
  private final Markers markers;
  private final double[] numbers;
  private final Map<String, Lookup> oneHots = new LinkedHashMap<>();
  private @Nullable Object[] row = new Object[0];

  /** Some features in a row. The writer adds those of the present row, from a given one on. */
  record Run(int size, java.util.function.ObjIntConsumer<Example> writer) {}

  /** The level or the bucket of a column's cells. */
  private final class Lookup {
    private final TextColumn column;
    private final int source;
    private final ToIntFunction<String> byKey;
    private final @Nullable Levels levels;
    private final Map<@Nullable Object, Integer> known = new HashMap<>();
    private int found;

    Lookup(TextColumn column, ToIntFunction<String> byKey, @Nullable Levels levels) {
      this.column = column;
      this.byKey = byKey;
      this.levels = levels;
      source = cell(column.name());
    }

    int find() {
      Integer remembered = known.get(row[source]);
      found =
          remembered != null
              ? remembered
              : byKey.applyAsInt(column.spelling().key(row[source], markers));
      if (remembered == null && known.size() < REMEMBERED) {
        known.put(row[source], found);
      }
      return found;
    }

    /** In training no level is a guess, and the encoding has none for unseen categories. */
    void note(RowNotes notes) {
      Levels all = levels;
      if (all == null) {
        return;
      }
      if (found == all.unseen()) {
        notes.unseen(
            () -> RowFault.quoted(column.name() + "=" + CellText.text(row[source])),
            found < all.size());
      } else if (found == all.empty() && all.unseen() < all.size() && !all.learntEmpty()) {
        notes.emptyCells++;
      }
    }
  }

  /** {@code numbers} will have each row's own. */
  RowTarget(Sources sources, Markers markers, double[] numbers) {
    this.sources = sources;
    this.markers = markers;
    this.numbers = numbers;
  }

  private int cell(String column) {
    return requireNonNull(sources.cells().get(column));
  }

  /** Moves to a row whose numbers have been read. */
  void moveTo(@Nullable Object[] next, RowNotes notes) {
    row = next;
    for (Lookup lookup : oneHots.values()) {
      lookup.find();
      lookup.note(notes);
    }
  }

  @Override
  public DoubleSupplier number(String column) {
    int source = requireNonNull(sources.numbers().get(column));
    return () -> numbers[source];
  }

  @Override
  public DoubleSupplier constant(double value) {
    return () -> value;
  }

  @Override
  public DoubleSupplier apply(Operation operation, List<DoubleSupplier> operands) {
    DoubleSupplier a = operands.get(0);
    DoubleSupplier b = operands.size() > 1 ? operands.get(1) : constant(0);
    DoubleSupplier c = operands.size() > 2 ? operands.get(2) : constant(0);
    DoubleSupplier d = operands.size() > 3 ? operands.get(3) : constant(0);
    if (operation == Operation.BEND) {
      // A spline has one for each feature, which a call of its own keeps cheap.
      return () -> Operation.bend(a.getAsDouble() - b.getAsDouble());
    }
    if (operation == Operation.IF_LESS) {
      return () -> {
        double first = a.getAsDouble();
        double second = b.getAsDouble();
        return first < second ? c.getAsDouble() : first >= second ? d.getAsDouble() : Double.NaN;
      };
    }
    return operands.size() > 2
        ? () -> operation.apply(a.getAsDouble(), b.getAsDouble(), c.getAsDouble(), d.getAsDouble())
        : () -> operation.apply(a.getAsDouble(), b.getAsDouble(), 0, 0);
  }

  @Override
  public Run single(DoubleSupplier value) {
    return new Run(1, (into, start) -> into.add(start, value.getAsDouble()));
  }

  @Override
  public Run several(
      DoubleSupplier value, Function<DoubleSupplier, List<DoubleSupplier>> features) {
    double[] present = new double[1];
    DoubleSupplier[] each = features.apply(() -> present[0]).toArray(DoubleSupplier[]::new);
    return new Run(
        each.length,
        (into, start) -> {
          present[0] = value.getAsDouble();
          for (int j = 0; j < each.length; j++) {
            double feature = each[j].getAsDouble();
            if (feature != 0) {
              into.add(start + j, feature);
            }
          }
        });
  }

  private Lookup lookup(Levels levels, @Nullable Levels noted) {
    return oneHots.computeIfAbsent(
        levels.column().name(), unused -> new Lookup(levels.column(), levels.finder(), noted));
  }

  @Override
  public Run combination(List<Levels> axes, long[] cells) {
    Lookup[] lookups = axes.stream().map(axis -> lookup(axis, axis)).toArray(Lookup[]::new);
    int[] sizes = axes.stream().mapToInt(Levels::empty).toArray();
    return new Run(
        cells.length + 1,
        (into, start) -> {
          long cell = 0;
          for (int a = 0; a < sizes.length && cell >= 0; a++) {
            cell = lookups[a].found < sizes[a] ? cell * sizes[a] + lookups[a].found : -1;
          }
          int place = Arrays.binarySearch(cells, cell);
          if (place >= 0) {
            into.add(start + place, 1);
          }
        });
  }

  /** A row of an unknown group is noted where it is scored. */
  @Override
  public Run group(Levels levels) {
    return indicator(lookup(levels, null), levels.size());
  }

  @Override
  public Run oneHot(Levels levels) {
    return indicator(lookup(levels, levels), levels.size());
  }

  private static Run indicator(Lookup lookup, int size) {
    return new Run(
        size,
        (into, start) -> {
          if (lookup.found < size) {
            into.add(start + lookup.found, 1);
          }
        });
  }

  @Override
  public Run vector(String column, int size, boolean array) {
    int source = cell(column);
    return new Run(
        size,
        (into, start) -> {
          Vector vector = (Vector) requireNonNull(row[source]);
          int[] indices = vector instanceof SparseVector sparse ? sparse.indices() : null;
          double[] values =
              vector instanceof SparseVector sparse ? sparse.values() : vector.toArray();
          for (int e = 0; e < values.length; e++) {
            into.add(start + (indices == null ? e : indices[e]), values[e]);
          }
        });
  }

  @Override
  public Run hashed(List<TextColumn> columns, int bits) {
    HashingTF hasher = new HashingTF().setNumFeatures(1 << bits);
    Lookup[] lookups =
        columns.stream()
            .map(
                column ->
                    new Lookup(
                        column,
                        key -> key.isEmpty() ? -1 : hasher.indexOf(column.name() + "=" + key),
                        null))
            .toArray(Lookup[]::new);
    int[] buckets = new int[lookups.length];
    return new Run(
        1 << bits,
        (into, start) -> {
          for (int b = 0; b < buckets.length; b++) {
            buckets[b] = lookups[b].find();
          }
          Arrays.sort(buckets);
          for (int b = 0; b < buckets.length; b++) {
            if (buckets[b] >= 0 && b > 0 && buckets[b] == buckets[b - 1]) {
              into.values[into.count - 1]++;
            } else if (buckets[b] >= 0) {
              into.add(start + buckets[b], 1);
            }
          }
        });
  }

  @Override
  public Run product(Run first, Run second) {
    Example factors = new Example(0, 0);
    return new Run(
        first.size * second.size,
        (into, start) -> {
          factors.count = 0;
          first.writer.accept(factors, 0);
          int split = factors.count;
          second.writer.accept(factors, 0);
          for (int a = 0; a < split; a++) {
            for (int b = split; b < factors.count; b++) {
              into.add(
                  start + factors.features[a] * second.size + factors.features[b],
                  factors.values[a] * factors.values[b]);
            }
          }
        });
  }
}
