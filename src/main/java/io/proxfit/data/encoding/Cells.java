package io.proxfit.data.encoding;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The features of a term as the cells of a table, which has an axis for each factor. */
public record Cells(List<Term> factors) {
  public static Cells of(Term term) {
    return new Cells(term.factors());
  }

  /** The axes that are categories. */
  public int[] categorical() {
    return IntStream.range(0, factors.size())
        .filter(axis -> factors.get(axis) instanceof CategoryTerm)
        .toArray();
  }

  public CategoryTerm categories(int axis) {
    return (CategoryTerm) factors.get(axis);
  }

  /** How far apart the neighbours along an axis are. */
  int stride(int axis) {
    int stride = 1;
    for (int later = axis + 1; later < factors.size(); later++) {
      stride *= factors.get(later).size();
    }
    return stride;
  }

  public int level(int cell, int axis) {
    return cell / stride(axis) % factors.get(axis).size();
  }

  /** The cell that differs only in its level on one axis. */
  public int at(int cell, int axis, int level) {
    return cell + (level - level(cell, axis)) * stride(axis);
  }

  /** The factors that remain without one. */
  Cells without(int axis) {
    List<Term> rest = new ArrayList<>(factors);
    rest.remove(axis);
    return new Cells(rest);
  }

  /** Whether each of another's factors is one of these. */
  public boolean contains(Cells other) {
    List<Term> rest = new ArrayList<>(factors);
    return other.factors.stream().allMatch(rest::remove);
  }

  /** Whether another has these factors, less one or more that are categories. */
  boolean hasMargin(Cells other) {
    int lacking = factors.size() - other.factors.size();
    return lacking > 0
        && contains(other)
        && categorical().length - other.categorical().length == lacking;
  }

  /** For each cell, that of a margin which holds it. */
  IntUnaryOperator onto(Cells margin) {
    int[] axes = margin.factors.stream().mapToInt(factors::indexOf).toArray();
    return cell ->
        IntStream.range(0, axes.length)
            .map(axis -> level(cell, axes[axis]) * margin.stride(axis))
            .sum();
  }
}
