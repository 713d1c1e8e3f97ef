package io.proxfit.option;

import static io.proxfit.option.ModelOptions.LOSS;

import io.proxfit.InvalidInputException;
import io.proxfit.loss.LabelKind;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Map;

/** The options that give columns their roles, and those that override guesses about files. */
public final class DataOptions {
  public static final Topic COLUMNS = new Topic("Columns");
  public static final Option<String> LABEL =
      COLUMNS
          .text("label NAME", "The label; a glob such as 'y_*' names several targets.")
          .orElse("label")
          .called("labelCol")
          .forFiles();
  public static final Option<String> POSITIVE =
      COLUMNS
          .text("positive VALUE", "The positive label; by default the larger, or the later.")
          .onlyWith(LOSS, kind -> kind.labels() == LabelKind.BINARY);
  public static final Option<String> WEIGHT =
      COLUMNS.text("weight NAME", "The column of row weights.").mllib("weightCol");
  public static final Option<String> CLASS_WEIGHT =
      COLUMNS
          .text("class-weight balanced", "With balanced, every class has the same total weight.")
          .parsedBy(DataOptions::balanced)
          .param()
          .onlyWith(LOSS, kind -> kind.create().classifies());
  public static final Option<String> OFFSET =
      COLUMNS
          .text("offset NAME", "The column that is added to the margin.")
          .paramNamed("offsetCol");
  public static final Option<String> EXPOSURE =
      COLUMNS
          .text("exposure NAME", "The column that multiplies the mean, such as years insured.")
          .inFormula("exposureCol")
          .onlyWith(LOSS, LossKind::hasRate);
  public static final Option<String[]> FEATURES =
      COLUMNS
          .texts("features NAME", "The features; by default, all columns without another role.")
          .forFiles();
  public static final Option<String[]> IGNORE =
      COLUMNS.texts("ignore NAME", "Columns to leave out.");
  public static final Option<String[]> CATEGORICAL =
      COLUMNS.texts("categorical NAME", "Columns of categories, even if they hold numbers.");
  public static final Option<String[]> NUMERIC =
      COLUMNS.texts("numeric NAME", "Columns of numbers, even if they have leading zeros.");
  public static final Option<String[]> INTERACT =
      COLUMNS.texts("interact A:B", "Add the product of two columns.").forFiles();
  public static final Option<String> FORMULA =
      COLUMNS
          .text("formula TEXT", "The label and the terms, in R's notation.")
          .excludes(LABEL, FEATURES, INTERACT);
  public static final Option<Integer> HASH_BITS =
      COLUMNS.count("hash-bits N", Range.between(1, 30), "Hash all categories into 2^N features.");

  public static final Option<String> BY =
      COLUMNS
          .text("by NAME", "Fit an independent model for each value of this column.")
          .inFormula("byCol")
          .excludes(CLASS_WEIGHT, HASH_BITS);

  public static final Topic READING = new Topic("Reading files");
  public static final Option<Format> FORMAT =
      READING
          .of(Format.class, "format NAME", "The format; by default, told from the content.")
          .forFiles();
  public static final Option<String> WHERE =
      READING.text("where SQL", "Read only the rows that meet this condition.").forFiles();
  public static final Option<Boolean> SKIP_BAD_ROWS =
      READING.toggle("skip-bad-rows", "Count bad rows and go on, instead of stopping.");
  public static final Option<String[]> MISSING =
      READING
          .texts("missing TEXT", "More markers of a missing cell, such as -999.")
          .onlyWith(FORMAT, format -> format != Format.LIBSVM);
  public static final Option<String[]> NOT_MISSING =
      READING.texts("not-missing TEXT", "Usual markers that are values here, such as NA.");
  public static final Option<Character> DECIMAL =
      READING
          .of(Character.class, "decimal MARK", "The decimal mark: point or comma.")
          .parsedBy(DataOptions::decimalMark)
          .onlyWith(FORMAT, format -> format != Format.LIBSVM);
  public static final Option<String> ENCODING =
      READING
          .text("encoding NAME", "The character set, such as UTF-8 or windows-1252.")
          .parsedBy(DataOptions::encoding)
          .forFiles()
          .onlyWith(FORMAT, Format::isText);
  public static final Option<Integer> SKIP_LINES =
      READING
          .count("skip-lines N", Range.NOT_NEGATIVE, "The lines above the table, in each file.")
          .forFiles()
          .onlyWith(FORMAT, Format::isText);
  public static final Option<Character> DELIMITER =
      ofCsv(
              READING.of(
                  Character.class,
                  "delimiter CHAR",
                  "One character, a code such as \\001, or comma, semicolon, tab or bar."))
          .parsedBy(DataOptions::delimiter);
  public static final Option<Character> ESCAPE =
      ofCsv(
              READING.of(
                  Character.class,
                  "escape CHAR",
                  "What escapes a quote: one character, or quote or backslash."))
          .parsedBy(DataOptions::escape);
  public static final Option<Boolean> HEADER =
      ofCsv(READING.toggle("header", "The first row names the columns."));
  public static final Option<Boolean> NO_HEADER =
      ofCsv(READING.toggle("no-header", "It does not; the columns are then c1, c2 and so on."))
          .excludes(HEADER);
  public static final Option<Integer> INDEX_BASE =
      READING
          .count("index-base 0|1", Range.between(0, 1), "The index of the first feature.")
          .forFiles()
          .onlyWith(FORMAT, Format.LIBSVM::equals);

  private DataOptions() {}

  private static <T> Option<T> ofCsv(Option<T> option) {
    return option.forFiles().onlyWith(FORMAT, Format.CSV::equals);
  }

  private static String balanced(String text) {
    if (!text.equals("balanced")) {
      throw new InvalidInputException(
          "{class-weight} is \"%s\", but the only choice is balanced. For weights of your own, give"
              + " a column of row weights.",
          text);
    }
    return text;
  }

  private static char decimalMark(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "comma", "," -> ',';
      case "point", "dot", "." -> '.';
      default -> throw new InvalidInputException("{decimal} is \"%s\". Give point or comma.", name);
    };
  }

  private static String encoding(String name) {
    if (!(name.matches("\\w[\\w.:+-]*") && Charset.isSupported(name))) {
      throw new InvalidInputException(
          "{encoding %s} is not known. Give one such as UTF-8, UTF-16LE or windows-1252.", name);
    }
    return name;
  }

  private static char escape(String name) {
    String text = Map.of("quote", "\"", "backslash", "\\", "\\\\", "\\").getOrDefault(name, name);
    if (text.length() != 1) {
      throw new InvalidInputException(
          "{escape} is \"%s\". Give quote, backslash, or one character.", name);
    }
    return text.charAt(0);
  }

  private static char delimiter(String name) {
    String text =
        name.matches("\\\\([0-7]{1,3}|t|u\\p{XDigit}{4}|x\\p{XDigit}{2})")
            ? org.apache.commons.text.StringEscapeUtils.unescapeJava(name.replace("x", "u00"))
            : Map.of("comma", ",", "semicolon", ";", "tab", "\t", "bar", "|", "pipe", "|")
                .getOrDefault(name, name);
    if (text.length() != 1 || " \"\r\n".contains(text)) {
      throw new InvalidInputException(
          "{delimiter} is \"%s\". Give comma, semicolon, tab, bar, or one character other than a"
              + " space or a quote.",
          name);
    }
    return text.charAt(0);
  }
}
