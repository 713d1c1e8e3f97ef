package io.proxfit.data.table;

import static io.proxfit.option.DataOptions.BY;
import static io.proxfit.option.DataOptions.EXPOSURE;
import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.DataOptions.HASH_BITS;
import static io.proxfit.option.DataOptions.LABEL;
import static io.proxfit.option.DataOptions.OFFSET;
import static io.proxfit.option.DataOptions.WEIGHT;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Expression;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.files.Reading;
import io.proxfit.data.formula.Formula;
import io.proxfit.data.formula.LearntEffect;
import io.proxfit.data.formula.Variable;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.RowFault;
import io.proxfit.inference.RowKey;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** Decides from a training table what its features and labels are. */
public final class TableDesign {
  private final Reading reading;
  private final Settings settings;
  private final boolean penalised;
  private final RowLoss loss;
  private final List<String> columns;
  private final ColumnRoles roles;
  private final Formula formula;
  private final Slots slots;

  /** The places whose use is decided by what they hold. */
  private final BitSet open = new BitSet();

  private final Map<String, Expression> derived = new HashMap<>();
  private final int[] labels;
  private final @Nullable String offset;
  private final List<List<Integer>> wanted;

  /** The places of each learnt effect's variables, and that of the groups with a model each. */
  private final List<List<Integer>> learnt;

  private final int[] by;
  private final int[] keys;
  private final TableData table;

  /** Gives each column its roles. */
  public TableDesign(Reading reading, TableData given, RowLoss loss, boolean penalised) {
    this.reading = reading;
    this.penalised = penalised;
    this.loss = loss;
    settings = reading.options();
    columns = given.columns();
    if (columns.size() == 1 && !settings.has(FORMULA)) {
      throw new InvalidInputException(
          "%s has one column, %s, but training needs a label and features. Pass {delimiter} if the"
              + " cells are separated by something else, or {format} libsvm.",
          reading.name(), RowFault.quoted(columns.get(0)));
    }
    roles = new ColumnRoles(reading, given);
    formula = roles.formula(loss.classifies());
    slots = new Slots(given, roles.names::find);
    labels = formula.labels().stream().mapToInt(this::label).toArray();
    Stream.ofNullable(roles.columnOf(WEIGHT))
        .forEach(name -> slots.take(Input.of(name, ColumnRole.WEIGHT)));
    Stream.ofNullable(roles.columnOf(EXPOSURE))
        .forEach(name -> slots.take(Input.of(name, ColumnRole.EXPOSURE)));
    offset = offset();
    wanted =
        formula.terms().stream().map(term -> term.stream().map(this::feature).toList()).toList();
    learnt =
        formula.effects().stream()
            .map(effect -> effect.variables().stream().map(this::feature).toList())
            .toList();
    by =
        Stream.ofNullable(roles.columnOf(BY))
            .mapToInt(name -> slots.take(Input.ofCategories(name, null)))
            .toArray();
    keys =
        RowKey.of(settings).stream()
            .mapToInt(key -> roles.column(key.option(), key.column()))
            .toArray();
    table = slots.table(keys);
  }

  private int label(Variable label) {
    Input input = label.input();
    boolean text =
        input.role() == ColumnRole.CATEGORY
            || (settings.has(FORMULA)
                && label.isBare()
                && roles.declared(input.name()) == ColumnRole.CATEGORY);
    if (text && !loss.classifies()) {
      throw new InvalidInputException(
          "The label %s is given as categories, but the %s loss takes numbers. Use {loss"
              + " multinomial}, or give the bare column.",
          RowFault.quoted(input.name()), loss.name());
    }
    int slot =
        take(
            Input.of(
                input.name(),
                text ? ColumnRole.TEXT_LABEL : ColumnRole.NUMBER_LABEL,
                input.value()));
    open.set(slot, label.isBare() && !text && loss.classifies());
    return slot;
  }

  /** The sum of the option's column and the formula's offsets. */
  private @Nullable String offset() {
    Input sum =
        Stream.concat(
                Stream.ofNullable(roles.columnOf(OFFSET))
                    .map(name -> Input.of(name, ColumnRole.OFFSET)),
                formula.offsets().stream().map(Variable::input))
            .reduce(
                (a, b) ->
                    Input.of(
                        a.name() + " + " + b.name(),
                        ColumnRole.OFFSET,
                        Expression.of(Operation.PLUS, valueOf(a), valueOf(b))))
            .orElse(null);
    return sum == null
        ? null
        : slots.input(take(Input.of(sum.name(), ColumnRole.OFFSET, sum.value()))).name();
  }

  private static Expression valueOf(Input input) {
    return requireNonNullElse(input.value(), Expression.of(input.name()));
  }

