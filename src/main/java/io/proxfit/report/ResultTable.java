package io.proxfit.report;

import static java.util.Objects.requireNonNull;

import io.proxfit.data.csv.CsvText;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.files.SqlText;
import io.proxfit.inference.Estimate;
import io.proxfit.inference.JointErrors;
import io.proxfit.loss.Link;
import io.proxfit.model.Coefficients;
import io.proxfit.model.StoredModel;
import io.proxfit.problem.LinearModel;
import io.proxfit.problem.Round;
import io.proxfit.reml.Strengths;
import io.proxfit.report.term.TermTable;
import io.proxfit.selection.PenaltyPath;
import io.proxfit.storage.Destination;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table of a fit, as a DataFrame and the JSON report have it. A figure that does not exist is
 * null.
 *
 * @param schema in Spark's notation
 */
public record ResultTable(String schema, List<List<@Nullable Object>> rows) {
  private static final Pattern COLUMN =
      Pattern.compile("(?:`((?:[^`]|``)*+)`|(\\w+)) \\w+(?:, |$)");

  static <T> ResultTable of(
      String schema, Stream<T> items, Function<T, List<@Nullable Object>> cells) {
    return new ResultTable(
        schema,
        items
            .map(
                item ->
                    cells.apply(item).stream()
                        .<@Nullable Object>map(
                            cell -> cell instanceof Double number && number.isNaN() ? null : cell)
                        .toList())
            .toList());
  }

  public static ResultTable ofHistory(List<Round> history) {
    return new ResultTable(
        "round INT, examples BIGINT, seconds DOUBLE, objective DOUBLE, dualityGap DOUBLE",
        history.stream()
            .map(
                round ->
                    Arrays.<@Nullable Object>asList(
                        round.round(),
                        round.examples(),
                        round.seconds(),
                        round.objective(),
                        round.dualityGap()))
            .toList());
  }

  public static ResultTable ofEstimates(Stream<Estimate> lines, IntFunction<String> names) {
    return of(
        String.join(" DOUBLE, ", Estimate.COLUMNS).replaceFirst("DOUBLE", "STRING") + " DOUBLE",
        lines,
        line -> line.cells(names));
  }

  /** The lines of the file of coefficients. */
  public static ResultTable ofCoefficients(StoredModel stored) {
    Encoding encoding = stored.card().encoding();
    LinearModel model = requireNonNull(stored.learnt()).posterior().model();
    FeatureIndex index = new FeatureIndex(encoding);
    return ofCoefficients(
        model,
        index::name,
        index.ranks(),
        Coefficients.outputs(model, encoding, stored.card().labels()));
  }

  static ResultTable ofCoefficients(
      LinearModel model, IntFunction<String> names, IntUnaryOperator ranks, List<String> outputs) {
    return new ResultTable(
        outputs.stream()
            .map(output -> ", " + SqlText.identifier(output) + " DOUBLE")
            .collect(Collectors.joining("", "feature STRING", "")),
        Coefficients.lines(model, names, ranks).toList());
  }

  /** A row for each spline and random effect, and one for any residual variance. */
  public static ResultTable ofStrengths(Strengths strengths) {
    return of(
        "term STRING, variance DOUBLE, degrees_of_freedom DOUBLE",
        Stream.<List<@Nullable Object>>concat(
            strengths.components().stream()
                .map(
                    each ->
                        Arrays.asList(
                            each.component().name(),
                            each.component().isSpline() ? null : each.variance(),
                            each.freedom())),
            DoubleStream.of(strengths.scale())
                .filter(Double::isFinite)
                .mapToObj(scale -> Arrays.asList("residual", scale, null))),
        cells -> cells);
  }

  static ResultTable ofCurves(List<TermTable> terms) {
    return of(
        "term STRING, value DOUBLE, effect DOUBLE, lower DOUBLE, upper DOUBLE",
        terms.stream()
            .flatMap(
                term ->
                    term.curve().stream()
                        .map(
                            point ->
                                List.<@Nullable Object>of(
                                    term.term(),
                                    point.x(),
                                    point.effect(),
                                    point.lower(),
                                    point.upper()))),
        cells -> cells);
  }

