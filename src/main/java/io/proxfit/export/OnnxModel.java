package io.proxfit.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.encoding.Input;
import io.proxfit.data.encoding.Levels;
import io.proxfit.data.encoding.Operation;
import io.proxfit.data.schema.ColumnRole;
import io.proxfit.data.schema.Markers;
import io.proxfit.data.schema.Spelling;
import io.proxfit.model.StoredModel;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A model as an ONNX graph. A column is an input of text if any term takes it as categories. */
public final class OnnxModel implements Engine<String> {
  private static final String PLAIN_NUMBER =
      "[-+]?([0-9]{1,40}[.]?[0-9]{0,40}|[.][0-9]{1,40})([eE][-+]?[0-9]{1,2})?";

  /** A double tells decimals of up to this many digits apart. */
  private static final int DIGITS = 15;

  private final OnnxGraph graph = new OnnxGraph();
  private final Markers markers;
  private final Set<String> texts = new HashSet<>();

  /** What is made once for a column or a constant. */
  private final Map<List<Object>, String> made = new HashMap<>();

  /** [N, 1]. */
  private final String shape;

  private OnnxModel(Encoding encoding) {
    markers = encoding.markers();
    Map<String, Integer> widths = new LinkedHashMap<>();
    for (Input column :
        encoding.reads().stream().flatMap(input -> input.columns().stream()).toList()) {
      widths.merge(column.name(), Math.max(1, column.size()), Math::max);
      if (column.role() == ColumnRole.CATEGORY) {
        texts.add(column.name());
      }
    }
    widths.forEach(
        (name, width) ->
            graph.input(name, texts.contains(name) ? OnnxGraph.STRING : OnnxGraph.DOUBLE, width));
    shape =
        widths.keySet().stream()
            .limit(1)
            .map(
                name ->
                    graph.node(
                        "Concat",
                        List.of(
                            graph.node("Shape", List.of(name), OnnxGraph.attribute("end", 1)),
                            whole(1)),
                        OnnxGraph.attribute("axis", 0)))
            .findFirst()
            .orElseGet(() -> graph.constant(OnnxGraph.tensor(1L, 1L)));
  }

  /** The file's bytes. Refuses what ONNX cannot express. */
  public static byte[] of(StoredModel stored) {
    OnnxModel model = new OnnxModel(stored.card().encoding());
    Prediction.write(stored, model);
    return model.graph.toBytes();
  }

  private String once(String kind, Object of, Supplier<String> make) {
    String name = made.get(List.of(kind, of));
    if (name == null) {
      name = make.get();
      made.put(List.of(kind, of), name);
    }
    return name;
  }

  @Override
  public String constant(double value) {
    return once("number", value, () -> graph.constant(OnnxGraph.tensor(value)));
  }

  private String whole(long value) {
    return once("whole", value, () -> graph.constant(OnnxGraph.tensor(value)));
  }

  private String text(String value) {
    return once("text", value, () -> graph.constant(OnnxGraph.tensor(List.of(value))));
  }

  private String where(String condition, String then, String otherwise) {
    return graph.node("Where", condition, then, otherwise);
  }

  private String cast(String value, int type) {
    return graph.node("Cast", List.of(value), OnnxGraph.attribute("to", type));
  }

  /**
   * A split into one part drops the spaces around it. It gives no part at all if every cell is
   * empty.
   */
  private String trimmed(String column) {
    return once(
        "trimmed",
        column,
        () -> {
          String parts =
              graph.node(
                  "StringSplit",
                  List.of(graph.node("Reshape", column, whole(-1))),
                  OnnxGraph.attribute("maxsplit", 0));
          String padded =
              graph.node(
                  "Concat",
                  List.of(parts, graph.node("Expand", text(""), shape)),
                  OnnxGraph.attribute("axis", 1));
          return graph.node("Gather", List.of(padded, whole(0)), OnnxGraph.attribute("axis", 1));
        });
  }

  /** The number of a text column's cell, or that of another text if it is none. */
  private String parsed(String column, String otherwise) {
    return cast(
        where(
            graph.node(
                "RegexFullMatch",
                List.of(trimmed(column)),
                OnnxGraph.attribute("pattern", PLAIN_NUMBER)),
            trimmed(column),
            otherwise),
        OnnxGraph.DOUBLE);
  }

  private Stream<String> markerForms(Spelling spelling) {
    return Stream.of(List.of(""), markers.anywhere(), markers.amongNumbers())
        .flatMap(List::stream)
        .flatMap(spelling::forms);
  }

  @Override
  public String number(String column) {
    return once(
        "column",
        column,
        () -> {
          String value = column;
          if (texts.contains(column)) {
            List<String> missing =
                markerForms(new Spelling(true, Map.of(), false, 0))
                    .filter(form -> markers.mark(form, true))
                    .distinct()
                    .toList();
            String marked =
                graph.node(
                    "Equal",
                    graph.lookUp(
                        trimmed(column), OnnxGraph.tensor(missing), new long[missing.size()], 1),
                    whole(0));
            // The cast fails on a word, as predict would.
            value = parsed(column, where(marked, text("NaN"), text("word")));
          }
          for (double code : markers.codes()) {
            value = where(graph.node("Equal", value, constant(code)), constant(Double.NaN), value);
          }
          return value;
        });
  }

