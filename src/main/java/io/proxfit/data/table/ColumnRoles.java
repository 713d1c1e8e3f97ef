package io.proxfit.data.table;

import static io.proxfit.option.DataOptions.BY;
import static io.proxfit.option.DataOptions.CATEGORICAL;
import static io.proxfit.option.DataOptions.EXPOSURE;
import static io.proxfit.option.DataOptions.FEATURES;
import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.DataOptions.IGNORE;
import static io.proxfit.option.DataOptions.INTERACT;
import static io.proxfit.option.DataOptions.LABEL;
import static io.proxfit.option.DataOptions.NUMERIC;
import static io.proxfit.option.DataOptions.OFFSET;
import static io.proxfit.option.DataOptions.WEIGHT;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.files.Reading;
import io.proxfit.data.formula.Formula;
import io.proxfit.data.formula.Variable;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.RowFault;
import io.proxfit.inference.RowKey;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the options say of each column. It refuses unknown names, and two roles for one column. */
final class ColumnRoles {
  /** What pandas calls an index without a name, in Parquet and after a trip through CSV. */
  private static final Pattern INDEX = Pattern.compile("__index_level_\\d+__|Unnamed: 0(\\.\\d+)?");

  final ColumnNames names;

  /** The columns that say which rows belong together, each with its option. */
  final Map<Integer, Message> keys = new LinkedHashMap<>();

  private final Reading reading;
  private final Settings settings;
  private final TableData table;
  private final ColumnRole[] uses;
  private final @Nullable Message[] claims;

  ColumnRoles(Reading reading, TableData table) {
    this.reading = reading;
    this.table = table;
    settings = reading.options();
    names = new ColumnNames(table.columns(), reading.name());
    uses = new ColumnRole[table.columns().size()];
    claims = new Message[uses.length];
    Arrays.fill(uses, ColumnRole.NUMBER);
  }

  /** The model that the formula states, or the options that stand in for one. */
  Formula formula(boolean classifies) {
    int[] labels =
        settings.has(FORMULA)
            ? new int[0]
            : settings.has(LABEL)
                ? matching(LABEL, settings.value(LABEL))
                : new int[] {
                  names.require("label", Message.of("is the label unless {label} names another"))
                };
    claim(labels, ColumnRole.NUMBER_LABEL, LABEL.mention());
    claim(WEIGHT, ColumnRole.WEIGHT);
    claim(OFFSET, ColumnRole.OFFSET);
    claim(EXPOSURE, ColumnRole.EXPOSURE);
    claim(BY, ColumnRole.IGNORED);
    settings
        .list(IGNORE)
        .forEach(name -> claim(matching(IGNORE, name), ColumnRole.IGNORED, IGNORE.mention()));
    for (String name : settings.list(CATEGORICAL)) {
      int[] found = matching(CATEGORICAL, name);
      if (Arrays.equals(found, labels) && classifies) {
        uses[labels[0]] = ColumnRole.TEXT_LABEL;
      } else {
        claimFeatures(found, ColumnRole.CATEGORY, CATEGORICAL.mention());
      }
    }
    settings
        .list(NUMERIC)
        .forEach(
            name -> claimFeatures(matching(NUMERIC, name), ColumnRole.NUMBER, NUMERIC.mention()));
    RowKey.of(settings).forEach(key -> keys.put(column(key.option(), key.column()), key.option()));
    return settings.has(FORMULA) ? stated() : fromOptions(labels);
  }

  private Formula stated() {
    BitSet free = new BitSet();
    IntStream.range(0, uses.length)
        .filter(c -> isFeature(c) && (claims[c] != null || !(keys.containsKey(c) || isIndex(c))))
        .forEach(free::set);
    return Formula.of(
        settings.value(FORMULA),
        name -> {
          int c = names.require(name, Message.of("it names"));
          if (uses[c] == ColumnRole.IGNORED) {
            throw new InvalidInputException(
                "%s names this column too. Give it one role.", claims[c]);
          }
          return name(c);
        },
        free.stream().mapToObj(this::name).toList());
  }

  /** The features in the order of their columns, and then the products. */
  private Formula fromOptions(int[] labels) {
    Collection<List<Integer>> pairs = pairs();
    if (settings.list(FEATURES).isEmpty()) {
      leaveOutKeys(pairs.stream().flatMap(List::stream).toList());
      leaveOutIndex();
    } else {
      keepNamedFeatures();
    }
    pairs.stream()
        .flatMap(List::stream)
        .filter(c -> !isFeature(c))
        .findFirst()
        .ifPresent(
            c -> {
              throw new InvalidInputException(
                  "{interact} names column %s, which is no feature. Make it one, or leave the"
                      + " product out.",
                  RowFault.quoted(name(c)));
            });
    return new Formula(
        Arrays.stream(labels).mapToObj(this::variable).toList(),
        Stream.concat(
                IntStream.range(0, uses.length).filter(this::isFeature).mapToObj(List::of),
                pairs.stream())
            .map(term -> term.stream().map(this::variable).toList())
            .toList(),
        List.of(),
        List.of(),
        true);
  }

