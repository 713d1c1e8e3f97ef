package io.proxfit.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import io.proxfit.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** Runs a model's exports, and compares each cell with predict's. */
public record Engines(
    SparkSession spark, Path scratch, Path model, Dataset<Row> rows, List<String[]> expected) {
  private static final String KEY = "row key";

  /** {@code rows} are those of the file {@code data}, as an engine's table would have them. */
  public static Engines of(Path scratch, Path model, Path data, Dataset<Row> rows) {
    Cli.succeed(
        "predict", model, data, "--skip-bad-rows", "--output", scratch.resolve("expected.csv"));
    Dataset<Row> keyed = rows.coalesce(1).withColumn(KEY, functions.monotonically_increasing_id());
    return new Engines(
        rows.sparkSession(),
        scratch,
        model,
        rows.sparkSession().createDataFrame(keyed.collectAsList(), keyed.schema()),
        Cli.csv(scratch.resolve("expected.csv")));
  }

  private String query(String dialect) throws IOException {
    Cli.succeed(
        "export",
        model,
        "--dialect",
        dialect,
        "--keep",
        KEY,
        "--output",
        scratch.resolve("model.sql"));
    return Files.readString(scratch.resolve("model.sql"));
  }

  private void compare(
      String engine, int row, String column, @Nullable Object actual, double tolerance) {
    // The file puts an apostrophe before text that could be a formula.
    String cell =
        expected.get(row + 1)[List.of(expected.get(0)).indexOf(column)].replaceFirst(
            "^'(?=[=+@-])", "");
    Supplier<String> place =
        () -> "%s, %s of %s".formatted(engine, column, rows.collectAsList().get(row));
    if (actual instanceof Double number && !number.isNaN()) {
      assertThat(number)
          .as(place)
          .isCloseTo(
              Double.parseDouble(cell),
              within(
                  tolerance
                      * Math.max(column.startsWith("probability") ? 1e-12 : 1, Math.abs(number))));
    } else {
      assertThat(actual instanceof String text ? text : "").as(place).isEqualTo(cell);
    }
  }

  public void checkSpark() throws IOException {
    rows.createOrReplaceTempView("data");
    List<Row> answer = spark.sql(query("spark")).collectAsList();
    assertThat(answer).hasSize(expected.size() - 1);
    for (Row row : answer) {
      Stream.of(expected.get(0))
          .forEach(
              column -> compare("Spark", (int) row.getLong(0), column, row.getAs(column), 1e-9));
    }
  }

  public void checkDuckDb() throws IOException, SQLException {
    try (Connection database = DriverManager.getConnection("jdbc:duckdb:")) {
      check(database, "duckdb");
    }
  }

  public void check(Connection database, String dialect) throws IOException, SQLException {
    try (Statement statement = database.createStatement()) {
      statement.execute("DROP TABLE IF EXISTS data");
      statement.execute(
          Stream.of(rows.schema().fields())
              .map(
                  field ->
                      '"'
                          + field.name().replace("\"", "\"\"")
                          + "\" "
                          + field
                              .dataType()
                              .sql()
                              .replace("STRING", "TEXT")
                              .replace("DOUBLE", "FLOAT8")
                              .replaceFirst("ARRAY<(.*)>", "$1[]"))
              .collect(Collectors.joining(", ", "CREATE TABLE data (", ")")));
      int width = rows.columns().length;
      try (PreparedStatement insert =
          database.prepareStatement("INSERT INTO data VALUES (?" + ", ?".repeat(width - 1) + ")")) {
        for (Row row : rows.collectAsList()) {
          for (int c = 0; c < width; c++) {
            insert.setObject(
                c + 1,
                row.get(c) instanceof scala.collection.Seq<?>
                    ? database.createArrayOf("float8", row.getList(c).toArray())
                    : row.get(c));
          }
          insert.addBatch();
        }
        insert.executeBatch();
      }
      int count = 0;
      try (ResultSet answer = statement.executeQuery(query(dialect))) {
        for (; answer.next(); count++) {
          for (String column : expected.get(0)) {
            compare(dialect, answer.getInt(1), column, answer.getObject(column), 1e-9);
          }
        }
      }
      assertThat(count).isEqualTo(expected.size() - 1);
    }
  }

  /** The rows must have numbers where the graph takes them. */
  public void checkOnnx() throws OrtException {
    Cli.succeed("export", model, "--output", scratch.resolve("model.onnx"));
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    List<Row> all = rows.collectAsList();
    try (OrtSession session = runtime.createSession(scratch.resolve("model.onnx").toString())) {
      assertThat(session.getOutputNames()).containsExactly(expected.get(0));
      // A batch of one row has cases of its own, such as no text at all.
      for (int[] batch : new int[][] {{0, all.size()}, {1, 2}}) {
        Map<String, OnnxTensor> inputs = new HashMap<>();
        for (NodeInfo input : session.getInputInfo().values()) {
          int c = rows.schema().fieldIndex(input.getName());
          Stream<Row> some = all.subList(batch[0], batch[1]).stream();
          inputs.put(
              input.getName(),
              OnnxTensor.createTensor(
                  runtime,
                  ((TensorInfo) input.getInfo()).type == OnnxJavaType.STRING
                      ? some.map(row -> new String[] {Objects.toString(row.get(c), "")})
                          .toArray(String[][]::new)
                      : (Object) some.map(row -> numbers(row, c)).toArray(double[][]::new)));
        }
        try (OrtSession.Result answer = session.run(inputs)) {
          for (Map.Entry<String, OnnxValue> output : answer) {
            Object[] cells = (Object[]) output.getValue().getValue();
            assertThat(cells).hasSize(batch[1] - batch[0]);
            IntStream.range(0, cells.length)
                .forEach(
                    i ->
                        compare(
                            "ONNX",
                            batch[0] + i,
                            output.getKey(),
                            java.lang.reflect.Array.get(cells[i], 0),
                            1e-9));
          }
        }
        OnnxValue.close(inputs);
      }
    }
  }

  private static double[] numbers(Row row, int c) {
    return row.get(c) instanceof scala.collection.Seq<?>
        ? row.<Double>getList(c).stream().mapToDouble(Double::doubleValue).toArray()
        : new double[] {row.get(c) instanceof Number number ? number.doubleValue() : Double.NaN};
  }
}