  private int take(Input input) {
    if (input.value() != null) {
      derived.put(input.name(), input.value());
    }
    return slots.take(input);
  }

  private int feature(Variable variable) {
    ColumnRole declared = variable.isBare() ? roles.declared(variable.input().name()) : null;
    int slot =
        slots.take(
            declared == null ? variable.input() : Input.of(variable.input().name(), declared));
    open.set(slot, variable.isBare() && declared == null);
    return slot;
  }

  /**
   * How the table is read.
   *
   * @param table with a column for each place of the encoder
   * @param censuses those of the columns of categories
   */
  public record Designed(TableData table, TableEncoder encoder, Map<String, Census> censuses) {}

  /** Surveys the table, and says what was made of it. */
  public Designed design() {
    if (labels.length > 1 && loss.shape() != LossShape.QUADRATIC) {
      throw new InvalidInputException(
          "%s names %d columns, but the %s loss takes one. Name one column, or use {loss"
              + " squared}.%s",
          settings.has(FORMULA) ? Message.of("The label of {formula}") : LABEL,
          labels.length,
          loss.name(),
          Message.of(
              settings.has(FORMULA)
                  ? " For successes in trials, write I(successes / trials), and give the trials as"
                      + " {weight}."
                  : ""));
    }
    Markers markers = Markers.USUAL.under(settings);

    BitSet splined = new BitSet();
    learnt.stream()
        .filter(places -> places.size() == 1)
        .forEach(places -> splined.set(places.get(0)));
    boolean grouped = formula.effects().stream().anyMatch(LearntEffect.Grouped.class::isInstance);
    TableSurvey.Result survey =
        new TableSurvey(
                reading,
                table,
                open,
                new RowRules(
                    markers, LabelRange.of(loss), roles.keys, slots.sources(slots.uses()), splined),
                settings.has(HASH_BITS) && penalised && !grouped
                    ? ColumnTally.Depth.MEANS
                    : ColumnTally.Depth.CATEGORIES,
                null)
            .run(slots.uses(), slots.sizes());
    ColumnPlan plan = survey.plan();
    ColumnTally tally = survey.tally();
    tally.requireRows(reading);
    Sources sources = slots.sources(plan.uses());
    int[] inputs =
        wanted.stream().flatMap(List::stream).mapToInt(Integer::intValue).distinct().toArray();
    LabelCoding coding = coding(plan, tally);
    if (grouped) {
      survey.requireFewCategories(reading);
    }
    TermMaker maker = new TermMaker(reading, table, slots, survey, penalised);
    Function<List<Term>, TableEncoder> encoder =
        terms ->
            new TableEncoder(
                plan,
                encoding(terms, plan, markers),
                coding,
                sources,
                labels,
                keys,
                tally.notes.rows);
    EffectMaker effects = new EffectMaker(maker, table, encoder);
    List<Term> terms = new ArrayList<>(maker.terms(formula, wanted));
    terms.addAll(effects.terms(formula.effects(), learnt, loss.shape() == LossShape.QUADRATIC));
    Arrays.stream(by).mapToObj(effects::by).forEach(terms::add);
    ColumnAdvice advice = new ColumnAdvice(reading.voice(), table, plan, tally, table.head());
    IntStream.concat(
            Arrays.stream(by), learnt.stream().flatMap(List::stream).mapToInt(Integer::intValue))
        .distinct()
        .filter(c -> !ArrayUtils.contains(inputs, c))
        .forEach(advice::warnOfTwins);
    advice.give(
        Arrays.stream(inputs).filter(c -> !plan.isDerived(c)).toArray(),
        settings.get(HASH_BITS),
        open);
    return new Designed(table, encoder.apply(List.copyOf(terms)), tally.censuses(sources));
  }

  private Encoding encoding(List<Term> terms, ColumnPlan plan, Markers markers) {
    Encoding encoding =
        new Encoding(
            null,
            Encoding.width(Encoding.requireCountable(terms, reading.name())),
            terms,
            columns,
            Arrays.stream(labels).mapToObj(c -> slots.input(c).name()).toList(),
            roles.columnOf(WEIGHT),
            offset,
            roles.columnOf(EXPOSURE),
            settings.has(EXPOSURE) && loss.fitsRates(),
            plan.decimalComma(),
            markers,
            derived);
    encoding.requireNameable();
    return encoding;
  }

  private LabelCoding coding(ColumnPlan plan, ColumnTally tally) {
    if (plan.uses().get(labels[0]) != ColumnRole.TEXT_LABEL) {
      return LabelCoding.NUMBERS;
    }
    List<String> classes = tally.classes.stream().sorted().toList();
    LabelCoding.requireCount(classes, loss, reading.name() + ", " + plan.what(labels[0]));
    return new LabelCoding(true, classes);
  }
}
