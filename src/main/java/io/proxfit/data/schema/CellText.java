package io.proxfit.data.schema;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A cell as text, and what it shows about its column. */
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

  /** What is dropped around a cell. */
  public static final String SPACES = " \t\u00a0";

  private static final int LONGEST_NUMBER = 64;

  private static final Pattern DECORATED =
      Pattern.compile(
          "(?i)[-+−]?(inf|infinity|∞)|[-+−(]?\\p{Sc}\\h?[-+−]?[\\d.,' ]+\\)?|[-+−]?[\\d.,'"
              + " ]+\\h?[\\p{Sc}%]|\\([\\d.,]+\\)|[\\d.,]+-|'-?[\\d.,]+|=\"[-\\d.,]+\"");

  /** A whole number with an empty fraction, which exports add to a column that has gaps. */
  public static final String EMPTY_FRACTION = "^([-+]?[0-9]+)[.]0+$";

  private static final Pattern WHOLE = Pattern.compile(EMPTY_FRACTION);

  private CellText() {}

  public static Form form(@Nullable Object cell, Markers markers) {
    if (!(cell instanceof String text)) {
      return cell == null || (cell instanceof Number number && Double.isNaN(number.doubleValue()))
          ? Form.MISSING
          : cell instanceof Number ? Form.NEUTRAL : Form.TEXT;
    }
    if (isWord(text)) {
      return markers.mark(text, true) ? Form.MISSING : Form.TEXT;
    }
    boolean withPoint = !Double.isNaN(NumberSyntax.POINT.read(text));
    int point = text.lastIndexOf('.');
    int comma = text.lastIndexOf(',');
    if (withPoint && point < 0 && comma < 0) {
      return Form.NEUTRAL;
    }
    if (withPoint) {
      boolean either =
          text.length() - Math.max(point, comma) == 4
              && !Double.isNaN(NumberSyntax.COMMA.read(text));
      return !either ? Form.POINT : point < 0 ? Form.EITHER_COMMA : Form.EITHER_POINT;
    }
    if (markers.mark(text, true)) {
      return Form.MISSING;
    }
    if (!Double.isNaN(NumberSyntax.COMMA.read(text))) {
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

  /** The cell without what exports vary: the case of true and false, and an empty fraction. */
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
    return StringUtils.strip(text, SPACES);
  }
}
