package io.proxfit.model;

import io.proxfit.data.encoding.Bins;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.encoding.Target;
import io.proxfit.data.encoding.TextColumn;
import io.proxfit.data.encoding.effect.CombinationTerm;
import io.proxfit.data.files.SqlText;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.feature.HashingTF;
import org.apache.spark.ml.feature.Interaction;
import org.apache.spark.ml.feature.OneHotEncoderModel;
import org.apache.spark.ml.feature.StringIndexerModel;
import org.apache.spark.ml.feature.VectorAssembler;

/**
 * Carries an encoding out in stock Spark stages. A number is an expression in SQL, and a run of
 * features is a list of columns.
 */
final class PipelineTarget implements Target<String, List<String>> {
  static final String FEATURES = "proxfit_features";

  /** Whether the row's group has a model, where each has its own. */
  static final String KNOWN = "proxfit_known";

  /** It stands between the categories of a combination. */
  private static final char APART = 31;

  private static final String PARSED = "proxfit_numbers";

  private static final SqlDialect SQL = SqlDialect.SPARK;

  private final CellSql cells;
  private final Map<String, Integer> numbers = new LinkedHashMap<>();
  private final List<String> select = new ArrayList<>();
  private final Map<Object, OneHot> oneHots = new LinkedHashMap<>();
  private final List<StockStage> later = new ArrayList<>();
  private int columns;

  /** Whether the latest number may not exist for a row. */
  private boolean partial;

  /** A column of text, and the texts that have a level. Any other gets one more. */
  private record OneHot(String column, String[] labels) {}

  private PipelineTarget(Encoding encoding) {
    // An expression has no other way to name a value.
    cells =
        new CellSql(
            SQL,
            (value, body) -> "transform(array(%s), t -> %s)[0]".formatted(value, body.apply("t")),
            encoding);
  }

  /** The stages that make {@link #FEATURES}: the encoding's, and then the offset. */
  static List<StockStage> stages(Encoding encoding) {
    PipelineTarget target = new PipelineTarget(encoding);
    List<String> assembled = new ArrayList<>();
    encoding.terms().forEach(term -> assembled.addAll(term.features(target)));
    if (hasOffset(encoding)) {
      assembled.addAll(target.single(encoding.offsetIn(target)));
    }
    List<StockStage> stages = new ArrayList<>();
    if (!target.numbers.isEmpty()) {
      stages.add(StockStage.sql(List.of(target.parsed() + " AS " + PARSED)));
    }
    stages.add(StockStage.sql(target.select));
    if (!target.oneHots.isEmpty()) {
      stages.addAll(target.oneHotStages());
    }
    stages.addAll(target.later);
    stages.add(assembler(assembled, FEATURES));
    return stages;
  }

  /**
   * An array with the number of each column that is text. The columns share one expression, since
   * Spark would take seconds to plan hundreds of them.
   */
  private String parsed() {
    String names =
        numbers.keySet().stream()
            .map(RowFault::quoted)
            .map(SQL::literal)
            .collect(Collectors.joining(", ", "array(", ")[i]"));
    return "transform(array(%s), (t, i) -> %s)"
        .formatted(
            numbers.keySet().stream()
                .map(SQL::identifier)
                .map(cells::untyped)
                .collect(Collectors.joining(", ")),
            cells.parsed("t", names));
  }

  /** "column=key", in which the key of a missing cell is empty. */
  private String category(TextColumn column) {
    Bins bins = column.bins();
    String key =
        bins == null
            ? cells.key(SQL.identifier(column.name()), column.spelling())
            : "array('', %s)[CAST(%s AS INT) + 1]"
                .formatted(
                    bins.names().stream().map(SQL::literal).collect(Collectors.joining(", ")),
                    required(bins.in(this)));
    return "concat(" + SQL.literal(column.name() + "=") + ", " + key + ")";
  }

  private String required(String value) {
    boolean checked = partial;
    partial = false;
    return checked
        ? "coalesce(%s, %s)"
            .formatted(
                value,
                SQL.failure(
                    "'A derived term, the offset or the exposure is missing or no finite number in"
                        + " a row.'"))
        : value;
  }

  /** A vector cannot be empty, so a model without features has an offset of 0. */
  static boolean hasOffset(Encoding encoding) {
    return encoding.offset() != null || encoding.exposure() != null || encoding.width() == 0;
  }

  private static StockStage assembler(List<String> from, String to) {
    return new StockStage(
        VectorAssembler.class, Map.of("inputCols", from, "outputCol", to), List.of());
  }

