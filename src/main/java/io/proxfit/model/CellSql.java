package io.proxfit.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.NumberSyntax;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.schema.Spelling;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@link NumberSyntax}, {@link Markers} and {@link Spelling} in Spark's SQL, whose regular
 * expressions are Java's. A column may have any type, since Spark's readers guess it.
 */
record CellSql(Markers markers, NumberSyntax syntax) {

  /**
   * An array with the number of each column that is text, or null for a missing cell. A cell that
   * is no number fails the query, as it would fail predict. The columns share one expression, since
   * Spark would take seconds to plan hundreds of them.
   */
  String parsed(List<String> columns) {
    String fault =
        "raise_error(concat('Column ', array(%s)[i], ' holds \"', t, '\", which is not a number.'))"
            .formatted(
                columns.stream()
                    .map(RowFault::quoted)
                    .map(CellSql::literal)
                    .collect(Collectors.joining(", ")));
    return "transform(transform(array(%s), t -> %s), (t, i) -> CASE WHEN %s THEN NULL ELSE coalesce(CAST(%s AS DOUBLE), %s) END)"
        .formatted(
            columns.stream()
                .map(SqlText::identifier)
                .map(name -> "IF(%s, '', CAST(%s AS STRING))".formatted(isTyped(name), name))
                .collect(Collectors.joining(", ")),
            text("t"),
            isMissing("t", true),
            plain("t", syntax),
            fault);
  }

  /** A column's number, given its element of {@link #parsed}. Null for a missing cell. */
  String number(String column, String ofText) {
    String name = SqlText.identifier(column);
    String value =
        "IF(%s, nanvl(try_cast(%s AS DOUBLE), NULL), %s)".formatted(isTyped(name), name, ofText);
    return markers.codes().length == 0
        ? value
        : let(
            "v",
            value,
            "IF(v IN (%s), NULL, v)"
                .formatted(
                    Arrays.stream(markers.codes())
                        .mapToObj(CellSql::constant)
                        .collect(Collectors.joining(", "))));
  }

  /** "column=key", in which the key of a missing cell is empty. */
  String category(TextColumn column) {
    String name = SqlText.identifier(column.name());
    Spelling spelling = column.spelling();
    String key =
        let(
            "t",
            text(name),
            "IF(lower(t) IN ('true', 'false'), lower(t), regexp_replace(t, %s, '$1'))"
                .formatted(literal(CellText.EMPTY_FRACTION)));
    key = let("t", key, "IF(%s, '', t)".formatted(isMissing("t", spelling.numeric())));
    if (!spelling.accents().isEmpty()) {
      String table =
          spelling.accents().entrySet().stream()
              .map(entry -> literal(entry.getKey()) + ", " + literal(entry.getValue()))
              .collect(Collectors.joining(", "));
      key =
          "array_join(transform(regexp_extract_all(%s, %s, 0), t -> IF(length(t) > 1, coalesce(try_element_at(map(%s), t), t), t)), '')"
              .formatted(key, literal(Spelling.LETTER), table);
    }
    if (spelling.byValue()) {
      key =
          let(
              "t",
              key,
              "coalesce(IF(t RLIKE %s, format_number(try_cast(%s AS DECIMAL(%s, %s)), '0.%s'), NULL), regexp_replace(t, %s, %s))"
                  .formatted(
                      literal(Spelling.NUMBER),
                      plain("t", NumberSyntax.POINT),
                      Spelling.PRECISION,
                      Spelling.SCALE,
                      "#".repeat(Spelling.SCALE),
                      literal(Spelling.TIME),
                      literal(Spelling.PLAIN_TIME)));
    } else if (spelling.codeLength() > 0) {
      String padded =
          let(
              "t",
              key,
              "IF(t RLIKE '^[0-9]{1,%1$s}$', lpad(t, %1$s, '0'), t)"
                  .formatted(spelling.codeLength()));
      key = "IF(%s, %s, %s)".formatted(isTyped(name), padded, key);
    }
    return "concat(" + literal(column.name() + "=") + ", " + key + ")";
  }

  /** SQL has no other way to name a value that is used several times. */
  private static String let(String variable, String value, String body) {
    return "transform(array(%s), %s -> %s)[0]".formatted(value, variable, body);
  }

  /** Spark decides this when it plans the query, and drops the other branch. */
  private static String isTyped(String name) {
    return "typeof(" + name + ") RLIKE '^(double|float|decimal|[a-z]*int$)'";
  }

  private static String text(String name) {
    return "btrim(coalesce(CAST(%s AS STRING), ''), %s)".formatted(name, literal(CellText.SPACES));
  }

  private String isMissing(String text, boolean numeric) {
    return isAmong(text, markers.anywhere())
        + (numeric ? " OR " + isAmong("lower(" + text + ")", markers.amongNumbers()) : "");
  }

  private static String isAmong(String text, List<String> values) {
    return Stream.concat(Stream.of(""), values.stream())
        .map(CellSql::literal)
        .collect(Collectors.joining(", ", text + " IN (", ")"));
  }

  /**
   * One cell cannot show a table's decimal mark, so the other is taken where the first cannot be.
   */
  private static String plain(String text, NumberSyntax first) {
    return Stream.of(first, first.other())
        .map(
            each ->
                "WHEN %1$s RLIKE %2$s THEN translate(%1$s, %3$s, %4$s)"
                    .formatted(
                        text,
                        literal(each.pattern()),
                        literal(each.from()),
                        literal(NumberSyntax.TO)))
        .collect(Collectors.joining(" ", "CASE ", " END"));
  }

  static String constant(double value) {
    return value + "D";
  }

  /** Text that Spark would unescape or replace, however it is quoted, goes as its bytes. */
  static String literal(String text) {
    return text.matches("[ -~&&[^'\\\\]]*") && !text.contains("${") && !text.contains("__")
        ? "'" + text + "'"
        : "CAST(X'" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "' AS STRING)";
  }
}
