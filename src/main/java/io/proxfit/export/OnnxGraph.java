package io.proxfit.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.proxfit.InvalidInputException;
import io.proxfit.Version;
import io.proxfit.data.schema.RowFault;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * A graph in ONNX's format. A tensor is known by its name, and the numbers of fields are those of
 * onnx.proto.
 */
final class OnnxGraph {
  static final int INT64 = 7;
  static final int STRING = 8;
  static final int DOUBLE = 11;

  private final Protobuf graph = new Protobuf().text(2, "proxfit");
  private final Set<String> ends = new HashSet<>();
  private final Map<List<Object>, String> known = new HashMap<>();
  private int count;

  /** {@code domain} is empty for the standard operators. */
  private String add(
      String name, String domain, String operator, List<String> inputs, Protobuf... attributes) {
    Protobuf node = new Protobuf().text(2, name).text(4, operator).text(7, domain);
    inputs.forEach(input -> node.text(1, input));
    if (operator.equals("StringSplit")) {
      node.text(2, fresh());
    }
    Stream.of(attributes).forEach(attribute -> node.message(5, attribute));
    graph.message(1, node);
    return name;
  }

  private String fresh() {
    String name = "proxfit_" + count++;
    return ends.contains(name) ? fresh() : name;
  }

  /** An operator without attributes. It is added once for the same inputs. */
  String node(String operator, String... inputs) {
    return known.computeIfAbsent(
        List.of(operator, List.of(inputs)), unseen -> node(operator, List.of(inputs)));
  }

  String node(String operator, List<String> inputs, Protobuf... attributes) {
    return add(fresh(), "", operator, inputs, attributes);
  }

  static Protobuf attribute(String name, long value) {
    return new Protobuf().text(1, name).number(20, 2).number(3, value);
  }

  static Protobuf attribute(String name, String value) {
    return new Protobuf().text(1, name).number(20, 3).text(4, value);
  }

  /** For each entry of the input, the value of its key, from a hash table. */
  String lookUp(String input, Protobuf keys, long[] values, long otherwise) {
    BiFunction<String, Protobuf, Protobuf> tensor =
        (name, value) -> new Protobuf().text(1, name).number(20, 4).message(5, value);
    return add(
        fresh(),
        "ai.onnx.ml",
        "LabelEncoder",
        List.of(input),
        tensor.apply("keys_tensor", keys),
        tensor.apply("values_tensor", tensor(values)),
        tensor.apply("default_tensor", tensor(otherwise)));
  }

  static Protobuf tensor(long... values) {
    return numbers(INT64, values);
  }

  static Protobuf tensor(double... values) {
    return numbers(DOUBLE, Arrays.stream(values).mapToLong(Double::doubleToLongBits).toArray());
  }

  private static Protobuf numbers(int type, long[] bits) {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * bits.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asLongBuffer().put(bits);
    return new Protobuf().number(1, bits.length).number(2, type).bytes(9, bytes.array());
  }

  static Protobuf tensor(List<String> texts) {
    return tensorOfBytes(texts.stream().map(text -> text.getBytes(UTF_8)).toList());
  }

  static Protobuf tensorOfBytes(List<byte[]> texts) {
    Protobuf tensor = new Protobuf().number(1, texts.size()).number(2, STRING);
    texts.forEach(text -> tensor.bytes(6, text));
    return tensor;
  }

  String constant(Protobuf tensor) {
    String name = fresh();
    graph.message(5, tensor.text(8, name));
    return name;
  }

  /** All inputs must come before any node. */
  void input(String name, int type, int width) {
    ends.add(name);
    graph.message(11, described(name, type, width));
  }

  /** Refuses the name of an input. */
  void output(String name, int type, String value, String shape) {
    if (!ends.add(name)) {
      throw new InvalidInputException(
          "Column %s has the name of a prediction, and ONNX needs the two apart. Rename it, and"
              + " train again.",
          RowFault.quoted(name));
    }
    graph.message(12, described(add(name, "", "Expand", List.of(value, shape)), type, 1));
  }

  private static Protobuf described(String name, int type, int width) {
    Protobuf shape =
        new Protobuf()
            .message(1, new Protobuf().text(2, "N"))
            .message(1, new Protobuf().number(1, width));
    return new Protobuf()
        .text(1, name)
        .message(2, new Protobuf().message(1, new Protobuf().number(1, type).message(2, shape)));
  }

  /**
   * Operator set 20 is the first that works on text, and the fourth of ai.onnx.ml the first with
   * keys of doubles.
   */
  byte[] toBytes() {
    return new Protobuf()
        .number(1, 9)
        .text(2, "Proxfit")
        .text(3, Version.current())
        .message(7, graph)
        .message(8, new Protobuf().text(1, "").number(2, 20))
        .message(8, new Protobuf().text(1, "ai.onnx.ml").number(2, 4))
        .toBytes();
  }
}