  private Variable variable(int c) {
    return new Variable(
        Input.of(
            name(c), uses[c] == ColumnRole.TEXT_LABEL ? ColumnRole.CATEGORY : ColumnRole.NUMBER),
        null);
  }

  /** What an option has said that a column holds; null if that is left to its cells. */
  @Nullable ColumnRole declared(String name) {
    int c = names.find(name);
    return claims[c] != null && isFeature(c) ? uses[c] : null;
  }

  /** The table's name for the column of an option. */
  @Nullable String columnOf(Option<String> option) {
    return settings.has(option) ? name(column(option.mention(), settings.value(option))) : null;
  }

  /** The columns that interact. A column's own name may hold a colon. */
  private Collection<List<Integer>> pairs() {
    Map<Set<Integer>, List<Integer>> pairs = new LinkedHashMap<>();
    for (String text : settings.list(INTERACT)) {
      int split =
          IntStream.range(0, text.length())
              .filter(
                  at ->
                      text.charAt(at) == ':'
                          && names.find(text.substring(0, at)) >= 0
                          && names.find(text.substring(at + 1)) >= 0)
              .findFirst()
              .orElse(text.indexOf(':'));
      if (split < 1
          || split == text.length() - 1
          || (text.indexOf(':', split + 1) > 0 && names.find(text.substring(split + 1)) < 0)) {
        throw new InvalidInputException(
            "{interact} is %s. Give two columns with a colon between them, as in age:region.",
            RowFault.quoted(text));
      }
      List<Integer> pair =
          List.of(
              column(INTERACT.mention(), text.substring(0, split)),
              column(INTERACT.mention(), text.substring(split + 1)));
      pairs.putIfAbsent(Set.copyOf(pair), pair);
    }
    return pairs.values();
  }

  private void leaveOutKeys(List<Integer> interacting) {
    keys.forEach(
        (c, option) -> {
          if (claims[c] == null && !interacting.contains(c)) {
            claim(new int[] {c}, ColumnRole.IGNORED, option);
            reading
                .voice()
                .say(
                    "Column %s serves %s, and is no feature ({categorical}, {numeric}).",
                    RowFault.quoted(name(c)), option);
          }
        });
  }

  /** A glob may take in columns that have other roles. */
  private void claimFeatures(int[] found, ColumnRole use, Message option) {
    claim(
        Arrays.stream(found).filter(c -> found.length == 1 || claims[c] == null).toArray(),
        use,
        option);
  }

  private boolean isIndex(int c) {
    return table.hint(c) == TableData.Hint.INDEX || INDEX.matcher(name(c)).matches();
  }

  private void leaveOutIndex() {
    int[] index =
        IntStream.range(0, uses.length).filter(c -> claims[c] == null && isIndex(c)).toArray();
    claim(index, ColumnRole.IGNORED, IGNORE.mention());
    if (index.length > 0) {
      reading
          .voice()
          .say(
              "Left out the index of a data frame ({features}): %s.",
              ColumnNames.some(Arrays.stream(index).mapToObj(this::name).toList()));
    }
  }

  private void keepNamedFeatures() {
    BitSet named = new BitSet();
    for (String name : settings.list(FEATURES)) {
      int[] found = matching(FEATURES, name);
      if (found.length == 1 && !isFeature(found[0])) {
        claim(found, ColumnRole.NUMBER, FEATURES.mention());
      }
      Arrays.stream(found).forEach(named::set);
    }
    IntStream.range(0, uses.length)
        .filter(c -> !named.get(c) && isFeature(c))
        .forEach(c -> uses[c] = ColumnRole.IGNORED);
  }

  private boolean isFeature(int c) {
    return uses[c] == ColumnRole.NUMBER || uses[c] == ColumnRole.CATEGORY;
  }

  private String name(int c) {
    return table.columns().get(c);
  }

  private int[] matching(Option<?> option, String pattern) {
    return names.matching(pattern, Message.of("%s names", option));
  }

  int column(Message option, String name) {
    return names.require(name, Message.of("%s names", option));
  }

  private void claim(Option<String> option, ColumnRole use) {
    if (settings.has(option)) {
      claim(new int[] {column(option.mention(), settings.value(option))}, use, option.mention());
    }
  }

  private void claim(int[] columns, ColumnRole use, Message option) {
    for (int c : columns) {
      if (claims[c] != null && !option.equals(claims[c])) {
        throw new InvalidInputException(
            "%s and %s both name column %s. Give it one role.",
            claims[c], option, RowFault.quoted(name(c)));
      }
      claims[c] = option;
      uses[c] = use;
    }
  }
}
