package io.proxfit.data.table;

import static io.proxfit.option.DataOptions.CATEGORICAL;
import static io.proxfit.option.DataOptions.EXPOSURE;
import static io.proxfit.option.DataOptions.FEATURES;
import static io.proxfit.option.DataOptions.HASH_BITS;
import static io.proxfit.option.DataOptions.IGNORE;
import static io.proxfit.option.DataOptions.INTERACT;
import static io.proxfit.option.DataOptions.LABEL;
import static io.proxfit.option.DataOptions.NUMERIC;
import static io.proxfit.option.DataOptions.OFFSET;
import static io.proxfit.option.DataOptions.WEIGHT;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.HashedTerm;
import io.proxfit.data.encoding.NumberTerm;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.encoding.VectorTerm;
import io.proxfit.data.files.Reading;
import io.proxfit.data.libsvm.LibsvmParser;
import io.proxfit.data.schema.ColumnNames;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import io.proxfit.inference.RowKey;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides from a training table what its features and labels are. */
public final class TableDesign {
  /** What pandas calls an index without a name, in Parquet and after a trip through CSV. */
  private static final Pattern INDEX = Pattern.compile("__index_level_\\d+__|Unnamed: 0(\\.\\d+)?");

  private final Reading reading;
  private final TableData table;
  private final Settings settings;
  private final boolean penalised;
  private final RowLoss loss;
  private final ColumnNames names;
  private final ColumnRole[] uses;
  private final @Nullable Message[] claims;
  private final BitSet open = new BitSet();
  private final int[] labels;
  private final int[] keys;
  private final Products products;

  /** Gives each column its role. Refuses unknown names, and two roles for one column. */
  public TableDesign(Reading reading, TableData table, RowLoss loss, boolean penalised) {
    this.reading = reading;
    this.table = table;
    this.penalised = penalised;
    settings = reading.options();
    this.loss = loss;
    List<String> columns = table.columns();
    if (columns.size() == 1) {
      throw new InvalidInputException(
          "%s has one column, %s, but training needs a label and features. Pass {delimiter} if the"
              + " cells are separated by something else, or {format} libsvm.",
          reading.name(), RowFault.quoted(columns.get(0)));
    }
    names = new ColumnNames(columns, reading.name());
    uses = new ColumnRole[columns.size()];
    claims = new Message[uses.length];
    Arrays.fill(uses, ColumnRole.NUMBER);
    open.set(0, uses.length);
    labels =
        settings.has(LABEL)
            ? matching(LABEL, settings.value(LABEL))
            : new int[] {
              names.require("label", Message.of("is the label unless {label} names another"))
            };
    claim(labels, ColumnRole.NUMBER_LABEL, LABEL.mention());
    Arrays.stream(labels).forEach(c -> open.set(c, loss.classifies()));
    claim(WEIGHT, ColumnRole.WEIGHT);
    claim(OFFSET, ColumnRole.OFFSET);
    claim(EXPOSURE, ColumnRole.EXPOSURE);
    settings
        .list(IGNORE)
        .forEach(name -> claim(matching(IGNORE, name), ColumnRole.IGNORED, IGNORE.mention()));
    for (String name : settings.list(CATEGORICAL)) {
      int[] found = matching(CATEGORICAL, name);
      if (Arrays.equals(found, labels) && loss.classifies()) {
        uses[labels[0]] = ColumnRole.TEXT_LABEL;
        open.clear(labels[0]);
      } else {
        claimFeatures(found, ColumnRole.CATEGORY, CATEGORICAL.mention());
      }
    }
    for (String name : settings.list(NUMERIC)) {
      claimFeatures(matching(NUMERIC, name), ColumnRole.NUMBER, NUMERIC.mention());
    }
    products = Products.named(settings.list(INTERACT), names);
    keys =
        RowKey.of(settings).stream().mapToInt(key -> column(key.option(), key.column())).toArray();
    if (settings.list(FEATURES).isEmpty()) {
      leaveOutKeys();
      leaveOutIndex();
    } else {
      keepNamedFeatures();
    }
    table.readOnly(List.of(uses), keys);
  }

