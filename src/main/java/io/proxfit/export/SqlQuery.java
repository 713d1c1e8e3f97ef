package io.proxfit.export;

import io.proxfit.InvalidInputException;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.schema.RowFault;
import io.proxfit.model.CellSql;
import io.proxfit.model.Predictions;
import io.proxfit.model.SqlDialect;
import io.proxfit.model.StoredModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.EnumUtils;

/**
 * A model as one SELECT. Each value that is used more than once is a column of a subquery, and each
 * subquery passes on only what a later one needs.
 */
public final class SqlQuery implements Engine<String> {
  /**
   * Engines try the branches of a CASE one by one. A join does not, but may change the rows' order.
   */
  private static final int MOST_BRANCHES = 1000;

  private static final Pattern NAME = Pattern.compile("\\bproxfit_(\\d{1,9})\\b");

  /** A named value. Depth 0 is a column of the table. */
  private record Step(String expression, String join, int depth, int[] uses) {}

  private final SqlDialect dialect;
  private final CellSql cells;
  private final List<Step> steps = new ArrayList<>();
  private final Map<String, String> names = new HashMap<>();
  private final Map<String, String> outputs = new LinkedHashMap<>();

  private SqlQuery(SqlDialect dialect, Encoding encoding) {
    this.dialect = dialect;
    cells = new CellSql(dialect, (value, body) -> body.apply(named(value)), encoding);
  }

  /**
   * The query. Refuses what SQL cannot express.
   *
   * @param table its parts are separated by dots
   * @param keep columns of the table to give in front of the predictions
   */
  public static String of(StoredModel stored, String dialect, String table, List<String> keep) {
    SqlDialect chosen = EnumUtils.getEnumIgnoreCase(SqlDialect.class, dialect);
    if (chosen == null) {
      throw new InvalidInputException(
          "{dialect} cannot be %s. Choose spark, duckdb or postgres.", RowFault.quoted(dialect));
    }
    if (!table.matches("[^.]+(\\.[^.]+)*")) {
      throw new InvalidInputException(
          "{table} is %s. Give a name such as policies or sales.policies.", RowFault.quoted(table));
    }
    Predictions.requireApart(keep, Predictions.names(stored.card()));
    SqlQuery query = new SqlQuery(chosen, stored.card().encoding());
    keep.forEach(column -> query.output(column, query.column(column)));
    Prediction.write(stored, query);
    return query.text(
        Stream.of(table.split("\\.")).map(chosen::identifier).collect(Collectors.joining(".")));
  }

  private String text(String table) {
    int last = steps.stream().mapToInt(Step::depth).max().orElse(-1);
    // The last subquery that has to give each value.
    int[] until = new int[steps.size()];
    Arrays.fill(until, -1);
    outputs.values().stream()
        .flatMapToInt(output -> Arrays.stream(uses(output)))
        .forEach(s -> until[s] = last);
    for (int s = steps.size() - 1; s >= 0; s--) {
      for (int used : until[s] < 0 ? new int[0] : steps.get(s).uses) {
        until[used] = Math.max(until[used], steps.get(s).depth - 1);
      }
    }
    String source = table;
    for (int depth = 0; depth <= last; depth++) {
      List<String> columns = new ArrayList<>();
      StringBuilder joins = new StringBuilder();
      for (int s = 0; s < steps.size(); s++) {
        Step step = steps.get(s);
        if (step.depth <= depth && depth <= until[s]) {
          columns.add((step.depth == depth ? step.expression + " AS " : "") + name(s));
          joins.append(step.depth == depth ? step.join : "");
        }
      }
      // Without an offset, PostgreSQL would write a subquery's expression out for each use.
      source =
          columns.isEmpty()
              ? source
              : "(\n"
                  + select(columns, source)
                  + joins
                  + (dialect == SqlDialect.POSTGRES ? " OFFSET 0" : "")
                  + "\n) AS step"
                  + depth;
    }
    return select(
            outputs.entrySet().stream()
                .map(each -> each.getValue() + " AS " + dialect.identifier(each.getKey()))
                .toList(),
            source)
        + "\n";
  }

  private static String select(List<String> columns, String source) {
    return "SELECT\n  " + String.join(",\n  ", columns) + "\nFROM " + source;
  }

  private static String name(int step) {
    return "proxfit_" + step;
  }

