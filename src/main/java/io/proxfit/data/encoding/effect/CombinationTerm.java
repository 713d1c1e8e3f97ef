package io.proxfit.data.encoding.effect;

import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.Term;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A feature for each combination of some columns' categories that training met, and a last one for
 * all others. Nested factors have far fewer of those than their product has cells.
 *
 * @param cells ascending, in the table whose last axis runs fastest
 */
public record CombinationTerm(List<Levels> axes, long[] cells) implements Term {
  /** The number of a cell has to be exact as a double. */
  public static final double MAX_CELLS = 0x1p50;

  /** How far apart the neighbours along an axis are. */
  public static long stride(List<Levels> axes, int axis) {
    long stride = 1;
    for (int later = axis + 1; later < axes.size(); later++) {
      stride *= axes.get(later).empty();
    }
    return stride;
  }

  /** A cell's category on an axis. */
  public static String category(List<Levels> axes, int axis, long cell) {
    return axes.get(axis).name((int) (cell / stride(axes, axis) % axes.get(axis).empty()));
  }

  @Override
  public String name() {
    return axes.stream().map(axis -> axis.column().name()).collect(Collectors.joining(":"));
  }

  @Override
  public int size() {
    return cells.length + 1;
  }

  @Override
  public String featureName(int index) {
    return IntStream.range(0, axes.size())
        .mapToObj(
            axis ->
                axes.get(axis).column().name()
                    + "="
                    + (index < cells.length ? category(axes, axis, cells[index]) : "(unseen)"))
        .collect(Collectors.joining(":"));
  }

  @Override
  public List<Input> reads() {
    return axes.stream().flatMap(axis -> new CategoryTerm(axis).reads().stream()).toList();
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.combination(axes, cells);
  }

  @Override
  public IntUnaryOperator placesOf(Term earlier) {
    boolean same =
        earlier instanceof CombinationTerm other
            && axes.equals(other.axes)
            && Arrays.equals(cells, other.cells);
    return index -> same ? index : -1;
  }
}