  private void leaveOutKeys() {
    for (int k = 0; k < keys.length; k++) {
      if (claims[keys[k]] == null && !products.involves(keys[k])) {
        Message option = RowKey.of(settings).get(k).option();
        claim(new int[] {keys[k]}, ColumnRole.IGNORED, option);
        reading
            .voice()
            .say(
                "Column %s serves %s, and is no feature ({categorical}, {numeric}).",
                RowFault.quoted(table.columns().get(keys[k])), option);
      }
    }
  }

  /** A glob may take in columns that have other roles. */
  private void claimFeatures(int[] found, ColumnRole use, Message option) {
    claim(
        Arrays.stream(found).filter(c -> found.length == 1 || claims[c] == null).toArray(),
        use,
        option);
  }

  private void leaveOutIndex() {
    List<String> columns = table.columns();
    int[] index =
        IntStream.range(0, uses.length)
            .filter(c -> claims[c] == null)
            .filter(
                c ->
                    table.hint(c) == TableData.Hint.INDEX
                        || INDEX.matcher(columns.get(c)).matches())
            .toArray();
    claim(index, ColumnRole.IGNORED, IGNORE.mention());
    if (index.length > 0) {
      reading
          .voice()
          .say(
              "Left out the index of a data frame ({features}): %s.",
              ColumnNames.some(Arrays.stream(index).mapToObj(columns::get).toList()));
    }
  }

  private void keepNamedFeatures() {
    BitSet named = new BitSet();
    for (String name : settings.list(FEATURES)) {
      int[] found = matching(FEATURES, name);
      if (found.length == 1 && !isFeature(uses[found[0]])) {
        claim(found, ColumnRole.NUMBER, FEATURES.mention());
      }
      Arrays.stream(found).forEach(named::set);
    }
    for (int c = 0; c < uses.length; c++) {
      if (!named.get(c) && isFeature(uses[c])) {
        uses[c] = ColumnRole.IGNORED;
        open.clear(c);
      }
    }
  }

  private static boolean isFeature(ColumnRole use) {
    return use == ColumnRole.NUMBER || use == ColumnRole.CATEGORY || use == ColumnRole.VECTOR;
  }

  private int[] matching(Option<?> option, String pattern) {
    return names.matching(pattern, Message.of("%s names", option));
  }

