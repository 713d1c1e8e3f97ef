package io.proxfit.data.table;

import io.proxfit.data.encoding.Input;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The places of a row, each of which has one role. The first are the table's columns. A column that
 * has a second role gets a further one, and so does each derived value.
 */
public final class Slots {
  private final TableData table;
  private final List<Input> inputs = new ArrayList<>();

  /** The column that each is a copy of, or −1. */
  private final List<Integer> origins = new ArrayList<>();

  private final Map<Input, Integer> taken = new HashMap<>();
  private final ToIntFunction<String> finder;

  /** {@code finder} gives the place of a column, or refuses its name. */
  public Slots(TableData table, ToIntFunction<String> finder) {
    this.table = table;
    this.finder = finder;
    for (String name : table.columns()) {
      origins.add(inputs.size());
      inputs.add(Input.of(name, ColumnRole.IGNORED));
    }
  }

  /** The place of an input. The operands of a derived one come before it. */
  public int take(Input input) {
    Integer known = taken.get(input);
    if (known != null) {
      return known;
    }
    int slot = input.value() == null ? finder.applyAsInt(input.name()) : -1;
    if (slot < 0) {
      input.columns().forEach(this::take);
    }
    if (slot < 0 || inputs.get(slot).role() != ColumnRole.IGNORED) {
      origins.add(slot);
      slot = inputs.size();
      inputs.add(input);
    }
    inputs.set(slot, input);
    taken.put(input, slot);
    return slot;
  }

  Input input(int slot) {
    return inputs.get(slot);
  }

  public List<ColumnRole> uses() {
    return inputs.stream().map(Input::role).toList();
  }

  public List<Integer> sizes() {
    return inputs.stream().map(Input::size).toList();
  }

  /** Under the uses that a survey has settled. */
  public Sources sources(List<ColumnRole> uses) {
    Sources sources = new Sources(new HashMap<>(), new HashMap<>(), new HashMap<>());
    for (int slot = 0; slot < inputs.size(); slot++) {
      Input input = inputs.get(slot);
      ColumnRole use = uses.get(slot);
      if (input.value() != null) {
        sources.derived().put(slot, input);
      }
      if (use == ColumnRole.CATEGORY || use == ColumnRole.VECTOR) {
        sources.cells().putIfAbsent(input.name(), slot);
      } else if (use.isNumeric()
          && input.value() == null
          && (use == ColumnRole.OPERAND || !sources.numbers().containsKey(input.name()))) {
        sources.numbers().put(input.name(), slot);
      }
    }
    return sources;
  }

  /** The table with a column for each place. It reads only those, and the kept ones. */
  public TableData table(int[] kept) {
    int width = table.columns().size();
    List<ColumnRole> uses = new ArrayList<>(uses().subList(0, width));
    IntStream.range(width, inputs.size())
        .filter(slot -> origins.get(slot) >= 0 && !inputs.get(slot).role().isNumeric())
        .forEach(slot -> uses.set(origins.get(slot), inputs.get(slot).role()));
    table.readOnly(uses, kept);
    if (inputs.size() == width) {
      return table;
    }
    return new Widened(
        table,
        IntStream.range(0, inputs.size())
            .mapToObj(
                slot ->
                    origins.get(slot) < 0
                        ? inputs.get(slot).name()
                        : table.columns().get(origins.get(slot)))
            .toList(),
        origins.stream().mapToInt(Integer::intValue).toArray());
  }

  private static @Nullable Object[] spread(
      @Nullable Object[] row, int[] origins, @Nullable Object[] into) {
    for (int slot = 0; slot < origins.length; slot++) {
      into[slot] = origins[slot] < 0 ? null : row[origins[slot]];
    }
    return into;
  }

  private record Widened(TableData table, List<String> columns, int[] origins)
      implements TableData {
    @Override
    public List<@Nullable Object[]> head() {
      return table.head().stream()
          .map(row -> spread(row, origins, new Object[origins.length]))
          .toList();
    }

    @Override
    public JavaRDD<CellCursor> cells() {
      int[] from = origins;
      return table.cells().map(cells -> new Cursor(cells, from, new Object[from.length]));
    }

    @Override
    public Hint hint(int column) {
      return origins[column] < 0 ? Hint.NONE : table.hint(origins[column]);
    }

    @Override
    public boolean mayGroupWithPoints() {
      return table.mayGroupWithPoints();
    }

    @Override
    public boolean isSheet() {
      return table.isSheet();
    }

    @Override
    public void adaptTo(Surprise.Kind surprise) {
      table.adaptTo(surprise);
    }
  }

  private record Cursor(CellCursor cells, int[] origins, @Nullable Object[] present)
      implements CellCursor {
    @Override
    public boolean next() {
      return cells.next();
    }

    @Override
    public @Nullable Object[] row() throws RowFault {
      return spread(cells.row(), origins, present);
    }

    @Override
    public RowLocation place() {
      return cells.place();
    }
  }
}
