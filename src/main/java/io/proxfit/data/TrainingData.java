package io.proxfit.data;

import static io.proxfit.option.DataOptions.BY;
import static io.proxfit.option.DataOptions.CLASS_WEIGHT;
import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.DataOptions.INDEX_BASE;
import static io.proxfit.option.DataOptions.LABEL;
import static io.proxfit.option.DataOptions.POSITIVE;
import static io.proxfit.option.DataOptions.WEIGHT;
import static io.proxfit.option.ModelOptions.NO_INTERCEPT;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.SortedSets;
import io.proxfit.block.Summary;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.encoding.Baselines;
import io.proxfit.data.encoding.Census;
import io.proxfit.data.encoding.Completion;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.formula.Formula;
import io.proxfit.data.libsvm.LibsvmData;
import io.proxfit.data.schema.Decimals;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.table.TableData;
import io.proxfit.data.table.TableDesign;
import io.proxfit.data.table.TableEncoder;
import io.proxfit.data.table.TableWishes;
import io.proxfit.inference.RowKey;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.family.ProportionLoss;
import io.proxfit.loss.row.LabelRange;
import io.proxfit.loss.row.PointwiseLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.option.DataOptions;
import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Files read into cached blocks, with what a model has to remember of how they were read.
 *
 * @param censuses by column of categories
 * @param penalised whether a penalty or a bound will choose among models with equal margins
 * @param present the features that some row has, of these or of earlier ones; ascending
 * @param classes what the cached rows hold for each of the model's classes; null for quantities
 */
