package io.proxfit.data.encoding;

import static java.util.Objects.requireNonNull;

import io.proxfit.data.schema.Spelling;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

  /** Counts a cell that is not missing. Its category is kept only if {@code collect} is set. */
  public void add(@Nullable Object cell, double weight, boolean collect) {
    String name = Spelling.learn(cell, accents);
    total += weight;
    if (collect) {
      weights.computeIfAbsent(name, unseen -> new double[1])[0] += weight;
    }
  }

  public void addEmpty(double weight) {
    total += weight;
    emptyWeight += weight;
    emptyRows++;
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
    return new TextColumn(name, Spelling.of(List.of(), numeric, accents));
  }

  /**
   * Without a penalty, missing cells have a level. That changes no margin, since the intercept
   * would do the same, but lets warnings and tables name them.
   */
  public Levels levels(String name, boolean numeric, boolean penalised) {
    return new Levels(
        new TextColumn(name, Spelling.of(categories(), numeric, accents)),
        categories().stream().sorted().toList(),
        learnsEmpty(),
        emptyRows > 0 && !penalised ? 1 : 0);
  }
}