  public List<String> columns() {
    return COLUMN
        .matcher(schema)
        .results()
        .map(found -> found.group(2) != null ? found.group(2) : found.group(1).replace("``", "`"))
        .toList();
  }

  /** As CSV. */
  public void write(Destination destination) {
    destination.writeText(
        out -> {
          out.write(CsvText.line(columns()));
          for (List<@Nullable Object> row : rows) {
            out.write(CsvText.line(row));
          }
        });
  }

  public static ResultTable ofPath(PenaltyPath path) {
    return of(
        "strength DOUBLE, nonzeros BIGINT, objective DOUBLE, rounds INT, heldOutLoss DOUBLE,"
            + " standardError DOUBLE, l1Share DOUBLE, score DOUBLE, scoreStandardError DOUBLE",
        path.points().stream(),
        point -> {
          PenaltyPath.Mean loss = point.loss();
          PenaltyPath.Mean score = point.score();
          return Arrays.asList(
              point.strength(),
              point.fit().model().nonzeros(),
              point.fit().objective(),
              point.fit().last().round(),
              loss == null ? null : loss.value(),
              loss == null ? null : loss.error(),
              point.l1Share(),
              score == null ? null : score.value(),
              score == null ? null : score.error());
        });
  }

  public static ResultTable ofTerms(List<TermTable> terms) {
    return of(
        "term STRING, output STRING, features INT, baseline STRING, strength DOUBLE, statistic"
            + " DOUBLE, degrees_of_freedom INT, p_value DOUBLE",
        terms.stream(),
        term -> {
          JointErrors.Test test = term.test();
          return Arrays.asList(
              term.term(),
              term.output(),
              term.size(),
              term.baseline(),
              term.strength(),
              test == null ? null : test.statistic(),
              test == null ? null : test.degreesOfFreedom(),
              test == null ? null : test.pValue());
        });
  }

  public static ResultTable ofEffects(List<TermTable> terms, Link link) {
    DoubleUnaryOperator ratio =
        effect -> TermSections.multiplies(link) ? Math.exp(effect) : Double.NaN;
    return of(
        "term STRING, output STRING, level STRING, effect DOUBLE, lower DOUBLE, upper DOUBLE,"
            + " relativity DOUBLE, relativity_lower DOUBLE, relativity_upper DOUBLE, rows BIGINT,"
            + " exposure DOUBLE, actual DOUBLE, expected DOUBLE",
        terms.stream().flatMap(term -> term.lines().stream().map(line -> Map.entry(term, line))),
        entry -> {
          TermTable.Line line = entry.getValue();
          TermTable.Totals totals = line.totals();
          return Arrays.asList(
              entry.getKey().term(),
              entry.getKey().output(),
              line.level(),
              line.effect(),
              line.lower(),
              line.upper(),
              ratio.applyAsDouble(line.effect()),
              ratio.applyAsDouble(line.lower()),
              ratio.applyAsDouble(line.upper()),
              totals.rows(),
              totals.exposure(),
              totals.actual(),
              totals.expected());
        });
  }

  /** Each row by the columns' names. */
  public List<Map<String, @Nullable Object>> objects() {
    List<String> names = columns();
    return rows.stream()
        .map(
            row -> {
              Map<String, @Nullable Object> cells = new LinkedHashMap<>();
              IntStream.range(0, row.size()).forEach(c -> cells.put(names.get(c), row.get(c)));
              return cells;
            })
        .toList();
  }

  public Dataset<Row> frame(SparkSession spark) {
    StructType type = StructType.fromDDL(schema);
    // JSON does not tell a long from an int.
    return spark.createDataFrame(
        rows.stream()
            .map(
                row ->
                    RowFactory.create(
                        IntStream.range(0, row.size())
                            .mapToObj(
                                c ->
                                    row.get(c) instanceof Integer count
                                            && type.fields()[c]
                                                .dataType()
                                                .equals(DataTypes.LongType)
                                        ? (Object) count.longValue()
                                        : row.get(c))
                            .toArray()))
            .toList(),
        type);
  }
}
