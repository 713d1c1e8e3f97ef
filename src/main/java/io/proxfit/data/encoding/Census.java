package io.proxfit.data.encoding;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.data.schema.Spelling;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The categories of a column in the training rows, each with its rows' weight times exposure. */
public final class Census implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * Missing cells are accidents if they are fewer than this, and have less of the weight than that.
   */
  private static final int FEW_ROWS = 20;

  private static final double SMALL_SHARE = 0.05;

  private final Map<String, double[]> weights = new HashMap<>();
  private final Map<String, String> accents = new HashMap<>();
  private double total;
  private double emptyWeight;
  private long emptyRows;

  /**
   * Counts cells of one spelling that are not missing. Their category is kept only if {@code
   * collect} is set.
   */
  public void add(@Nullable Object cell, double weight, boolean collect) {
    String name = Spelling.learn(cell, accents);
    total += weight;
    if (collect) {
      weights.computeIfAbsent(name, unseen -> new double[1])[0] += weight;
    }
  }

  public void addEmpty(long rows, double weight) {
    total += weight;
    emptyWeight += weight;
    emptyRows += rows;
  }

  /** Takes in another part of the rows; its categories only if {@code collect} is set. */
  public void add(Census other, boolean collect) {
    total += other.total;
    emptyWeight += other.emptyWeight;
    emptyRows += other.emptyRows;
    accents.putAll(other.accents);
    if (collect) {
      other.forEach(
          (name, weight) -> weights.computeIfAbsent(name, unseen -> new double[1])[0] += weight);
    }
  }

  public Set<String> categories() {
    return weights.keySet();
  }

  void forEach(java.util.function.ObjDoubleConsumer<String> action) {
    weights.forEach((name, weight) -> action.accept(name, weight[0]));
  }

  public long emptyRows() {
    return emptyRows;
  }

  /** Whether there are enough missing cells to learn an effect from. */
  public boolean learnsEmpty() {
    return emptyRows >= FEW_ROWS || (emptyRows > 0 && emptyWeight >= SMALL_SHARE * total);
  }

  /** The weight of a level that has an effect of its own; otherwise 0. */
  double weight(Levels levels, int level) {
    return level < levels.empty()
        ? requireNonNull(weights.get(levels.categories().get(level)))[0]
        : learnsEmpty() ? emptyWeight : 0;
  }

  /** The column as its categories are hashed, which takes no list of them. */
  public TextColumn hashed(String name, boolean numeric) {
    return new TextColumn(name, Spelling.of(List.of(), numeric, accents), null);
  }

  /** The column as its categories are listed. */
  public TextColumn column(Input input, boolean numeric) {
    return new TextColumn(input.name(), Spelling.of(categories(), numeric, accents), input.bins());
  }

  /**
   * Missing cells have a level where a category is to be the one without a coefficient. Without a
   * penalty that changes no margin, but lets warnings and tables name them.
   */
  public Levels levels(TextColumn column, boolean penalised, @Nullable String base) {
    Bins bins = column.bins();
    Levels levels =
        new Levels(
            column,
            (bins == null
                    ? categories().stream().sorted()
                    : bins.names().stream().filter(weights::containsKey))
                .toList(),
            learnsEmpty(),
            emptyRows > 0 && (!penalised || base != null) ? 1 : 0,
            null);
    return base == null ? levels : levels.from(base);
  }

  /**
   * What a stored model keeps of a census. The weights are those of its levels, the missing cell's
   * last.
   */
  public record Kept(double[] weights, long emptyRows) {}

  public Kept kept(Levels levels) {
    return new Kept(
        IntStream.range(0, levels.unseen())
            .mapToDouble(level -> level < levels.empty() ? weight(levels, level) : emptyWeight)
            .toArray(),
        emptyRows);
  }

  /**
   * With the rows of an earlier model, whose weight is multiplied by a share. A category that it
   * knows keeps its name.
   */
  public Census after(Levels levels, Kept earlier, double share) {
    Census both = new Census();
    Map<String, String> names = new HashMap<>();
    Spelling spelling = levels.column().spelling();
    for (int level = 0; level < levels.empty(); level++) {
      names.put(spelling.key(levels.name(level)), levels.name(level));
      both.weights.put(levels.name(level), new double[] {share * earlier.weights[level]});
    }
    for (String name : new TreeSet<>(categories())) {
      both.weights
              .computeIfAbsent(
                  names.computeIfAbsent(spelling.key(name), unseen -> name),
                  unseen -> new double[1])[0] +=
          requireNonNull(weights.get(name))[0];
    }
    both.total = total + share * Dense.sum(earlier.weights);
    both.emptyWeight = emptyWeight + share * earlier.weights[levels.empty()];
    // An effect that was learnt stays so.
    both.emptyRows = emptyRows + Math.max(earlier.emptyRows, levels.learntEmpty() ? FEW_ROWS : 0);
    both.accents.putAll(accents);
    return both;
  }

  /** An earlier model's column, which now knows these rows' accents too. */
  public TextColumn column(TextColumn earlier) {
    Spelling spelling = earlier.spelling();
    Map<String, String> all = new TreeMap<>(spelling.accents());
    all.putAll(accents);
    return new TextColumn(
        earlier.name(),
        new Spelling(spelling.numeric(), all, spelling.byValue(), spelling.codeLength()),
        earlier.bins());
  }
}
