package io.proxfit.report.term;

import static java.util.Objects.requireNonNull;

import io.proxfit.block.SortedSets;
import io.proxfit.block.Summary;
import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.CategoryTerm;
import io.proxfit.data.encoding.Cells;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Term;
import io.proxfit.data.encoding.effect.RandomTerm;
import io.proxfit.data.encoding.effect.SplineTerm;
import io.proxfit.inference.Estimate;
import io.proxfit.inference.Inference;
import io.proxfit.inference.JointErrors;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Link;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.Coefficients;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Problem;
import io.proxfit.reml.Strengths;
import io.proxfit.selection.Analysis;
import io.proxfit.training.ModelOnRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** Works a {@link Breakdown} out. The limits keep its messages and the stored model small. */
final class TermTables {
  private static final int MOST_TERMS = 100;
  private static final int MOST_LEVELS = 1000;
  private static final int MOST_FEATURES = 30;
  private static final int MOST_OUTPUTS = 10;
  private static final int BANDS = 10;
  private static final int NO_FEATURE = Integer.MIN_VALUE;

  private final TrainingData data;
  private final Problem problem;
  private final Summary summary;
  private final LinearModel model;
  private final FeatureIndex index;
  private final List<String> outputs;
  private final @Nullable Inference inference;
  private final Map<Integer, Strengths.Chosen> chosen = new HashMap<>();
  private final Map<Integer, Estimate> estimates = new HashMap<>();

  /**
   * A term's features. The rows of LIBSVM data have no term, and make one run.
   *
   * @param listed those that get a line, in the order of the table
   */
  private record Run(
      @Nullable Term term,
      String title,
      int start,
      int size,
      double strength,
      TermTable.Kind kind,
      int[] listed) {}

  TermTables(TrainingData data, Analysis found) {
    this.data = data;
    problem = found.problem();
    summary = data.set().summary();
    model = data.fromBaselines(found.fit());
    index = new FeatureIndex(data.encoding());
    outputs = Coefficients.outputs(model, data.encoding(), data.labels());
    inference = found.inference();
    Stream.ofNullable(found.strengths())
        .flatMap(own -> own.components().stream())
        .forEach(each -> chosen.put(each.component().start(), each));
    Stream.ofNullable(inference)
        .flatMap(own -> own.table().stream())
        .forEach(line -> estimates.put(line.feature(), line));
  }

  Breakdown breakdown(ModelOnRows rows) {
    List<Run> runs = runs();
    int[] features =
        SortedSets.of(
            runs.stream()
                .filter(run -> run.kind != TermTable.Kind.BANDS)
                .flatMapToInt(run -> Arrays.stream(run.listed))
                .toArray());
    int[] numbers =
        runs.stream()
            .filter(run -> run.kind == TermTable.Kind.BANDS)
            .flatMapToInt(run -> Arrays.stream(run.listed))
            .toArray();
    double usualMargin =
        model.intercepts()[0]
            + IntStream.range(0, model.features().length)
                .mapToDouble(q -> model.values()[0][q] * mean(model.features()[q]))
                .sum();
    int shown = Math.min(MOST_OUTPUTS, outputs.size());
    RowTotals totals =
        RowTotals.of(
            rows,
            new RowTotals.Request(
                problem.loss(),
                data.set().shifts(),
                shown,
                features,
                numbers,
                DoubleStream.concat(
                        Arrays.stream(numbers).mapToDouble(this::mean),
                        DoubleStream.of(usualMargin))
                    .toArray(),
                DoubleStream.concat(
                        Arrays.stream(numbers).mapToDouble(this::deviation),
                        DoubleStream.of(strength(0, model.width(), false)))
                    .toArray()));
    List<TermTable> tables = new ArrayList<>();
    for (Run run : runs) {
      for (int k = 0; k < shown; k++) {
        int n = Arrays.binarySearch(numbers, run.start);
        tables.add(
            run.kind == TermTable.Kind.BANDS
                ? ofNumber(run, k, n < 0 ? null : totals.byValue().get(n))
                : ofFeatures(run, k, features, totals));
      }
    }
    Bands byMargin = totals.byValue().get(numbers.length);
    return new Breakdown(
        tables,
        byMargin.merged(BANDS).stream().map(band -> RowTotals.totals(band.totals(), 0)).toList(),
        figures(totals.all(), shown));
  }

