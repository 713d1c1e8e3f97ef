package io.proxfit.data.schema;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Which cells of a column are one category: those with the same {@link #key}. It is stored with a
 * model, and needs nothing that SQL lacks.
 *
 * @param numeric whether the column's cells are numbers, among which more markers count
 * @param accents the composed form of letters with combining marks. SQL cannot work that out, so
 *     this lists the letters that training met
 * @param byValue whether numbers and times match by value, as 1.50 and 1.5, or 02134 and 2134, must
 *     once a reader has typed them. False if training met two spellings of one value
 * @param codeLength otherwise, the length to which a typed number gets its leading zeros back
 */
public record Spelling(
    boolean numeric, Map<String, String> accents, boolean byValue, int codeLength)
    implements Serializable {
  /** A character and the marks that combine with it. Hangul's vowels and finals are such marks. */
  public static final String LETTER = "(?s).[\\p{M}\\x{1160}-\\x{11FF}]*";

  /** What may match by value. A huge exponent may not, nor a {@link #CODE}. */
  public static final String NUMBER = "^[-+−.,0-9][^eE]*([eE][-+]?[0-9]{1,2})?$";

  /** The start of a hexadecimal code, such as 12e45. */
  public static final String CODE = "^[0-9]+[eE][0-9]";

  /** Values are compared as decimals of this many digits, and this many after the point. */
  public static final int PRECISION = 38;

  public static final int SCALE = 18;

  /** A time as writers of CSV spell it, which {@link #PLAIN_TIME} makes what a cast gives. */
  public static final String TIME =
      "^([0-9]{4}-[0-9]{2}-[0-9]{2})[T"
          + " ]([0-9]{2}:[0-9]{2}:[0-9]{2})(?:([.][0-9]*[1-9])0*|[.]0+)?(?:Z|[-+][0-9]{2}:?[0-9]{2})?$";

  public static final String PLAIN_TIME = "$1 $2$3";

  private static final Pattern LETTERS = Pattern.compile(LETTER);
  private static final Pattern NUMBERS = Pattern.compile("(?!" + CODE + ")" + NUMBER);
  private static final Pattern TIMES = Pattern.compile(TIME);

  /** For a column whose categories were spelled so. */
  public static Spelling of(
      Collection<String> categories, boolean numeric, Map<String, String> accents) {
    boolean distinct =
        categories.stream().map(Spelling::value).distinct().count() == categories.size();
    return new Spelling(
        numeric, new TreeMap<>(accents), distinct, distinct ? 0 : codeLength(categories));
  }

  /** The length to which some categories are padded with zeros, or 0 if they are not. */
  public static int codeLength(Collection<String> categories) {
    List<String> codes = categories.stream().filter(StringUtils::isNumeric).toList();
    int shortest = codes.stream().mapToInt(String::length).min().orElse(0);
    return shortest > 1 && codes.stream().anyMatch(code -> code.startsWith("0")) ? shortest : 0;
  }

  /** The name of a training cell's category. Its letters are added to {@code accents}. */
  public static String learn(@Nullable Object cell, Map<String, String> accents) {
    String text = CellText.category(cell);
    if (!isPlain(text, Normalizer.Form.NFC) || !isPlain(text, Normalizer.Form.NFD)) {
      for (Matcher letters = LETTERS.matcher(text); letters.find(); ) {
        String composed = Normalizer.normalize(letters.group(), Normalizer.Form.NFC);
        for (String form :
            List.of(letters.group(), Normalizer.normalize(composed, Normalizer.Form.NFD))) {
          if (!form.equals(composed)) {
            accents.put(form, composed);
          }
        }
      }
      return composed(text, accents);
    }
    return cell instanceof Number ? value(text) : text;
  }

  private static boolean isPlain(String text, Normalizer.Form form) {
    return StringUtils.isAsciiPrintable(text) || Normalizer.isNormalized(text, form);
  }

  private static String composed(String text, Map<String, String> accents) {
    return accents.isEmpty() || isPlain(text, Normalizer.Form.NFC)
        ? text
        : LETTERS
            .matcher(text)
            .replaceAll(
                letter ->
                    Matcher.quoteReplacement(accents.getOrDefault(letter.group(), letter.group())));
  }

  /** What a cell is looked up by; empty if it is missing. */
  public String key(@Nullable Object cell, Markers markers) {
    if (markers.mark(cell, numeric)) {
      return "";
    }
    String name = composed(CellText.category(cell), accents);
    return key(
        cell instanceof Number && StringUtils.isNumeric(name)
            ? StringUtils.leftPad(name, codeLength, '0')
            : name);
  }

  /**
   * The ways in which exports usually write a category or a marker, for a reader that has no other
   * rules.
   */
  public Stream<String> forms(String name) {
    String key = key(name);
    Stream<String> times =
        TIMES.matcher(key).matches()
            ? Stream.of("", "Z", ".000Z", ".000").map(end -> key.replace(' ', 'T') + end)
            : Stream.empty();
    return Stream.concat(
            Stream.of(
                name,
                key,
                name + ".0",
                key + ".0",
                name.toUpperCase(Locale.ROOT),
                StringUtils.capitalize(name),
                Normalizer.normalize(name, Normalizer.Form.NFD)),
            times)
        .distinct();
  }

  /** That of a category's name. */
  public String key(String name) {
    return byValue ? value(name) : name;
  }

  private static String value(String name) {
    BigDecimal number = number(name);
    return number != null
        ? number.stripTrailingZeros().toPlainString()
        : name.indexOf(':') < 0 ? name : TIMES.matcher(name).replaceFirst(PLAIN_TIME);
  }

  /** The number that a category's name is, or null. */
  public static @Nullable BigDecimal number(String name) {
    if (name.isEmpty() || Character.isLetter(name.charAt(0)) || !NUMBERS.matcher(name).matches()) {
      return null;
    }
    String plain = NumberSyntax.POINT.plain(name);
    plain = plain != null ? plain : NumberSyntax.COMMA.plain(name);
    BigDecimal number =
        plain == null ? null : new BigDecimal(plain).setScale(SCALE, RoundingMode.HALF_UP);
    return number != null && number.precision() <= PRECISION ? number : null;
  }
}
