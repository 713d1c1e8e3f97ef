package io.proxfit.data.schema;

import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.mutable.MutableDouble;
import org.jspecify.annotations.Nullable;

/**
 * Numbers as people write them, with one of the two decimal marks. Every reader of a number, in
 * Java or in SQL, follows {@link #pattern} and then translates {@link #from} into {@link #TO}.
 */
public enum NumberSyntax {
  POINT('.', ','),
  COMMA(',', '.');

  /**
   * What the first characters of {@link #from} become in a plain number. The others are dropped.
   */
  public static final String TO = ".-";

  private static final String GROUPING = " '’\u00a0\u202f";

  private final String from;
  private final Pattern pattern;

  NumberSyntax(char mark, char thousands) {
    from = mark + "−" + thousands + GROUPING;
    pattern =
        Pattern.compile(
            "^[-+−]?(([1-9][0-9]{0,2}([%2$s][0-9]{3}){1,20}|[0-9]+)([%1$s][0-9]*)?|[%1$s][0-9]+)([eE][-+]?[0-9]+)?$"
                .formatted(mark, thousands + GROUPING));
  }

  public static NumberSyntax of(boolean decimalComma) {
    return decimalComma ? COMMA : POINT;
  }

  public NumberSyntax other() {
    return of(this == POINT);
  }

  public String pattern() {
    return pattern.pattern();
  }

  public String from() {
    return from;
  }

  /** The number as a program writes it, or null if the text is none. */
  public @Nullable String plain(String text) {
    return pattern.matcher(text).matches() ? StringUtils.replaceChars(text, from, TO) : null;
  }

  /** The cell's number, or NaN. */
  public double read(@Nullable Object cell) {
    if (cell instanceof MutableDouble box) {
      return box.doubleValue();
    }
    if (!(cell instanceof String text)) {
      return cell instanceof Number number ? number.doubleValue() : Double.NaN;
    }
    // Most numbers are plain already, and most other cells end in no digit or mark.
    double value = this == COMMA && text.indexOf('.') >= 0 ? Double.NaN : Decimals.parse(text);
    if (!Double.isNaN(value) || text.isEmpty() || text.charAt(text.length() - 1) > '9') {
      return value;
    }
    String plain = plain(text);
    return plain == null ? Double.NaN : Decimals.parse(plain);
  }
}
