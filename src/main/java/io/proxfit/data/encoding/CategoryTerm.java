package io.proxfit.data.encoding;

import io.proxfit.data.schema.Spelling;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A feature for each level of a column. An unseen category gets the mean effect of the others. */
public record CategoryTerm(Levels levels) implements Term {
  @Override
  public String name() {
    return levels.column().name();
  }

  @Override
  public int size() {
    return levels.size();
  }

  @Override
  public String featureName(int index) {
    return stem() + "=" + levels.name(index);
  }

  @Override
  public String stem() {
    Bins bins = levels.column().bins();
    return bins == null ? name() : bins.of();
  }

  @Override
  public List<Input> reads() {
    return List.of(Input.ofCategories(name(), levels.column().bins()));
  }

  @Override
  public <V, F> F features(Target<V, F> target) {
    return target.oneHot(levels);
  }

  /** Numbers come first, in their own order. */
  @Override
  public IntUnaryOperator ranks() {
    List<@Nullable BigDecimal> numbers = new ArrayList<>();
    levels.categories().forEach(category -> numbers.add(Spelling.number(category)));
    int[] listed =
        IntStream.range(0, numbers.size())
            .boxed()
            .sorted(
                Comparator.comparing(
                    numbers::get, Comparator.nullsLast(Comparator.<BigDecimal>naturalOrder())))
            .mapToInt(Integer::intValue)
            .toArray();
    int[] ranks = new int[listed.length];
    IntStream.range(0, listed.length).forEach(rank -> ranks[listed[rank]] = rank);
    return index -> index < ranks.length ? ranks[index] : index;
  }

  @Override
  public int chainLength() {
    return Math.max(1, size());
  }

  /** The level that the others are measured from: the one that was chosen, or else the first. */
  public int baseline() {
    IntUnaryOperator ranks = ranks();
    return levels.base() != null
        ? levels.categories().indexOf(levels.base())
        : IntStream.range(0, levels.empty())
            .filter(level -> ranks.applyAsInt(level) == 0)
            .findFirst()
            .orElse(0);
  }

  @Override
  public IntPredicate guesses(IntPredicate present) {
    return level -> level >= (levels.learntEmpty() ? levels.unseen() : levels.empty());
  }

  @Override
  public Term grown(UnaryOperator<Levels> more) {
    return new CategoryTerm(more.apply(levels));
  }

  @Override
  public IntUnaryOperator placesOf(Term earlier) {
    Levels before = ((CategoryTerm) earlier).levels;
    ToIntFunction<String> finder = levels.finder();
    return index -> {
      int level =
          index < before.empty()
              ? finder.applyAsInt(levels.column().spelling().key(before.categories().get(index)))
              : index - before.empty() + levels.empty();
      return level < size() && (level == levels.unseen()) == (index == before.unseen())
          ? level
          : -1;
    };
  }

  @Override
  public Term served() {
    return new CategoryTerm(
        new Levels(levels.column(), levels.categories(), levels.learntEmpty(), 2, levels.base()));
  }

  @Override
  public void complete(Completion model) {
    double[] shares = model.shares(this);
    double typical = 0;
    for (int level = 0; level < shares.length; level++) {
      typical += shares[level] * model.value(this, level);
    }
    model.add(this, levels.unseen(), typical);
    if (!levels.learntEmpty()) {
      model.add(this, levels.empty(), typical - model.value(this, levels.empty()));
    }
  }
}