  private Map<String, Double> figures(double[] all, int shown) {
    RowLoss loss = problem.loss();
    Map<String, Double> figures = new LinkedHashMap<>();
    double excess = all[all.length - 2] / summary.weight();
    if (loss.labels() == LabelKind.REAL
        && loss.link() == Link.IDENTITY
        && shown == outputs.size()) {
      double error = all[all.length - 1] / summary.weight();
      figures.put(
          "r2",
          1
              - error
                  / IntStream.range(0, shown)
                      .mapToDouble(k -> Math.pow(summary.labelDeviation(k), 2))
                      .sum());
      figures.put("rmse", Math.sqrt(error / shown));
    } else if (loss.classifies() && loss.link() == Link.SIGN) {
      figures.put("accuracy", 1 - all[all.length - 1] / summary.weight());
    } else if (loss.classifies()) {
      figures.put("logLoss", excess);
    } else if (loss.family() != null) {
      figures.put("meanDeviance", 2 * excess);
    }
    if (outputs.size() == 1 && loss.link() != Link.SIGN) {
      figures.put("predictedTotal", all[3]);
      figures.put("actualTotal", all[2]);
    }
    figures.values().removeIf(value -> !Double.isFinite(value));
    return figures;
  }

  /** The strongest terms, and under standard errors the others too, without lines. */
  private List<Run> runs() {
    Encoding encoding = data.encoding();
    if (encoding.indexBase() != null) {
      return List.of(
          new Run(
              null,
              "features",
              0,
              encoding.width(),
              strength(0, encoding.width(), false),
              TermTable.Kind.FEATURES,
              strongest(0, encoding.width())));
    }
    int[] starts = encoding.starts();
    List<String> titles = encoding.titles();
    double[] strengths =
        IntStream.range(0, starts.length)
            .mapToDouble(
                t ->
                    strength(
                        starts[t],
                        encoding.terms().get(t).size(),
                        TermTable.Kind.of(encoding.terms().get(t)).isByLevel()))
            .toArray();
    Set<Integer> strong =
        IntStream.range(0, starts.length)
            .boxed()
            .sorted(Comparator.comparingDouble(t -> -strengths[t]))
            .limit(MOST_TERMS)
            .collect(Collectors.toSet());
    List<Run> runs = new ArrayList<>();
    for (int t = 0; t < starts.length; t++) {
      Term term = encoding.terms().get(t);
      TermTable.Kind kind = TermTable.Kind.of(term);
      if (strong.contains(t) || inference != null) {
        int[] listed =
            !strong.contains(t)
                ? new int[0]
                : kind == TermTable.Kind.BANDS
                    ? new int[] {starts[t]}
                    : kind == TermTable.Kind.FEATURES
                        ? strongest(starts[t], term.size())
                        : commonest(term, starts[t]);
        runs.add(new Run(term, titles.get(t), starts[t], term.size(), strengths[t], kind, listed));
      }
    }
    return runs;
  }

  private IntStream among(int[] features, int start, int size) {
    return Arrays.stream(
        features, SortedSets.rank(features, start), SortedSets.rank(features, start + size));
  }

  private int[] strongest(int start, int size) {
    return Effect.largest(model, summary, MOST_FEATURES, start, start + size).stream()
        .mapToInt(Effect::feature)
        .distinct()
        .toArray();
  }

