package io.proxfit.model;

import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.NumberSyntax;
import io.proxfit.data.schema.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@link NumberSyntax}, {@link Markers} and {@link Spelling} in SQL. A column may have any type,
 * since readers guess it.
 */
public record CellSql(SqlDialect dialect, Naming naming, Markers markers, NumberSyntax syntax) {
  /** A way to name a value that is used several times. */
  public interface Naming {
    String let(String value, UnaryOperator<String> body);
  }

  public CellSql(SqlDialect dialect, Naming naming, Encoding encoding) {
    this(dialect, naming, encoding.markers(), NumberSyntax.of(encoding.decimalComma()));
  }

  /** A column's trimmed text; empty if its type is one of numbers. */
  public String untyped(String column) {
    return "CASE WHEN %s THEN '' ELSE %s END"
        .formatted(dialect.isTyped(column), dialect.trimmed(column));
  }

  /**
   * The number of such a text, or null for a missing cell. Any other fails the query, as it would
   * fail predict.
   */
  public String parsed(String text, String columnName) {
    return "CASE WHEN %s THEN NULL ELSE coalesce(%s, %s) END"
        .formatted(
            isMissing(text, true),
            dialect.asNumber(plain(text, syntax)),
            dialect.failure(
                "concat('Column ', %s, ' holds \"', %s, '\", which is not a number.')"
                    .formatted(columnName, text)));
  }

  /** A column's number, given that of its text. Null for a missing cell. */
  public String number(String column, String parsed) {
    String value =
        "CASE WHEN %s THEN %s ELSE %s END"
            .formatted(dialect.isTyped(column), dialect.typedNumber(column), parsed);
    String codes =
        Arrays.stream(markers.codes())
            .mapToObj(dialect::constant)
            .collect(Collectors.joining(", "));
    return codes.isEmpty()
        ? value
        : naming.let(value, v -> "CASE WHEN %1$s NOT IN (%2$s) THEN %1$s END".formatted(v, codes));
  }

  /** What a cell is looked up by; empty if it is missing. */
  public String key(String column, Spelling spelling) {
    String key =
        naming.let(
            dialect.trimmed(column),
            t ->
                "CASE WHEN lower(%1$s) IN ('true', 'false') THEN lower(%1$s) ELSE %2$s END"
                    .formatted(t, dialect.replaced(t, CellText.EMPTY_FRACTION, "$1")));
    key =
        naming.let(
            key,
            t -> "CASE WHEN %s THEN '' ELSE %s END".formatted(isMissing(t, spelling.numeric()), t));
    if (!spelling.accents().isEmpty()) {
      key = dialect.composed(key, spelling.accents());
    }
    if (spelling.byValue()) {
      return naming.let(
          key,
          t ->
              "coalesce(CASE WHEN %s AND NOT %s THEN %s END, %s)"
                  .formatted(
                      dialect.matches(t, Spelling.NUMBER),
                      dialect.matches(t, Spelling.CODE),
                      dialect.byValue(plain(t, NumberSyntax.POINT)),
                      dialect.replaced(t, Spelling.TIME, Spelling.PLAIN_TIME)));
    }
    int length = spelling.codeLength();
    return length == 0
        ? key
        : naming.let(
            key,
            t ->
                "CASE WHEN %1$s AND %2$s THEN lpad(%3$s, %4$s, '0') ELSE %3$s END"
                    .formatted(
                        dialect.isTyped(column),
                        dialect.matches(t, "^[0-9]{1," + length + "}$"),
                        t,
                        length));
  }

  private String isMissing(String text, boolean numeric) {
    return isAmong(text, markers.anywhere())
        + (numeric ? " OR " + isAmong("lower(" + text + ")", markers.amongNumbers()) : "");
  }

  private String isAmong(String text, List<String> values) {
    return Stream.concat(Stream.of(""), values.stream())
        .map(dialect::literal)
        .collect(Collectors.joining(", ", text + " IN (", ")"));
  }

  /**
   * One cell cannot show a table's decimal mark, so the other is taken where the first cannot be.
   */
  private String plain(String text, NumberSyntax first) {
    return Stream.of(first, first.other())
        .map(
            each ->
                "WHEN %s THEN translate(%s, %s, %s)"
                    .formatted(
                        dialect.matches(text, each.pattern()),
                        text,
                        dialect.literal(each.from()),
                        dialect.literal(NumberSyntax.TO)))
        .collect(Collectors.joining(" ", "CASE ", " END"));
  }
}
