package io.proxfit.data.encoding;

import io.proxfit.data.schema.RowFault;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;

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
  public List<Input> reads() {
    return ListUtils.union(first.reads(), second.reads());
  }

  @Override
  public List<Term> factors() {
    return ListUtils.union(first.factors(), second.factors());
  }

  @Override
  public String stem() {
    return first.stem() + ":" + second.stem();
  }

  @Override
  public Term grown(UnaryOperator<Levels> levels) {
    return new ProductTerm(first.grown(levels), second.grown(levels));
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
  public IntPredicate guesses(IntPredicate present) {
    Cells cells = Cells.of(this);
    int[] axes = cells.categorical();
    return cell ->
        Arrays.stream(axes)
                .anyMatch(
                    axis -> cells.categories(axis).guesses(present).test(cells.level(cell, axis)))
            || (axes.length > 0 && !present.test(cell) && isNamed(cells, cell));
  }

  /** Whether a cell is at a category on every axis that has them. */
  private static boolean isNamed(Cells cells, int cell) {
    return Arrays.stream(cells.categorical())
        .allMatch(axis -> cells.level(cell, axis) < cells.categories(axis).levels().empty());
  }

  @Override
  public IntUnaryOperator placesOf(Term earlier) {
    ProductTerm before = (ProductTerm) earlier;
    return pairs(
        first.placesOf(before.first), second.placesOf(before.second), before.second.size());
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
    new ProductCompletion(model, this).run();
  }

  @Override
  public List<String> warnings(int[] present) {
    Cells cells = Cells.of(this);
    if (cells.categorical().length < cells.factors().size()) {
      return List.of();
    }
    IntPredicate named = cell -> isNamed(cells, cell);
    long absent =
        Arrays.stream(cells.categorical())
                .mapToLong(axis -> cells.categories(axis).levels().empty())
                .reduce(1, Math::multiplyExact)
            - Arrays.stream(present).filter(named).count();
    String noun = cells.factors().size() == 2 ? "pair" : "combination";
    return absent == 0
        ? List.of()
        : List.of(
            ("No row has %s%s. Such a "
                    + noun
                    + " is predicted without its product, from the effects of its categories.")
                .formatted(
                    IntStream.range(0, size())
                        .filter(
                            index -> named.test(index) && Arrays.binarySearch(present, index) < 0)
                        .limit(NAMED)
                        .mapToObj(index -> RowFault.quoted(featureName(index)))
                        .collect(Collectors.joining(", ")),
                    absent > NAMED ? " or " + (absent - NAMED) + " more " + noun + "s" : ""));
  }
}