  /** ONNX has no rules of spelling, so its table lists the usual forms of each category. */
  private String level(Levels levels) {
    String column = levels.column().name();
    Spelling spelling = levels.column().spelling();
    ToIntFunction<String> finder = levels.finder();
    Map<String, Integer> byForm = new LinkedHashMap<>();
    Stream.concat(markerForms(spelling), levels.categories().stream().flatMap(spelling::forms))
        .forEach(form -> byForm.put(form, finder.applyAsInt(spelling.key(form, markers))));
    byForm.values().removeIf(level -> level == levels.unseen());
    List<byte[]> keys = new ArrayList<>();
    LongStream.Builder values = LongStream.builder();
    byForm.forEach(
        (form, known) ->
            encodings(form)
                .forEach(
                    bytes -> {
                      keys.add(bytes);
                      values.add(known);
                    }));
    String level =
        graph.lookUp(
            trimmed(column),
            OnnxGraph.tensorOfBytes(keys),
            values.build().toArray(),
            levels.unseen());
    Map<Double, Integer> byValue = new LinkedHashMap<>();
    for (int known = 0; spelling.byValue() && known < levels.empty(); known++) {
      BigDecimal number = Spelling.number(levels.name(known));
      if (number != null && number.stripTrailingZeros().precision() <= DIGITS) {
        byValue.put(number.doubleValue(), known);
      }
    }
    return byValue.isEmpty()
        ? level
        : where(
            graph.node("Equal", level, whole(levels.unseen())),
            graph.lookUp(
                parsed(column, text("NaN")),
                OnnxGraph.tensor(
                    byValue.keySet().stream().mapToDouble(Double::doubleValue).toArray()),
                byValue.values().stream().mapToLong(Integer::longValue).toArray(),
                levels.unseen()),
            level);
  }

  /**
   * ONNX Runtime's Java binding passes a character beyond 16 bits, such as an emoji, as its two
   * halves.
   */
  private static Stream<byte[]> encodings(String text) {
    return text.length() == text.codePointCount(0, text.length())
        ? Stream.of(text.getBytes(UTF_8))
        : Stream.of(text.getBytes(UTF_8), text.getBytes(Charset.forName("CESU-8")));
  }

  @Override
  public String byLevel(Levels levels, IntToDoubleFunction values) {
    return graph.node(
        "Gather",
        graph.constant(
            OnnxGraph.tensor(
                IntStream.rangeClosed(0, levels.unseen()).mapToDouble(values).toArray())),
        once("level", levels.column().name(), () -> level(levels)));
  }

  /** The place of an index among some, or else their number. */
  private String place(String index, long[] known) {
    String whole =
        cast(apply(Operation.OR_ELSE, index, constant(Integer.MIN_VALUE)), OnnxGraph.INT64);
    return graph.lookUp(
        whole, OnnxGraph.tensor(known), LongStream.range(0, known.length).toArray(), known.length);
  }

  @Override
  public String byIndex(String index, SortedMap<? extends Number, Double> values) {
    double[] table =
        DoubleStream.concat(
                values.values().stream().mapToDouble(Double::doubleValue), DoubleStream.of(0))
            .toArray();
    return graph.node(
        "Gather",
        graph.constant(OnnxGraph.tensor(table)),
        place(index, values.keySet().stream().mapToLong(Number::longValue).toArray()));
  }

  @Override
  public String entry(String column, int size, boolean array, int index) {
    return graph.node("Gather", List.of(column, whole(index)), OnnxGraph.attribute("axis", 1));
  }

  @Override
  public String named(String value) {
    return value;
  }

  @Override
  public String apply(Operation operation, List<String> operands) {
    String a = operands.get(0);
    String b = operands.get(Math.min(1, operands.size() - 1));
    return switch (operation) {
      case PLUS -> graph.node("Add", a, b);
      case MINUS -> graph.node("Sub", a, b);
      case TIMES -> graph.node("Mul", a, b);
      case OVER -> finite(graph.node("Div", a, b));
      case POWER -> finite(graph.node("Pow", a, b));
      case LOG -> finite(graph.node("Log", a));
      case EXP -> finite(graph.node("Exp", a));
      case SQRT -> graph.node("Sqrt", a);
      case ABS -> graph.node("Abs", a);
      case FLOOR -> {
        // ONNX Runtime has Floor for doubles only in its later versions.
        String nearest = graph.node("Round", a);
        yield where(
            graph.node("Less", a, nearest), graph.node("Sub", nearest, constant(1)), nearest);
      }
      case SIN -> graph.node("Sin", a);
      case BEND -> {
        String x = graph.node("Sub", a, b);
        String near = positivePart(graph.node("Sub", constant(1), graph.node("Abs", x)));
        yield graph.node(
            "Add",
            positivePart(x),
            graph.node("Div", graph.node("Pow", near, constant(3)), constant(6)));
      }
      case IF_LESS ->
          where(
              graph.node("Less", a, b),
              operands.get(2),
              where(graph.node("GreaterOrEqual", a, b), operands.get(3), constant(Double.NaN)));
      case IF_MISSING -> where(graph.node("IsNaN", a), b, operands.get(2));
      case OR_ELSE -> where(graph.node("IsNaN", a), b, a);
      case PLUS_LOG -> graph.node("Add", a, graph.node("Log", b));
    };
  }

  private String positivePart(String value) {
    return where(graph.node("Less", value, constant(0)), constant(0), value);
  }

  /** NaN in place of an infinity. */
  private String finite(String value) {
    return graph.node("Add", value, graph.node("Sub", value, value));
  }

  @Override
  public void output(String name, String value) {
    graph.output(name, OnnxGraph.DOUBLE, value, shape);
  }

  @Override
  public void output(String name, String index, List<String> classes) {
    String table =
        graph.constant(OnnxGraph.tensor(Stream.concat(classes.stream(), Stream.of("")).toList()));
    graph.output(
        name,
        OnnxGraph.STRING,
        graph.node("Gather", table, place(index, LongStream.range(0, classes.size()).toArray())),
        shape);
  }
}
