package io.proxfit.data.encoding;

import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Spelling;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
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
    return name()
        + "="
        + (index < levels.empty()
            ? levels.categories().get(index)
            : index == levels.empty() ? "(empty)" : "(unseen)");
  }

  @Override
  public Map<String, ColumnRole> columns() {
    return Map.of(name(), ColumnRole.CATEGORY);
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

  @Override
  public IntPredicate baselines() {
    IntUnaryOperator ranks = ranks();
    return index -> ranks.applyAsInt(index) == 0;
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
        new Levels(levels.column(), levels.categories(), levels.learntEmpty(), 2));
  }

  @Override
  public void complete(Completion model) {
    add(model, level -> model.fitted(this, level), false);
  }

  /**
   * Adds the mean of some effects to the levels that have none of their own; and if asked, the
   * effects themselves to the others.
   */
  void add(Completion model, IntToDoubleFunction effects, boolean own) {
    double[] shares = model.shares(this);
    double typical = 0;
    for (int level = 0; level < shares.length; level++) {
      typical += shares[level] * effects.applyAsDouble(level);
      if (own) {
        model.add(this, level, effects.applyAsDouble(level));
      }
    }
    model.add(this, levels.unseen(), typical);
    if (!levels.learntEmpty()) {
      model.add(this, levels.empty(), typical - effects.applyAsDouble(levels.empty()));
    }
  }
}
