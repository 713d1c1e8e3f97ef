package io.proxfit.data.schema;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the cells of a table mean: numbers as people write them, gaps, and categories. */
public final class CellText {
  /** What a cell shows about its column. */
  public enum Form {
    MISSING,
    /** A number that reads the same with either decimal mark. */
    NEUTRAL,
    POINT,
    COMMA,
    /** Such as 1.234 and 1,234, where the mark may also separate thousands. */
    EITHER_POINT,
    EITHER_COMMA,
    /** Meant as a number, but not readable as one: 12%, $5, inf. */
    MANGLED,
    TEXT
  }

  private static final int LONGEST_NUMBER = 64;
  private static final Set<String> GAPS =
      Set.of("", "na", "n/a", "#n/a", "<na>", "nan", "null", "?", "\\n");
  private static final String GROUPING = " '’\u00a0\u202f";
  private static final Pattern WITH_POINT = number(',', '.');
  private static final Pattern WITH_COMMA = number('.', ',');
  private static final Pattern DECORATED =
      Pattern.compile(
          "(?i)[-+−]?(inf|infinity|∞)|[-+−(]?\\p{Sc}\\h?[-+−]?[\\d.,' ]+\\)?|[-+−]?[\\d.,'"
              + " ]+\\h?[\\p{Sc}%]|\\([\\d.,]+\\)|[\\d.,]+-|'-?[\\d.,]+|=\"[-\\d.,]+\"");

  /** A whole number with an empty fraction, which exports add to a column that has gaps. */
  public static final String EMPTY_FRACTION = "^([-+]?[0-9]+)[.]0+$";

  private static final Pattern WHOLE = Pattern.compile(EMPTY_FRACTION);

  private CellText() {}

  private static Pattern number(char thousands, char mark) {
    return Pattern.compile(
        "[-+−]?([1-9]\\d{0,2}(["
            + thousands
            + GROUPING
            + "]\\d{3})+|\\d*)(["
            + mark
            + "]\\d*)?([eE][-+]?\\d+)?");
  }

  public static boolean isMissing(@Nullable Object cell) {
    return cell == null
        || (cell instanceof Number number && Double.isNaN(number.doubleValue()))
        || (cell instanceof String text
            && text.length() <= 4
            && (text.equals("None") || GAPS.contains(text.toLowerCase(Locale.ROOT))));
  }

  /** The cell's number, or NaN. */
  public static double number(@Nullable Object cell, boolean decimalComma) {
    if (!(cell instanceof String text)) {
      return cell instanceof Number number ? number.doubleValue() : Double.NaN;
    }
    double plain = decimalComma && text.indexOf('.') >= 0 ? Double.NaN : Decimals.parse(text);
    if (!Double.isNaN(plain)
        || text.isEmpty()
        || text.length() > LONGEST_NUMBER
        || !Character.isDigit(text.charAt(text.length() - 1))
        || !(decimalComma ? WITH_COMMA : WITH_POINT).matcher(text).matches()) {
      return plain;
    }
    StringBuilder digits = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c != (decimalComma ? '.' : ',') && GROUPING.indexOf(c) < 0) {
        digits.append(c == ',' ? '.' : c == '−' ? '-' : c);
      }
    }
    return Decimals.parse(digits.toString());
  }

  public static Form form(@Nullable Object cell) {
    if (!(cell instanceof String text)) {
      return isMissing(cell) ? Form.MISSING : cell instanceof Number ? Form.NEUTRAL : Form.TEXT;
    }
    if (isWord(text)) {
      return isMissing(text) ? Form.MISSING : Form.TEXT;
    }
    boolean withPoint = !Double.isNaN(number(text, false));
    int point = text.lastIndexOf('.');
    int comma = text.lastIndexOf(',');
    if (withPoint && point < 0 && comma < 0) {
      return Form.NEUTRAL;
    }
    if (withPoint) {
      boolean either =
          text.length() - Math.max(point, comma) == 4 && !Double.isNaN(number(text, true));
      return !either ? Form.POINT : point < 0 ? Form.EITHER_COMMA : Form.EITHER_POINT;
    }
    if (isMissing(text)) {
      return Form.MISSING;
    }
    if (Math.max(point, comma) >= 0 && !Double.isNaN(number(text, true))) {
      return Form.COMMA;
    }
    return text.length() <= LONGEST_NUMBER && DECORATED.matcher(text).matches()
        ? Form.MANGLED
        : Form.TEXT;
  }

  /** Whether a text begins as no number does, mangled or not. Only "inf" begins with a letter. */
  private static boolean isWord(String text) {
    return !text.isEmpty()
        && Character.isLetter(text.charAt(0))
        && !text.regionMatches(true, 0, "inf", 0, 3);
  }

  /** The cell as it is written; empty for a null. */
  public static String text(@Nullable Object cell) {
    return cell == null
        ? ""
        : cell instanceof BigDecimal decimal ? decimal.toPlainString() : cell.toString();
  }

  /** The cell as a category, empty for none. A model's stages say the same in SQL. */
  public static String category(@Nullable Object cell) {
    String text = text(cell);
    if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
      return text.toLowerCase(Locale.ROOT);
    }
    return text.endsWith("0") && text.indexOf('.') > 0
        ? WHOLE.matcher(text).replaceFirst("$1")
        : text;
  }

  /** Without the spaces around it, unbreakable ones included. */
  public static String trimmed(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (from < to && isSpace(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  private static boolean isSpace(char c) {
    return c == ' ' || c == '\t' || c == '\u00a0';
  }
}
