package io.proxfit.data.encoding;

import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * The levels of a column: its categories in the order of their text, and then up to two more.
 *
 * @param learntEmpty whether training met enough missing cells to give them an effect of their own
 * @param extra 1 adds a level for missing cells, and 2 also one for cells of no known category.
 *     Without its level, such a cell has no feature
 */
public record Levels(TextColumn column, List<String> categories, boolean learntEmpty, int extra)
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

  /** What each category is looked up by. */
  public Stream<String> keys() {
    return categories.stream().map(column.spelling()::key);
  }

  /** The level of each key, whether or not there is a feature for it. Making it takes a scan. */
  public ToIntFunction<String> finder() {
    Map<String, Integer> respelled = new HashMap<>();
    for (int level = 0; level < categories.size(); level++) {
      String key = column.spelling().key(categories.get(level));
      if (!key.equals(categories.get(level))) {
        respelled.put(key, level);
      }
    }
    return key -> {
      int level = Collections.binarySearch(categories, key);
      return level >= 0 ? level : key.isEmpty() ? empty() : respelled.getOrDefault(key, unseen());
    };
  }
}
