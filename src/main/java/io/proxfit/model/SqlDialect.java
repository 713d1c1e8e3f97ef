package io.proxfit.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.InvalidInputException;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.schema.CellText;
import io.proxfit.data.schema.RowFault;
import io.proxfit.data.schema.Spelling;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What differs between the engines whose SQL is written. Every argument is SQL, unless it is called
 * text.
 */
public enum SqlDialect {
  SPARK(
      "STRING",
      "btrim",
      "typeof(%s) RLIKE '^(double|float|decimal|[a-z]*int$)'",
      "nanvl(try_cast(%s AS DOUBLE), NULL)",
      "%s RLIKE %s",
      "raise_error(%s)"),
  DUCKDB(
      "VARCHAR",
      "trim",
      "regexp_matches(typeof(%s), '^(DOUBLE|FLOAT|DECIMAL|[A-Z]*INT(EGER)?$)')",
      "nullif(TRY_CAST(%s AS DOUBLE), 'NaN')",
      "regexp_matches(%s, %s)",
      "error(%s)"),
  /** It has no function that fails, but the error of a cast shows its text. */
  POSTGRES(
      "TEXT",
      "btrim",
      "pg_typeof(%s) IN ('float8', 'float4', 'numeric', 'int2', 'int4', 'int8')",
      "nullif(CAST(%s AS FLOAT8), 'NaN')",
      "%s ~ %s",
      "CAST(%s AS FLOAT8)");

  private final String textType;
  private final String trim;
  private final String isTyped;
  private final String typedNumber;
  private final String matches;
  private final String failure;

  SqlDialect(
      String textType,
      String trim,
      String isTyped,
      String typedNumber,
      String matches,
      String failure) {
    this.textType = textType;
    this.trim = trim;
    this.isTyped = isTyped;
    this.typedNumber = typedNumber;
    this.matches = matches;
    this.failure = failure;
  }

  public String identifier(String text) {
    if (text.indexOf(0) >= 0 || (this == SPARK && text.contains("${"))) {
      throw new InvalidInputException(
          "SQL cannot have the name %s, which holds ${ or a null character. Rename it.",
          RowFault.quoted(text));
    }
    return this == SPARK ? SqlText.identifier(text) : '"' + text.replace("\"", "\"\"") + '"';
  }

  /**
   * Text that an engine could unescape or replace, however it is quoted, goes in a form that it
   * cannot.
   */
  public String literal(String text) {
    if (this == SPARK) {
      return text.matches("[ -~&&[^'\\\\]]*") && !text.contains("${") && !text.contains("__")
          ? "'" + text + "'"
          : "CAST(X'" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "' AS STRING)";
    }
    if (text.indexOf(0) >= 0) {
      throw new InvalidInputException(
          "SQL cannot have the text %s, which holds a null character. Clean the column, and train"
              + " again.",
          RowFault.quoted(text));
    }
    String quoted = "'" + text.replace("'", "''") + "'";
    return this == POSTGRES && text.contains("\\") ? "E" + quoted.replace("\\", "\\\\") : quoted;
  }

  public String constant(double value) {
    if (Double.isNaN(value)) {
      return this == POSTGRES ? "NULL::float8" : "CAST(NULL AS DOUBLE)";
    }
    String digits = Double.toString(value + 0.0);
    return switch (this) {
      case SPARK -> digits + "D";
      case DUCKDB -> digits.contains("E") ? digits : digits + "E0";
      case POSTGRES -> "'" + digits + "'::float8";
    };
  }

  String asText(String value) {
    return "CAST(" + value + " AS " + textType + ")";
  }

  public String asNumber(String value) {
    return "CAST(" + value + (this == POSTGRES ? " AS FLOAT8)" : " AS DOUBLE)");
  }

  /** Empty for a null. */
  String trimmed(String cell) {
    return "%s(coalesce(%s, ''), %s)".formatted(trim, asText(cell), literal(CellText.SPACES));
  }

  /** Whether a column's type is one of numbers. Spark and DuckDB decide this when they plan. */
  String isTyped(String column) {
    return isTyped.formatted(column);
  }

  /** The number of such a column, with null for NaN. */
  String typedNumber(String column) {
    return typedNumber.formatted(column);
  }

  String matches(String value, String patternText) {
    return matches.formatted(value, literal(patternText));
  }

  /** The replacement names groups as Java does. */
  String replaced(String value, String patternText, String replacementText) {
    return "regexp_replace(%s, %s, %s)"
        .formatted(
            value,
            literal(patternText),
            literal(this == SPARK ? replacementText : replacementText.replace('$', '\\')));
  }

  /** Fails the query, in place of a number. */
  public String failure(String message) {
    return failure.formatted(message);
  }

  /** A plain number as {@link Spelling} writes its value, or null if it is too large. */
  String byValue(String plain) {
    String type = "DECIMAL(" + Spelling.PRECISION + ", " + Spelling.SCALE + ")";
    return switch (this) {
      case SPARK ->
          "format_number(try_cast(%s AS %s), '0.%s')"
              .formatted(plain, type, "#".repeat(Spelling.SCALE));
      case DUCKDB -> replaced(asText("TRY_CAST(%s AS %s)".formatted(plain, type)), "[.]?0*$", "");
      case POSTGRES ->
          "CASE WHEN abs(CAST(%1$s AS NUMERIC)) < 1e%2$s THEN %3$s END"
              .formatted(
                  plain,
                  Spelling.PRECISION - Spelling.SCALE,
                  asText(
                      "trim_scale(round(CAST(%s AS NUMERIC), %s))"
                          .formatted(plain, Spelling.SCALE)));
    };
  }

  /** With its accents composed. Spark cannot work that out, and looks each letter up. */
  String composed(String value, Map<String, String> accents) {
    if (this != SPARK) {
      return (this == DUCKDB ? "nfc_normalize(" : "normalize(") + value + ")";
    }
    return "array_join(transform(regexp_extract_all(%s, %s, 0), t -> IF(length(t) > 1, coalesce(try_element_at(map(%s), t), t), t)), '')"
        .formatted(
            value,
            literal(Spelling.LETTER),
            accents.entrySet().stream()
                .map(entry -> literal(entry.getKey()) + ", " + literal(entry.getValue()))
                .collect(Collectors.joining(", ")));
  }
}
