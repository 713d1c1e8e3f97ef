package io.proxfit.data.frame;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Iterators;
import io.proxfit.cluster.Jobs;
import io.proxfit.data.files.LineCursor;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.RowLocation;
import io.proxfit.data.files.SqlText;
import io.proxfit.option.Settings;
import io.proxfit.storage.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** JSON Lines. Spark types and parses them, but its own source cannot name the line of a fault. */
public final class JsonLines {
  private static final String TEXT = "proxfit_text";
  private static final String KEYS = "proxfit_keys";
  private static final Map<String, String> OPTIONS =
      Map.of("columnNameOfCorruptRecord", SparkTable.FAULT);

  private JsonLines() {}

  /**
   * Whether a text's first line, or most of them, are objects. Refuses JSON that is one document.
   */
  public static boolean recognises(List<String> lines, String data) {
    List<String> filled =
        lines.stream().map(String::strip).filter(line -> !line.isEmpty()).toList();
    String first = filled.get(0);
    if (first.matches("\\{|\\[\\s*(\\{.*)?")) {
      throw new InvalidInputException(
          "%s is one JSON document, not JSON Lines. Write one object on each line, as jq -c '.[]'"
              + " does.",
          data);
    }
    return isObject(first)
        || 2 * filled.stream().filter(JsonLines::isObject).count() > filled.size();
  }

  private static boolean isObject(String line) {
    return line.matches("(?s)\\s*\\{\\s*\"[^\"]*\"\\s*:.*");
  }

  /** Takes a pass, to find the fields. */
  public static SparkTable read(Reading reading, Partitioning spread) {
    Reading.Head head = reading.head();
    reading
        .voice()
        .say(
            "Reading %s as JSON Lines ({format}) in %s ({encoding}).",
            reading.name(), head.encoding().name());
    Settings options = reading.options();
    Dataset<Row> lines =
        reading
            .spark()
            .createDataFrame(
                reading.pieces(spread).flatMap(pieces -> rows(pieces, options)),
                StructType.fromDDL(
                    "%s string, %s string, %s long, %s long, %s array<string>"
                        .formatted(
                            TEXT, SparkTable.FILE, SparkTable.START, SparkTable.NUMBER, KEYS)));
    String first = head.lines().stream().filter(JsonLines::isObject).findFirst().orElse("");
    StructField[] fields = fields(reading, lines, first);
    StructType parsed = new StructType(fields).add(SparkTable.FAULT, DataTypes.StringType);
    Set<String> own = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    own.addAll(List.of(parsed.fieldNames()));
    List<Column> typedKeys = reading.listing().typedKeys(functions.col(KEYS)).toList();
    List<Column> select = new ArrayList<>(List.of(functions.col(TEXT + ".*")));
    List<String> columns = new ArrayList<>(List.of(new StructType(fields).fieldNames()));
    String[] keys = reading.listing().keys().fieldNames();
    for (int k = 0; k < keys.length; k++) {
      if (!own.contains(keys[k])) {
        columns.add(keys[k]);
        select.add(typedKeys.get(k));
      }
    }
    Stream.of(SparkTable.FILE, SparkTable.START, SparkTable.NUMBER)
        .map(functions::col)
        .forEach(select::add);
    return new SparkTable(
        lines
            .withColumn(TEXT, functions.from_json(functions.col(TEXT), parsed, OPTIONS))
            .select(select.toArray(Column[]::new)),
        SparkTable.Origin.LINES,
        columns,
        Map.of(),
        Set.of());
  }

  /** Spark sorts fields by name. Those of the first line are put back in its order. */
  private static StructField[] fields(Reading reading, Dataset<Row> lines, String firstLine) {
    StructType found;
    try {
      found =
          reading
              .spark()
              .read()
              .options(OPTIONS)
              .json(lines.select(TEXT).as(Encoders.STRING()))
              .schema();
    } catch (Exception e) {
      throw Jobs.explain(e) instanceof InvalidInputException known
          ? known
          : new InvalidInputException(
              "%s cannot be read as JSON Lines: %s Fix that, or check {format}.",
              reading.name(), SqlText.gist(e));
    }
    Map<String, Integer> order = new HashMap<>();
    try {
      Json.MAPPER
          .readTree(firstLine)
          .fieldNames()
          .forEachRemaining(name -> order.put(name, order.size()));
    } catch (IOException lenient) {
      // Spark takes more than JSON, such as NaN. The fields then stay sorted.
      order.clear();
    }
    StructField[] fields =
        Arrays.stream(found.fields())
            .filter(field -> !field.name().equals(SparkTable.FAULT))
            .sorted(
                Comparator.comparingInt(field -> order.getOrDefault(field.name(), order.size())))
            .toArray(StructField[]::new);
    if (fields.length == 0) {
      throw new InvalidInputException(
          "%s has no line that is a JSON object with fields. Put one on each line, or check"
              + " {format}.",
          reading.name());
    }
    return fields;
  }

  /** A task's lines, each with its place and its file's keys. */
  private static Iterator<Row> rows(Reading.Pieces pieces, Settings options) {
    LineCursor cursor = new LineCursor(pieces, options, lines -> !lines.text().isBlank());
    return IteratorUtils.transformedIterator(
        Iterators.until(cursor::next),
        lines -> {
          RowLocation place = lines.place();
          return RowFactory.create(
              lines.text(),
              place.file().uri().toString(),
              place.start(),
              place.number(),
              place.file().keys().toArray(String[]::new));
        });
  }
}