public record TrainingData(
    TrainingSet set,
    Encoding encoding,
    LabelCoding labels,
    Map<String, Census> censuses,
    boolean penalised,
    boolean intercept,
    int[] present,
    double @Nullable [] classes)
    implements AutoCloseable {
  private static final long LARGE_PARTITION = 32L << 20;

  /** Reads the files. Refuses a bad row, unless the options say to skip it. */
  public static TrainingData load(
      Reading reading, RowLoss loss, boolean penalised, Partitioning spread) {
    Settings settings = reading.options();
    TrainingData data =
        Formats.isLibsvm(reading)
            ? libsvm(reading, loss, penalised, spread)
            : table(reading, loss, penalised, spread);
    try {
      data.settle(reading, spread);
      if (data.holdsShares(settings, loss)) {
        reading
            .voice()
            .say(
                "The labels are shares of positive trials, and the weights are the trials"
                    + " ({positive}).");
        return data.with(LabelCoding.SHARES, null);
      }
      return loss.classifies() ? data.withClasses(reading, settings.get(POSITIVE), loss) : data;
    } catch (Exception e) {
      data.close();
      throw Jobs.explain(e);
    }
  }

  /** Reads more rows for an earlier model, whose categories they add to. */
  public static TrainingData after(
      Precedent earlier, Reading reading, RowLoss loss, boolean penalised, Partitioning spread) {
    LabelCoding labels = earlier.labels();
    KnownRows.Grown grown =
        new KnownRows(reading, earlier.encoding(), labels, LabelRange.of(loss), spread)
            .grow(earlier, penalised);
    int[] held = held(reading, grown.encoding(), penalised);
    TrainingSet set =
        RowCache.of(reading, grown.rows().cursors(), grown.encoding(), List.of(), held)
            .accept(reading, grown.rows().surveyed());
    Integer base = grown.encoding().indexBase();
    Encoding encoding =
        base == null ? grown.encoding() : Encoding.ofLibsvm(base, set.summary().width());
    int[] before =
        SortedSets.of(
            Arrays.stream(earlier.present())
                .map(encoding.placesOf(earlier.encoding()))
                .filter(place -> place >= 0)
                .toArray());
    TrainingData data =
        new TrainingData(
            set,
            encoding,
            labels,
            grown.censuses(),
            penalised,
            !reading.options().has(NO_INTERCEPT),
            SortedSets.union(before, set.summary().features().ids()),
            labels.classes().isEmpty() || labels.shares() ? null : labels.values());
    try {
      data.settle(reading, spread);
      return data;
    } catch (Exception e) {
      data.close();
      throw Jobs.explain(e);
    }
  }

  /** A penalty shrinks the other categories towards a baseline that was chosen. */
  private static int[] held(Reading reading, Encoding encoding, boolean penalised) {
    return penalised && !reading.options().has(NO_INTERCEPT)
        ? new Baselines(encoding).chosen()
        : new int[0];
  }

  private void settle(Reading reading, Partitioning spread) {
    // Merging copies all rows. It does not pay where a partition's work dwarfs its task and
    // messages.
    boolean large =
        spread.given() == null
            && set.bytes() / set.partitions()
                > Math.max(LARGE_PARTITION, 1000L * set.summary().features().ids().length);
    if (reading.source().isTable() && !large && !reading.options().has(BY)) {
      set.mergeInto(spread.partitions(set.bytes()));
    }
    encoding.warnings(present).forEach(warning -> reading.voice().warn("%s", warning));
  }

  private TrainingData with(LabelCoding coding, double @Nullable [] values) {
    return new TrainingData(set, encoding, coding, censuses, penalised, intercept, present, values);
  }

  /** Whether weighted labels of a binomial family run from 0 to 1, with some in between. */
  private boolean holdsShares(Settings settings, RowLoss loss) {
    Summary rows = set.summary();
    return loss.labels() == LabelKind.BINARY
        && loss.family() != null
        && settings.has(WEIGHT)
        && !settings.has(POSITIVE)
        && !settings.has(CLASS_WEIGHT)
        && rows.smallestLabel() >= 0
        && rows.smallestPositiveLabel() < 1
        && rows.largestLabel() <= 1;
  }

  private TrainingData withClasses(Reading reading, @Nullable String positive, RowLoss loss) {
    List<String> found =
        Arrays.stream(set.summary().labelValues())
            .mapToObj(
                value -> labels.text() ? labels.classes().get((int) value) : Decimals.format(value))
            .toList();
    LabelCoding.requireCount(found, loss, reading.name());
    LabelCoding sorted = new LabelCoding(labels.text(), found);
    LabelCoding coding = positive == null ? sorted : sorted.withPositive(positive);
    double[] ascending = set.summary().labelValues();
    return with(
        coding,
        coding.classes().stream().mapToDouble(name -> ascending[found.indexOf(name)]).toArray());
  }

  /** A fit's model. Without a penalty, its categories are measured from their baselines. */
  public LinearModel fromBaselines(Fit fit) {
    return penalised
        ? fit.model()
        : new Baselines(encoding).rebase(fit, set.summary().features().ids(), intercept);
  }

  /** A fit as the model that is stored, whose encoding is {@link Encoding#served}. */
  public LinearModel served(Fit fit) {
    return served(fit, fit.model());
  }

  /** The same for another form of its model. */
  public LinearModel served(Fit fit, LinearModel model) {
    return new Completion(
            encoding, censuses, present, penalised, model, fit.separating().features())
        .model();
  }

  /** Reads other files as a {@link #served} model would, to score it. The caller closes them. */
  public TrainingSet alike(Reading reading, RowLoss loss, Partitioning spread) {
    KnownRows.Opened rows =
        new KnownRows(reading, encoding.served(), labels, LabelRange.of(loss), spread)
            .open(List.of());
    return RowCache.of(reading, rows.cursors(), encoding, List.of(), new int[0])
        .accept(reading, rows.surveyed());
  }

  /** The problem on these rows' classes. */
  public Problem pose(Problem stated) {
    if (labels.shares()) {
      return stated.with(
          new PointwiseLoss(new ProportionLoss(requireNonNull(stated.loss().family()))));
    }
    return new Problem(
        stated.loss(), stated.penalties(), stated.intercept(), stated.standardize(), classes);
  }

  /** Refuses what only a table has. */
  private static void requireNoColumns(Reading reading) {
    Settings given = reading.options();
    Stream.concat(
            DataOptions.COLUMNS
                .options()
                .filter(option -> given.has(option) && option != POSITIVE && option != CLASS_WEIGHT)
                .filter(option -> option != LABEL || !given.value(LABEL).equalsIgnoreCase("label"))
                .map(Option::mention),
            RowKey.of(given).stream().map(RowKey::option))
        .findFirst()
        .ifPresent(
            option -> {
              throw new InvalidInputException(
                  "%s is for tables, but %s is LIBSVM, which has no named columns. Leave it out, or"
                      + " pass {format csv}.",
                  option, reading.name());
            });
  }

  private static TrainingData libsvm(
      Reading reading, RowLoss loss, boolean penalised, Partitioning spread) {
    requireNoColumns(reading);
    LibsvmData files = new LibsvmData(reading, spread);
    LabelCoding coding = files.labels(loss);
    if (coding.classes().size() > Summary.MAX_CLASSES) {
      LabelCoding.requireCount(coding.classes(), loss, reading.name());
    }
    int base = files.likelyBase();
    boolean guessed = !reading.options().has(INDEX_BASE);
    IntFunction<RowCache> from =
        first ->
            RowCache.of(
                reading,
                files.cursors(first, Integer.MAX_VALUE, coding, LabelRange.of(loss)),
                Encoding.ofLibsvm(first, 0),
                List.of(),
                new int[0]);
    RowCache rows = from.apply(base);
    if (guessed && base == 1 && rows.notes().sawIndexZero) {
      rows.discard();
      base = 0;
      rows = from.apply(base);
    }
    TrainingSet set = rows.accept(reading, null);
    reading
        .voice()
        .say(
            "Read %s as LIBSVM ({format}), with indices from %d ({index-base}).",
            reading.name(), base);
    return new TrainingData(
        set,
        Encoding.ofLibsvm(base, set.summary().width()),
        coding,
        Map.of(),
        penalised,
        !reading.options().has(NO_INTERCEPT),
        set.summary().features().ids(),
        null);
  }

  private static TrainingData table(
      Reading reading, RowLoss loss, boolean penalised, Partitioning spread) {
    TableWishes wishes =
        new TableWishes(
            reading.options().has(FORMULA)
                ? Formula.columnsOf(reading.options().value(FORMULA))
                : List.of(reading.options().value(LABEL)),
            List.of(),
            Markers.USUAL.under(reading.options()),
            false);
    TableData table = Formats.openTable(reading, spread, wishes);
    TableDesign.Designed design = new TableDesign(reading, table, loss, penalised).design();
    TableEncoder encoder = design.encoder();
    int[] held = held(reading, encoder.encoding(), penalised);
    TrainingSet set =
        RowCache.of(
                reading,
                encoder.cursors(reading, design.table()),
                encoder.encoding(),
                RowKey.of(reading.options()),
                held)
            .accept(reading, encoder.rows());
    return new TrainingData(
        set,
        encoder.encoding(),
        encoder.coding(),
        design.censuses(),
        penalised,
        !reading.options().has(NO_INTERCEPT),
        SortedSets.union(set.summary().features().ids(), held),
        null);
  }

  @Override
  public void close() {
    set.close();
  }
}
