package io.proxfit.data.schema;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * Finds columns by name: exactly if possible, and otherwise whatever the case, accents and
 * separators.
 */
public final class ColumnNames {
  private static final Pattern IGNORED = Pattern.compile("[\\p{M}\\s\\h._-]");

  private final List<String> columns;
  private final String data;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> loose = new HashMap<>();

  /** Refuses a name that occurs twice. */
  public ColumnNames(List<String> columns, String data) {
    this.columns = columns;
    this.data = data;
    for (int c = 0; c < columns.size(); c++) {
      Integer earlier = exact.put(columns.get(c), c);
      if (earlier != null) {
        throw new InvalidInputException(
            "%s: columns %d and %d are both called %s. Rename one; if the first line is data, pass"
                + " {no-header}.",
            data, earlier + 1, c + 1, RowFault.quoted(columns.get(c)));
      }
      loose.merge(key(columns.get(c)), c, (one, another) -> -1);
    }
  }

  public static String key(String name) {
    return IGNORED
        .matcher(Normalizer.normalize(name, Normalizer.Form.NFKD))
        .replaceAll("")
        .toLowerCase(Locale.ROOT);
  }

  /** The column's index, or −1. */
  public int find(String name) {
    Integer index = exact.get(name);
    return index != null ? index : loose.getOrDefault(key(name), -1);
  }

  /** The column's index. {@code wanter} says who asks for it, as in "the model needs". */
  public int require(String name, Message wanter) {
    int index = find(name);
    if (index < 0) {
      LevenshteinDistance distance = LevenshteinDistance.getDefaultInstance();
      String wanted = key(name);
      String nearest =
          columns.stream()
              .min(
                  Comparator.comparing(
                          (String column) -> wanted.length() < 3 || !key(column).contains(wanted))
                      .thenComparingInt(
                          column ->
                              distance.apply(
                                  key(column.substring(0, Math.min(200, column.length()))),
                                  wanted)))
              .orElse("");
      throw new InvalidInputException(
          "%s has no column %s, which %s. Did you mean %s? The columns are %s.",
          data, RowFault.quoted(name), wanter, RowFault.quoted(nearest), some(columns));
    }
    return index;
  }

  /** The column of this name, or else those that it matches as a glob with * and ?. */
  public int[] matching(String pattern, Message wanter) {
    Pattern glob =
        Pattern.compile(
            Pattern.quote(pattern).replace("*", "\\E.*\\Q").replace("?", "\\E.\\Q"),
            Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    int[] found =
        IntStream.range(0, columns.size())
            .filter(c -> glob.matcher(columns.get(c)).matches())
            .toArray();
    return find(pattern) >= 0 || found.length == 0 ? new int[] {require(pattern, wanter)} : found;
  }

  /** A list for a message, shortened in the middle. */
  public static String some(List<String> names) {
    Stream<String> quoted = names.stream().map(RowFault::quoted);
    return names.size() <= 12
        ? quoted.collect(Collectors.joining(", "))
        : some(names.subList(0, 8)) + ", …, " + some(names.subList(names.size() - 3, names.size()));
  }
}