  private int column(Message option, String name) {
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
            claims[c], option, RowFault.quoted(table.columns().get(c)));
      }
      claims[c] = option;
      uses[c] = use;
      open.clear(c);
    }
  }

  /**
   * How the table is read.
   *
   * @param censuses those of the columns of categories
   */
  public record Designed(TableEncoder encoder, Map<String, Census> censuses) {}

  /** Surveys the table, and says what was made of it. */
  public Designed design() {
    if (labels.length > 1 && loss.shape() != LossShape.QUADRATIC) {
      throw new InvalidInputException(
          "{label} names %d columns, but the %s loss takes one. Name one column, or use {loss"
              + " squared}.",
          labels.length, loss.name());
    }
    Markers markers = Markers.USUAL.under(reading.options());
    Map<Integer, Message> options = new HashMap<>();
    IntStream.range(0, keys.length)
        .forEach(k -> options.put(keys[k], RowKey.of(settings).get(k).option()));
    ColumnTally.Depth depth =
        settings.has(HASH_BITS) && penalised
            ? ColumnTally.Depth.MEANS
            : ColumnTally.Depth.CATEGORIES;
    TableSurvey.Result survey =
        new TableSurvey(
                reading,
                table,
                open,
                new RowRules(markers, LabelRange.of(loss), options),
                depth,
                null)
            .run(List.of(uses), Collections.nCopies(uses.length, 0));
    ColumnPlan plan = survey.plan();
    ColumnTally tally = survey.tally();
    if (tally.rows == 0) {
      tally.notes.report(reading);
      throw tally.notes.rows == 0
          ? reading.noRows()
          : new InvalidInputException(
              "%s has no rows to train on: each is bad, or has a weight or exposure of 0. Give data"
                  + " with at least one row.",
              reading.name());
    }
    int[] inputs =
        IntStream.range(0, uses.length).filter(c -> isFeature(plan.uses().get(c))).toArray();
    LabelCoding coding = coding(plan, tally);
    List<Term> terms = terms(plan, tally, inputs);
    new ColumnAdvice(reading.voice(), table, plan, tally, table.head())
        .give(inputs, settings.get(HASH_BITS), open);

    Encoding encoding =
        new Encoding(
            null,
            Encoding.width(terms),
            terms,
            plan.columns(),
            Arrays.stream(labels).mapToObj(plan.columns()::get).toList(),
            column(ColumnRole.WEIGHT),
            column(ColumnRole.OFFSET),
            column(ColumnRole.EXPOSURE),
            settings.has(EXPOSURE) && loss.fitsRates(),
            plan.decimalComma(),
            markers);
    encoding.requireNameable();
    Map<String, Integer> sources = new HashMap<>();
    Map<String, Census> censuses = new HashMap<>();
    IntStream.range(0, uses.length).forEach(c -> sources.put(plan.columns().get(c), c));
    Arrays.stream(inputs)
        .forEach(
            c ->
                censuses.put(
                    plan.columns().get(c),
                    tally.hasTooManyCategories() ? new Census() : tally.censuses.get(c)));
    return new Designed(
        new TableEncoder(plan, encoding, coding, sources, labels, keys, tally.notes.rows),
        censuses);
  }

  /** The columns in their order, then any hashed categories, then the products. */
  private List<Term> terms(ColumnPlan plan, ColumnTally tally, int[] inputs) {
    Integer bits = settings.get(HASH_BITS);
    if (bits == null) {
      requireFewCategories(tally, inputs);
    }
    Map<Integer, Term> own = new LinkedHashMap<>();
    List<TextColumn> hashed = new ArrayList<>();
    for (int c : inputs) {
      String name = plan.columns().get(c);
      Census census = tally.censuses.get(c);
      if (plan.uses().get(c) == ColumnRole.NUMBER) {
        own.put(c, new NumberTerm(name, tally.means[c]));
      } else if (plan.uses().get(c) == ColumnRole.VECTOR) {
        own.put(
            c, new VectorTerm(name, plan.sizes().get(c), table.hint(c) == TableData.Hint.ARRAY));
      } else if (bits == null) {
        own.put(c, new CategoryTerm(census.levels(name, plan.coded().get(c), penalised)));
      } else {
        hashed.add(census.hashed(name, plan.coded().get(c)));
      }
    }
    List<Term> terms = new ArrayList<>(own.values());
    if (bits != null && hashed.isEmpty()) {
      throw new InvalidInputException(
          "{hash-bits} hashes categories, and %s has no column of them. Name one in {categorical},"
              + " or leave it out.",
          reading.name());
    } else if (bits != null) {
      terms.add(new HashedTerm(hashed, bits));
    }
    terms.addAll(products.among(inputs, plan, own));
    try {
      // The stored model has one more, for the offset.
      Math.incrementExact(Encoding.width(terms.stream().map(Term::served).toList()));
    } catch (ArithmeticException tooMany) {
      throw new InvalidInputException(
          "%s makes more features than the limit of %,d. Leave some out with {ignore}.",
          reading.name(), LibsvmParser.MAX_INDEX);
    }
    return terms;
  }

  private @Nullable String column(ColumnRole use) {
    int c = List.of(uses).indexOf(use);
    return c < 0 ? null : table.columns().get(c);
  }

  private LabelCoding coding(ColumnPlan plan, ColumnTally tally) {
    if (plan.uses().get(labels[0]) != ColumnRole.TEXT_LABEL) {
      return LabelCoding.NUMBERS;
    }
    List<String> classes = tally.classes.stream().sorted().toList();
    LabelCoding.requireCount(classes, loss, reading.name() + ", " + plan.what(labels[0]));
    return new LabelCoding(true, classes);
  }

  private void requireFewCategories(ColumnTally tally, int[] inputs) {
    if (tally.hasTooManyCategories()) {
      int richest =
          Arrays.stream(inputs)
              .boxed()
              .max(Comparator.comparingInt(c -> tally.censuses.get(c).categories().size()))
              .orElseThrow();
      throw new InvalidInputException(
          "%s has more than the limit of %,d categories, most of them in column %s. Pass"
              + " {hash-bits} 24, or {ignore} the column if it is an id.",
          reading.name(),
          ColumnTally.MAX_CATEGORIES,
          RowFault.quoted(table.columns().get(richest)));
    }
  }
}