  private int[] commonest(Term term, int start) {
    IntUnaryOperator ranks = term.ranks();
    return among(data.present(), start, term.size())
        .mapToLong(
            feature ->
                (long)
                            -Float.floatToIntBits(
                                (float) of(feature, q -> summary.features().weights()[q]))
                        << Integer.SIZE
                    | feature)
        .sorted()
        .limit(MOST_LEVELS)
        .mapToObj(both -> (int) both)
        .sorted(Comparator.comparingInt(feature -> ranks.applyAsInt(feature - start)))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** A figure of a feature, from its place in the summary; 0 if no row has it. */
  private double of(int feature, IntToDoubleFunction figure) {
    int q = Arrays.binarySearch(summary.features().ids(), feature);
    return q < 0 ? 0 : figure.applyAsDouble(q);
  }

  private double mean(int feature) {
    return of(feature, q -> summary.features().mean(q, summary.weight()));
  }

  private double deviation(int feature) {
    return of(feature, summary::deviation);
  }

  /**
   * The deviation of some features' part of the margin. They are taken for independent, unless no
   * row has two of them.
   */
  private double strength(int start, int size, boolean exclusive) {
    double variance = 0;
    for (double[] output : model.values()) {
      double sum = 0;
      for (int q = SortedSets.rank(model.features(), start),
              end = SortedSets.rank(model.features(), start + size);
          q < end;
          q++) {
        double mean = exclusive ? output[q] * mean(model.features()[q]) : 0;
        variance +=
            output[q] == 0
                ? 0
                : Math.pow(output[q] * deviation(model.features()[q]), 2) - 2 * mean * sum;
        sum += mean;
      }
    }
    return Math.sqrt(Math.max(0, variance));
  }

  /** As the table of coefficients has it. */
  private double coefficient(int output, int feature) {
    Estimate estimate = estimates.get(feature);
    return inference == null
        ? model.coefficient(output, feature)
        : estimate == null ? 0 : estimate.coefficient();
  }

  /** The effect of so many units of a feature. */
  private TermTable.Line line(
      String level, int output, int feature, double units, TermTable.Totals totals) {
    Estimate estimate = estimates.get(feature);
    double lower = estimate == null ? Double.NaN : units * estimate.lower();
    double upper = estimate == null ? Double.NaN : units * estimate.upper();
    return new TermTable.Line(
        level,
        units * coefficient(output, feature) + 0.0,
        Math.min(lower, upper),
        Math.max(lower, upper),
        totals);
  }

  private TermTable table(
      Run run,
      int output,
      @Nullable String baseline,
      TermTable.@Nullable Line slope,
      List<TermTable.Line> lines,
      boolean whole) {
    Strengths.Chosen own = chosen.get(run.start);
    JointErrors joint = inference == null || own != null ? null : inference.joint();
    return new TermTable(
        run.title,
        outputs.size() > 1 ? outputs.get(output) : null,
        run.kind,
        baseline,
        run.size,
        run.strength,
        slope,
        joint == null
            ? null
            : joint.test(run.start, run.start + run.size, feature -> coefficient(0, feature)),
        lines,
        whole,
        own == null ? null : new TermTable.Learnt(own, "", List.of()));
  }

  private TermTable ofNumber(Run run, int output, @Nullable Bands bands) {
    if (run.term instanceof SplineTerm spline) {
      double[] means =
          IntStream.range(run.start, run.start + run.size).mapToDouble(this::mean).toArray();
      return new SplineCurve(spline, requireNonNull(chosen.get(run.start)), means)
          .table(run.title, bands, BANDS);
    }
    double mean = mean(run.start);
    List<TermTable.Line> lines =
        Stream.ofNullable(bands)
            .flatMap(own -> own.merged(BANDS).stream())
            .map(
                band ->
                    line(
                        Bands.name(band.least(), band.greatest()),
                        output,
                        run.start,
                        band.mean() - mean,
                        RowTotals.totals(band.totals(), output)))
            .toList();
    return table(
        run,
        output,
        Bands.brief(mean),
        line("", output, run.start, 1, TermTable.Totals.NONE),
        lines,
        bands != null);
  }

  private TermTable ofFeatures(Run run, int output, int[] features, RowTotals totals) {
    List<TermTable.Line> lines = new ArrayList<>();
    double[] rest = totals.all().clone();
    for (int feature : run.listed) {
      double[] sums = totals.byFeature()[Arrays.binarySearch(features, feature)];
      IntStream.range(0, sums.length).forEach(s -> rest[s] -= sums[s]);
      lines.add(line(level(run, feature), output, feature, 1, RowTotals.totals(sums, output)));
    }
    boolean whole =
        run.listed.length
            == among(
                    run.kind == TermTable.Kind.FEATURES ? model.features() : data.present(),
                    run.start,
                    run.size)
                .count();
    if (!(run.term instanceof CategoryTerm own)) {
      return table(run, output, null, null, lines, whole);
    }
    // Under a penalty, the rows without a feature are those of the baseline or the empty cells.
    Levels levels = own.levels();
    int held = ArrayUtils.indexOf(run.listed, run.start + own.baseline());
    if (whole && rest[0] > 0) {
      if (levels.base() != null && held >= 0) {
        lines.set(held, line(levels.base(), output, NO_FEATURE, 1, RowTotals.totals(rest, output)));
      } else {
        lines.add(
            line(
                levels.name(levels.empty()),
                output,
                NO_FEATURE,
                1,
                RowTotals.totals(rest, output)));
      }
    }
    boolean measured =
        (levels.base() != null || !data.penalised())
            && coefficient(output, run.start + own.baseline()) == 0;
    return table(run, output, measured ? levels.name(own.baseline()) : null, null, lines, whole);
  }

  private String level(Run run, int feature) {
    if (run.term == null || run.kind == TermTable.Kind.FEATURES) {
      return index.name(feature);
    }
    if (run.term instanceof RandomTerm random) {
      return random.level(feature - run.start);
    }
    Cells cells = Cells.of(run.term);
    return Arrays.stream(cells.categorical())
        .mapToObj(
            axis -> cells.categories(axis).levels().name(cells.level(feature - run.start, axis)))
        .collect(Collectors.joining(", "));
  }
}
