package io.proxfit.data.encoding;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.proxfit.InvalidInputException;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The levels of a column: its categories in the order of their text or of their bins, and then up
 * to two more.
 *
 * @param learntEmpty whether training met enough missing cells to give them an effect of their own
 * @param extra 1 adds a level for missing cells, and 2 also one for cells of no known category.
 *     Without its level, such a cell has no feature
 * @param base the category that was chosen as the baseline
 */
public record Levels(
    TextColumn column,
    List<String> categories,
    boolean learntEmpty,
    int extra,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String base)
    implements Serializable {
  public int size() {
    return categories.size() + extra;
  }

  /** The level of a missing cell. */
  public int empty() {
    return categories.size();
  }

  /** That of a category which training did not meet. */
  public int unseen() {
    return categories.size() + 1;
  }

  public String name(int level) {
    return level < empty() ? categories.get(level) : level == empty() ? "(empty)" : "(unseen)";
  }

  /** What each category is looked up by. */
  public Stream<String> keys() {
    return categories.stream().map(column.spelling()::key);
  }

  /** The level of each key, whether or not there is a feature for it. Making it takes a scan. */
  public ToIntFunction<String> finder() {
    boolean sorted = column.bins() == null;
    Map<String, Integer> others = new HashMap<>();
    for (int level = 0; level < categories.size(); level++) {
      String key = column.spelling().key(categories.get(level));
      if (!sorted || !key.equals(categories.get(level))) {
        others.put(key, level);
      }
    }
    return key -> {
      int level = sorted ? Collections.binarySearch(categories, key) : -1;
      return level >= 0 ? level : key.isEmpty() ? empty() : others.getOrDefault(key, unseen());
    };
  }

  /** With a baseline. Refuses one that is none of the categories. */
  public Levels from(String baseline) {
    int level =
        finder()
            .applyAsInt(
                column
                    .spelling()
                    .key(CellText.trimmed(baseline), new Markers(List.of(), List.of())));
    if (level >= empty()) {
      throw new InvalidInputException(
          "{formula} has the baseline %s for %s, but no training row has that category. Choose one"
              + " of %s.",
          RowFault.quoted(baseline), RowFault.quoted(column.name()), ColumnNames.some(categories));
    }
    return new Levels(column, categories, learntEmpty, extra, categories.get(level));
  }
}
