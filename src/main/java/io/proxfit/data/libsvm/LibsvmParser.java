package io.proxfit.data.libsvm;

import io.proxfit.Message;
import io.proxfit.data.files.Lines;
import io.proxfit.data.files.RowNotes;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.Example;
import io.proxfit.data.schema.LabelReader;
import io.proxfit.data.schema.RowFault;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses lines of the form {@code label [qid:n] index:value … [# comment]}, without making objects.
 */
public final class LibsvmParser {
  /** The largest index: the length of a vector has to fit an int. */
  public static final int MAX_INDEX = Integer.MAX_VALUE - 1;

  private static final Message SKIP = Message.of("Fix the line, or pass {skip-bad-rows}.");
  private static final Pattern START =
      Pattern.compile(
          "\\s*(?:[^\\s,;|:\"]+|[-+\\d.,]+)?(\\s+(?:qid|-?\\d+):[^\\s:;|\"]*(?:\\s.*)?)?\\s*");
  private static final Pattern SEVERAL = Pattern.compile("[-+.\\w]++(,[-+.\\w]*+)++");

  private final int base;
  private final int width;
  private final @Nullable LabelReader labels;

  /** Features from {@code width} on are unseen. Without a reader, labels are passed over. */
  public LibsvmParser(int base, int width, @Nullable LabelReader labels) {
    this.base = base;
    this.width = width;
    this.labels = labels;
  }

  /** Whether a file's first lines are LIBSVM rather than a table. */
  public static boolean recognises(List<String> head) {
    List<String> rows =
        head.stream()
            .map(
                line ->
                    " "
                        + org.apache.commons.lang3.StringUtils.substringBefore(
                            line.substring(0, Math.min(line.length(), 300)), "#"))
            .filter(line -> !line.isBlank())
            .toList();
    List<Matcher> fitting = rows.stream().map(START::matcher).filter(Matcher::matches).toList();
    if (fitting.stream().allMatch(row -> row.group(1) == null)) {
      return rows.stream().allMatch(row -> !Double.isNaN(Decimals.parse(row.strip())));
    }
    // A header above a column of clock times.
    boolean tabbed = !rows.get(0).contains(":") && rows.get(0).strip().contains("\t");
    return !tabbed && 2 * fitting.size() >= rows.size();
  }

  /** Whether the line holds a row, and not only spaces or a comment. */
  static boolean isRow(Lines line) {
    int at = skipSpaces(line.bytes(), line.from(), line.to());
    return at < line.to() && line.bytes()[at] != '#';
  }

  /** A row's first word. */
  static String label(Lines line) {
    int from = skipSpaces(line.bytes(), line.from(), line.to());
    return line.text(from, endOfWord(line.bytes(), from, line.to()));
  }

  private static int skipSpaces(byte[] text, int from, int to) {
    int at = from;
    while (at < to && (text[at] == ' ' || text[at] == '\t')) {
      at++;
    }
    return at;
  }

  private static int endOfWord(byte[] text, int from, int to) {
    int at = from;
    while (at < to && text[at] != ' ' && text[at] != '\t' && text[at] != '#') {
      at++;
    }
    return at;
  }

  /** Whether a line's first word is already a feature. */
  static boolean isPair(String word) {
    return word.indexOf(':') > 0 && word.matches("(qid|\\d+):.*");
  }

  public void parse(Lines line, Example into, RowNotes notes) throws RowFault {
    byte[] text = line.bytes();
    int to = line.to();
    int at = readLabel(line, into);
    into.count = 0;
    int largest = -1;
    boolean ascending = true;
    for (at = skipSpaces(text, at, to); at < to && text[at] != '#'; at = skipSpaces(text, at, to)) {
      int from = at;
      long index = 0;
      for (; at < to && text[at] >= '0' && text[at] <= '9'; at++) {
        index = Math.min(10 * index + text[at] - '0', Integer.MAX_VALUE);
      }
      int colon = at;
      at = endOfWord(text, at, to);
      if (colon == from || colon == at || text[colon] != ':') {
        if (at - from > 4
            && text[from] == 'q'
            && text[from + 1] == 'i'
            && text[from + 2] == 'd'
            && text[from + 3] == ':') {
          continue;
        }
        throw new RowFault(
            "%s is not of the form index:value. %s", RowFault.quoted(line.text(from, at)), SKIP);
      }
      double value = Decimals.parse(text, colon + 1, at);
      if (index < base || index > MAX_INDEX || !Double.isFinite(value)) {
        notes.sawIndexZero |= index == 0;
        throw badPair(index, line.text(from, colon), line.text(colon + 1, at));
      }
      int feature = (int) index - base;
      ascending &= feature > largest;
      largest = Math.max(largest, feature);
      into.add(feature, value);
    }
    if (!ascending) {
      requireDistinct(into);
    }
    into.width = largest + 1;
    for (int e = 0; largest >= width && e < into.count; e++) {
      int feature = into.features[e];
      if (feature >= width) {
        notes.unseen(() -> "index " + (feature + base), false);
      }
    }
  }

  private RowFault badPair(long index, String indexText, String value) {
    if (index > MAX_INDEX) {
      return new RowFault(
          "the index %s is above the limit of %,d. Renumber or hash the features.",
          RowFault.quoted(indexText), MAX_INDEX);
    }
    return index < base
        ? new RowFault(
            "it has the index 0, but indices are taken to start from 1. If this file counts from 0,"
                + " pass {index-base} 0.")
        : new RowFault(
            "feature %d holds %s, which is not a finite number. %s",
            index, RowFault.quoted(value), SKIP);
  }

  /** Returns where the features begin. */
  private int readLabel(Lines line, Example into) throws RowFault {
    int from = skipSpaces(line.bytes(), line.from(), line.to());
    int to = endOfWord(line.bytes(), from, line.to());
    double number =
        labels != null && labels.isText() ? Double.NaN : Decimals.parse(line.bytes(), from, to);
    if (Double.isFinite(number)) {
      if (labels != null) {
        into.labels[0] = labels.ofNumber(number, "the label");
      }
      return to;
    }
    String word = line.text(from, to);
    if (labels == null) {
      return isPair(word) ? from : to;
    }
    requireOneLabel(word);
    if (!labels.isText()) {
      throw new RowFault(
          "the label %s is not a finite number, as the labels here must be. %s",
          RowFault.quoted(word), SKIP);
    }
    into.labels[0] = labels.ofText(word, "the label");
    return to;
  }

  /** Refuses a first word that is no label, or several. */
  static void requireOneLabel(String word) throws RowFault {
    if (isPair(word)) {
      throw new RowFault("the row has no label before %s. %s", RowFault.quoted(word), SKIP);
    }
    if (word.indexOf(',') > 0 && SEVERAL.matcher(word).matches()) {
      throw new RowFault(
          "%s is several labels, but a row takes one. Make one file for each label; if it is one"
              + " number, write it with a decimal point.",
          RowFault.quoted(word));
    }
  }

  private void requireDistinct(Example row) throws RowFault {
    int[] sorted = Arrays.copyOf(row.features, row.count);
    Arrays.sort(sorted);
    for (int e = 1; e < sorted.length; e++) {
      if (sorted[e] == sorted[e - 1]) {
        throw new RowFault(
            "the index %d is repeated. Give each feature once in a row, or pass {skip-bad-rows}.",
            sorted[e] + base);
      }
    }
  }
}
