package io.proxfit.option;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One option: its key, type, default, range and help, and the rules between it and others. Only
 * this package's declarations change one, while their class is initialised.
 */
public final class Option<T> implements Message.Mention {
  private final Class<T> type;
  private final String key;
  private final String placeholder;
  private final String help;
  private final List<Rule> rules = new ArrayList<>();
  private @Nullable T fallback;
  private @Nullable Range range;
  private @Nullable Function<String, T> parser;
  private boolean hasFlag = true;
  private boolean identifies;
  private @Nullable Parameter parameter;
  private @Nullable String alias;
  private @Nullable String inFormula;
  private boolean forFiles;

  /**
   * An option's Spark parameter.
   *
   * @param type null if it has that of the flag
   * @param estimators those that get it from Proxfit; null for all, and none if it is MLlib's own
   */
  public record Parameter(
      String name, @Nullable ParamType type, @Nullable List<String> estimators) {}

  Option(Class<T> type, String usage, String help) {
    this.type = type;
    this.help = help;
    key = usage.replaceFirst(" .*", "");
    placeholder = usage.substring(key.length()).strip();
  }

  Option<T> orElse(T value) {
    fallback = value;
    return this;
  }

  Option<T> within(Range admitted) {
    range = admitted;
    return this;
  }

  /** Users give text, and this makes the value of it or refuses it. */
  Option<T> parsedBy(Function<String, T> fromText) {
    parser = fromText;
    return this;
  }

  Option<T> withoutFlag() {
    hasFlag = false;
    return this;
  }

  /** A run resumes a checkpoint only if it has the same value. */
  Option<T> inCheckpoint() {
    identifies = true;
    return this;
  }

  /** The estimators have it too, under the key in camel case. With names given, only those do. */
  Option<T> param(String... estimators) {
    parameter =
        new Parameter(camelCase(), null, estimators.length == 0 ? null : List.of(estimators));
    return this;
  }

  private String camelCase() {
    return Pattern.compile("-(.)")
        .matcher(key)
        .replaceAll(part -> part.group(1).toUpperCase(Locale.ROOT));
  }

  /** The same with a name and a type of its own. Their settings then tell only that it is given. */
  Option<T> param(String name, ParamType own) {
    parameter = new Parameter(name, own, null);
    return this;
  }

  Option<T> paramNamed(String name) {
    parameter = new Parameter(name, null, null);
    return this;
  }

  /** The estimators take it from this parameter of MLlib's. */
  Option<T> mllib(String name) {
    parameter = new Parameter(name, null, List.of());
    return this;
  }

  /** What an estimator's messages call it, where no parameter holds it. */
  Option<T> called(String words) {
    alias = words;
    return this;
  }

  /** Its parameter in ProxFormula. With "=false" at its end, that is the opposite of the toggle. */
  Option<T> inFormula(String name) {
    inFormula = name;
    return this;
  }

  /** ProxFormula lacks it, since it has a DataFrame and a formula. */
  Option<T> forFiles() {
    forFiles = true;
    return this;
  }

  /** It has no effect without one of these. */
  Option<T> needs(Option<?>... others) {
    rules.add(new Rule.Needs(List.of(others)));
    return this;
  }

  Option<T> excludes(Option<?>... others) {
    rules.add(new Rule.Excludes(List.of(others)));
    return this;
  }

  /** It has an effect only under some choices of another option. */
  <C extends Labelled> Option<T> onlyWith(Option<C> other, Predicate<C> choices) {
    rules.add(
        new Rule.OnlyWith(
            other,
            Stream.of(other.type.getEnumConstants())
                .filter(choices)
                .<Labelled>map(choice -> choice)
                .toList()));
    return this;
  }

  /** Without dashes, this is also its flag. */
  public String key() {
    return key;
  }

  public boolean hasFlag() {
    return hasFlag;
  }

  public String placeholder() {
    return placeholder;
  }

  /** What users give: text for a choice, and otherwise the value itself. */
  public Class<?> givenType() {
    return parser != null || type.isEnum() ? String.class : type;
  }

  public @Nullable T fallback() {
    return fallback;
  }

  /** The default as users would give it. */
  public @Nullable Object givenFallback() {
    return fallback instanceof Labelled choice ? choice.label() : fallback;
  }

  public @Nullable Range range() {
    return range;
  }

  public List<Rule> rules() {
    return List.copyOf(rules);
  }

  public boolean identifiesCheckpoint() {
    return identifies;
  }

  public @Nullable Parameter parameter() {
    return parameter;
  }

  /** Its name among the estimators' words, or null if they lack it. */
  public @Nullable String estimatorName() {
    return parameter != null ? parameter.name : alias;
  }

  /** Its name among the words of ProxFormula, or null if that lacks it. */
  public @Nullable String formulaName() {
    return !hasFlag || forFiles
        ? null
        : inFormula != null ? inFormula : parameter != null ? parameter.name : camelCase();
  }

  /** With the choices and the default. */
  public Message help() {
    return Message.of(
        help + "%s%s",
        type.isEnum() ? " One of " + labels() + "." : "",
        fallback == null
            ? ""
            : " Default: " + String.valueOf(givenFallback()).replace(".0E", "e") + ".");
  }

  private String labels() {
    return Rule.labels(Stream.of(type.getEnumConstants()).map(Labelled.class::cast).toList());
  }

  /** The value for what a user gave, or for a value itself. Refuses one that it does not take. */
  public T accept(Object given) {
    if (given instanceof String text && type.isEnum()) {
      return Stream.of(type.getEnumConstants())
          .filter(choice -> ((Labelled) choice).label().equalsIgnoreCase(text))
          .findFirst()
          .orElseThrow(
              () ->
                  new InvalidInputException(
                      "%s cannot be \"%s\". Choose one of %s.", this, text, labels()));
    }
    if (range != null && given instanceof double[] numbers) {
      DoubleStream.of(numbers)
          .forEach(
              number -> requireNonNull(range).require(Message.of("A number of %s", this), number));
    } else if (range != null) {
      range.require(mention(), (Number) given);
    }
    return given instanceof String text && parser != null ? parser.apply(text) : type.cast(given);
  }

  T cast(Object value) {
    return type.cast(value);
  }

  @Override
  public Message mention() {
    return Message.option(key);
  }

  /** The mention of it with a value. */
  public Message with(Object value) {
    return Message.of(
        "{" + key + " %s}", value instanceof Labelled choice ? choice.label() : value);
  }
}