  /** Users' text that looks like a name can only keep a value for longer than it is needed. */
  private int[] uses(String expression) {
    return NAME.matcher(expression)
        .results()
        .mapToInt(found -> Integer.parseInt(found.group(1)))
        .filter(s -> s < steps.size())
        .toArray();
  }

  private String step(String expression, String join, int[] uses, int least) {
    return names.computeIfAbsent(
        expression + join,
        unseen -> {
          steps.add(
              new Step(
                  expression,
                  join,
                  Arrays.stream(uses).map(s -> steps.get(s).depth + 1).max().orElse(least),
                  uses));
          return name(steps.size() - 1);
        });
  }

  private String column(String name) {
    return step(dialect.identifier(name), "", new int[0], 0);
  }

  @Override
  public String named(String value) {
    int[] uses = uses(value);
    return uses.length == 0 || NAME.matcher(value).matches() ? value : step(value, "", uses, 0);
  }

  @Override
  public String number(String name) {
    String column = column(name);
    return named(
        cells.number(
            column,
            cells.parsed(named(cells.untyped(column)), dialect.literal(RowFault.quoted(name)))));
  }

  @Override
  public String constant(double value) {
    return dialect.constant(value);
  }

  @Override
  public String apply(Operation operation, List<String> operands) {
    return operation.apply(
        IntStream.range(0, operands.size())
            .mapToObj(
                place ->
                    operation.repeats(place) ? named(operands.get(place)) : operands.get(place))
            .toList());
  }

  @Override
  public String byLevel(Levels levels, IntToDoubleFunction values) {
    Map<String, Double> byKey = new LinkedHashMap<>();
    Iterator<String> keys = Stream.concat(levels.keys(), Stream.of("")).iterator();
    for (int level = 0; keys.hasNext(); level++) {
      byKey.put(dialect.literal(keys.next()), values.applyAsDouble(level));
    }
    return lookUp(
        cells.key(column(levels.column().name()), levels.column().spelling()),
        byKey,
        values.applyAsDouble(levels.unseen()));
  }

  @Override
  public String byIndex(String index, SortedMap<? extends Number, Double> values) {
    Map<String, Double> byKey = new LinkedHashMap<>();
    values.forEach((key, value) -> byKey.put(key.toString(), value));
    return lookUp(index, byKey, 0);
  }

  private String lookUp(String key, Map<String, Double> values, double otherwise) {
    values.values().removeIf(value -> Double.compare(value + 0.0, otherwise + 0.0) == 0);
    String subject = named(key);
    if (values.size() <= MOST_BRANCHES) {
      return values.isEmpty()
          ? constant(otherwise)
          : named(
              values.entrySet().stream()
                  .map(each -> "\n    WHEN " + each.getKey() + " THEN " + constant(each.getValue()))
                  .collect(
                      Collectors.joining(
                          "", "CASE " + subject, "\n    ELSE " + constant(otherwise) + " END")));
    }
    String table = "lookup" + steps.size();
    String rows =
        values.entrySet().stream()
            .map(each -> "(" + each.getKey() + ", " + constant(each.getValue()) + ")")
            .collect(Collectors.joining(",\n  "));
    return step(
        "coalesce(%s.effect, %s)".formatted(table, constant(otherwise)),
        "\nLEFT JOIN (VALUES\n  %s\n) AS %s(category, effect) ON %s.category = %s"
            .formatted(rows, table, table, subject),
        uses(subject),
        1);
  }

  @Override
  public String entry(String name, int size, boolean array, int index) {
    if (!array) {
      throw new InvalidInputException(
          "Column %s holds Spark ML vectors, which SQL cannot read. Train on an array of numbers,"
              + " as vector_to_array makes one.",
          RowFault.quoted(name));
    }
    String column = column(name);
    return "CASE WHEN %s(%s) = %s THEN %s END"
        .formatted(
            dialect == SqlDialect.DUCKDB ? "len" : "cardinality",
            column,
            size,
            dialect.asNumber(
                column + "[" + (dialect == SqlDialect.SPARK ? index : index + 1) + "]"));
  }

  @Override
  public void output(String name, String value) {
    outputs.put(name, value);
  }

  @Override
  public void output(String name, String index, List<String> texts) {
    output(
        name,
        IntStream.range(0, texts.size())
            .mapToObj(k -> " WHEN " + k + " THEN " + dialect.literal(texts.get(k)))
            .collect(Collectors.joining("", "CASE " + index, " END")));
  }
}
