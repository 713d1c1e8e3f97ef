package io.proxfit.cli;

import io.proxfit.InvalidInputException;
import io.proxfit.data.schema.ReadOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that override guesses about files. */
final class ReadingOptions {

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "libsvm, csv, json, parquet, orc or delta. Default: by content.")
  private ReadOptions.@Nullable Format format;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The character set, such as UTF-8 or windows-1252.")
  private @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description =
          "What separates cells: one character, a code such as \\001, or comma, semicolon, tab or"
              + " bar.")
  private @Nullable String delimiter;

  @Option(
      names = "--escape",
      paramLabel = "CHAR",
      description = "What escapes a quote inside quotes: one character, or quote or backslash.")
  private @Nullable String escape;

  @Option(
      names = "--missing",
      paramLabel = "TEXT",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "More markers of a missing cell, such as -999.")
  private List<String> missing = new ArrayList<>();

  @Option(
      names = "--not-missing",
      paramLabel = "TEXT",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "Usual markers that are values here, such as NA or None.")
  private List<String> notMissing = new ArrayList<>();

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "The decimal mark: point or comma.")
  private @Nullable String decimal;

  @Option(names = "--header", description = "The table's first row names its columns.")
  private boolean header;

  @Option(names = "--no-header", description = "It does not; columns are then c1, c2 and so on.")
  private boolean noHeader;

  @Option(
      names = "--skip-lines",
      paramLabel = "N",
      description = "Lines above the table, in each file.")
  private @Nullable Integer skipLines;

  @Option(
      names = "--index-base",
      paramLabel = "0|1",
      description = "The LIBSVM index of the first feature.")
  private @Nullable Integer indexBase;

  @Option(
      names = "--skip-bad-rows",
      description = "Count bad rows and go on, instead of stopping at the first.")
  private boolean skipBadRows;

  @Option(
      names = "--where",
      paramLabel = "SQL",
      description = "Read only the rows that meet this condition, such as \"year >= 2024\".")
  private @Nullable String where;

  ReadOptions options() {
    if (header && noHeader) {
      throw new InvalidInputException("--header and --no-header are both given. Drop one.");
    }
    Boolean comma =
        decimal == null
            ? null
            : switch (decimal.toLowerCase(Locale.ROOT)) {
              case "comma", "," -> true;
              case "point", "dot", "." -> false;
              default ->
                  throw new InvalidInputException(
                      "--decimal is \"%s\". Give point or comma.", decimal);
            };
    return new ReadOptions(
        format,
        encoding,
        delimiter == null ? null : character(delimiter),
        escape == null ? null : escape(escape),
        comma,
        (header || noHeader) ? header : null,
        skipLines,
        indexBase,
        List.copyOf(missing),
        List.copyOf(notMissing),
        skipBadRows,
        where);
  }

  private static char escape(String name) {
    String text = Map.of("quote", "\"", "backslash", "\\", "\\\\", "\\").getOrDefault(name, name);
    if (text.length() != 1) {
      throw new InvalidInputException(
          "--escape is \"%s\". Give quote, backslash, or one character.", name);
    }
    return text.charAt(0);
  }

  private static char character(String name) {
    String text =
        name.matches("\\\\([0-7]{1,3}|t|u\\p{XDigit}{4}|x\\p{XDigit}{2})")
            ? org.apache.commons.text.StringEscapeUtils.unescapeJava(name.replace("x", "u00"))
            : Map.of("comma", ",", "semicolon", ";", "tab", "\t", "bar", "|", "pipe", "|")
                .getOrDefault(name, name);
    if (text.length() != 1 || " \"\r\n".contains(text)) {
      throw new InvalidInputException(
          "--delimiter is \"%s\". Give comma, semicolon, tab, bar, or one character other than a"
              + " space or a quote.",
          name);
    }
    return text.charAt(0);
  }
}