  /** The indexer gives whatever it does not know the last level. */
  private List<StockStage> oneHotStages() {
    java.util.function.Function<String, List<String>> named =
        suffix -> oneHots.values().stream().map(oneHot -> oneHot.column + suffix).toList();
    String[][] labels = oneHots.values().stream().map(OneHot::labels).toArray(String[][]::new);
    return List.of(
        new StockStage(
            StringIndexerModel.class,
            Map.of(
                "inputCols",
                named.apply(""),
                "outputCols",
                named.apply("_level"),
                "handleInvalid",
                "keep"),
            List.of(new ParquetRow.Field("labelsArray", labels))),
        new StockStage(
            OneHotEncoderModel.class,
            Map.of(
                "inputCols",
                named.apply("_level"),
                "outputCols",
                named.apply("_vector"),
                "dropLast",
                false),
            List.of(
                new ParquetRow.Field(
                    "categorySizes",
                    Arrays.stream(labels).mapToInt(own -> own.length + 1).toArray()))));
  }

  private String newColumn() {
    return "proxfit_" + columns++;
  }

  private String selected(String expression) {
    String name = newColumn();
    select.add(expression + " AS " + name);
    return name;
  }

  @Override
  public String number(String column) {
    numbers.putIfAbsent(column, numbers.size());
    return cells.number(SQL.identifier(column), PARSED + "[" + numbers.get(column) + "]");
  }

  @Override
  public String constant(double value) {
    return SQL.constant(value);
  }

  @Override
  public String apply(Operation operation, List<String> operands) {
    partial |= operation != Operation.OR_ELSE;
    return operation.apply(operands);
  }

  @Override
  public List<String> single(String value) {
    return List.of(selected(required(value)));
  }

  /** For the levels of a stored model, which has both extra ones. */
  @Override
  public List<String> oneHot(Levels levels) {
    return List.of(indexed(levels) + "_vector");
  }

  private String indexed(Levels levels) {
    return oneHots.computeIfAbsent(
            levels,
            unused ->
                new OneHot(
                    selected(category(levels.column())),
                    Stream.concat(levels.keys(), Stream.of(""))
                        .map(key -> levels.column().name() + "=" + key)
                        .toArray(String[]::new)))
        .column;
  }

  @Override
  public List<String> group(Levels levels) {
    if (!oneHots.containsKey(levels)) {
      int known = levels.learntEmpty() ? levels.unseen() : levels.empty();
      later.add(StockStage.sql(List.of(indexed(levels) + "_level < " + known + " AS " + KNOWN)));
    }
    return oneHot(levels);
  }

  @Override
  public List<String> combination(List<Levels> axes, long[] cells) {
    LongFunction<String> label =
        cell ->
            IntStream.range(0, axes.size())
                .mapToObj(
                    axis -> {
                      TextColumn column = axes.get(axis).column();
                      return column.name()
                          + "="
                          + column.spelling().key(CombinationTerm.category(axes, axis, cell));
                    })
                .collect(Collectors.joining(String.valueOf(APART)));
    OneHot own =
        oneHots.computeIfAbsent(
            axes,
            unused ->
                new OneHot(
                    selected(
                        axes.stream()
                            .map(axis -> category(axis.column()))
                            .collect(
                                Collectors.joining(
                                    ", ", "concat_ws(char(" + (int) APART + "), ", ")"))),
                    Arrays.stream(cells).mapToObj(label).toArray(String[]::new)));
    return List.of(own.column + "_vector");
  }

  @Override
  public List<String> several(
      String value, java.util.function.Function<String, List<String>> features) {
    List<String> names = new ArrayList<>();
    List<String> derived = new ArrayList<>();
    for (String feature : features.apply(selected(required(value)))) {
      names.add(newColumn());
      derived.add(feature + " AS " + names.get(derived.size()));
    }
    partial = false;
    later.add(StockStage.sql(derived));
    return names;
  }

  /**
   * No stock stage takes an array. One of another size gives a null, which the assembler refuses.
   */
  @Override
  public List<String> vector(String column, int size, boolean array) {
    String name = SqlText.identifier(column);
    return array
        ? IntStream.range(0, size)
            .mapToObj(
                index ->
                    selected(
                        "IF(size(%1$s) = %2$s, CAST(%1$s[%3$s] AS DOUBLE), NULL)"
                            .formatted(name, size, index)))
            .toList()
        : single(name);
  }

  @Override
  public List<String> hashed(List<TextColumn> inputs, int bits) {
    String terms =
        selected(
            inputs.stream()
                .map(
                    input ->
                        "nullif(%s, %s)"
                            .formatted(category(input), SQL.literal(input.name() + "=")))
                .collect(Collectors.joining(", ", "filter(array(", "), t -> t IS NOT NULL)")));
    String counts = newColumn();
    later.add(
        new StockStage(
            HashingTF.class,
            Map.of("inputCol", terms, "outputCol", counts, "numFeatures", 1 << bits),
            List.of()));
    return List.of(counts);
  }

  @Override
  public List<String> product(List<String> first, List<String> second) {
    List<String> factors = List.of(whole(first), whole(second));
    String name = newColumn();
    later.add(
        new StockStage(
            Interaction.class, Map.of("inputCols", factors, "outputCol", name), List.of()));
    return List.of(name);
  }

  /** A run as one column. */
  private String whole(List<String> run) {
    if (run.size() == 1) {
      return run.get(0);
    }
    String name = newColumn();
    later.add(assembler(run, name));
    return name;
  }
}
