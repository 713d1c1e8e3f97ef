package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.testing.SharedData;
import io.proxfit.testing.Tables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables that Delta, Iceberg and Hive wrote give the model of a CSV export of their live rows. */
@Tag("system")
class LakeTest {
  private static final String WRITER =
      """
      class Write {
        public static void main(String[] statements) {
          var spark = org.apache.spark.sql.SparkSession.builder().master("local[2]").enableHiveSupport()
              .config("spark.ui.enabled", false)
              .config("spark.sql.shuffle.partitions", 2)
              .config("spark.databricks.delta.snapshotPartitions", 1)
              .config("hive.exec.dynamic.partition.mode", "nonstrict")
              .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
              .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
              .config("spark.sql.catalog.ice", "org.apache.iceberg.spark.SparkCatalog")
              .config("spark.sql.catalog.ice.type", "hadoop")
              .config("spark.sql.catalog.ice.warehouse", new java.io.File("ice").getAbsolutePath())
              .getOrCreate();
          java.util.List.of(statements).forEach(spark::sql);
          spark.stop();
        }
      }
      """;
  private static final String ROWS =
      "SELECT id AS key, sin(id) AS x, 2 * sin(id) + id % 3 + cos(7 * id) AS label,"
          + " concat('0', id % 3) AS zip FROM range(0, 300, 1, 2)";
  private static final String ICEBERG = "org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:1.9.2";

  @TempDir static Path scratch;

  @BeforeAll
  static void writeTables() throws Exception {
    List<String> statements = new ArrayList<>();
    Map.of(
            "sales_delta", "USING delta TBLPROPERTIES (delta.enableDeletionVectors = true)",
            "ice.db.sales", "USING iceberg TBLPROPERTIES ('write.delete.mode' = 'merge-on-read')",
            "sales_hive", "STORED AS TEXTFILE")
        .forEach(
            (table, kind) -> {
              statements.add(
                  "CREATE TABLE %s %s PARTITIONED BY (zip) AS %s".formatted(table, kind, ROWS));
              if (table.equals("sales_hive")) {
                statements.add("ALTER TABLE sales_hive DROP PARTITION (zip = '02')");
              } else {
                statements.add(
                    "UPDATE %s SET label = label + 5 * x WHERE key < 100".formatted(table));
                statements.add("DELETE FROM %s WHERE key %% 7 = 0".formatted(table));
              }
              statements.add(
                  "INSERT OVERWRITE DIRECTORY '%s/%s.csv' USING csv OPTIONS (header true) SELECT * FROM %s"
                      .formatted(scratch, table, table));
            });
    statements.add(
        "CREATE TABLE spaced USING delta PARTITIONED BY (city) AS SELECT id AS x, 'New York' AS"
            + " city FROM range(4)");
    Files.writeString(scratch.resolve("Write.java"), WRITER);
    Shell.succeed(
        scratch,
        Map.of(),
        Shell.JAVA,
        "-Xmx2g",
        Shell.OPENS,
        "-cp",
        Shell.sparkHome("lake") + "/jars/*",
        "Write.java",
        statements);
  }

  private static Map<String, Double> train(Object... data) throws Exception {
    Shell.succeed(
        scratch,
        Map.of(),
        Shell.PROXFIT,
        "train",
        List.of(data),
        "--loss=squared",
        "--l2=1e-3",
        "--ignore=key",
        "--coefficients=out.csv");
    return Cli.csv(scratch.resolve("out.csv")).stream()
        .skip(1)
        .collect(Collectors.toMap(row -> row[0], row -> Double.valueOf(row[1])));
  }

  private static void assertSame(Map<String, Double> found, Map<String, Double> expected) {
    assertThat(found).containsKeys("x", "zip=01").containsOnlyKeys(expected.keySet());
    found.forEach(
        (name, value) -> assertThat(value).as(name).isCloseTo(expected.get(name), within(1e-9)));
  }

  @Test
  void deltaNeedsNoFlags() throws Exception {
    Map<String, Double> expected = train("sales_delta.csv");
    assertSame(train("spark-warehouse/sales_delta"), expected);
    assertSame(train("table:sales_delta", "--partitions", 3), expected);
    assertSame(train("spark-warehouse/sales_delta", "--master", "local[2]"), expected);
  }

  @Test
  void aDeltaPartitionMayHaveASpace() throws Exception {
    Shell.succeed(
        scratch,
        Map.of(),
        Shell.PROXFIT,
        "train",
        Tables.text(scratch, "x,label\n0,1\n1,3\n"),
        "--loss=squared",
        "--output=line");
    Shell.succeed(
        scratch, Map.of(), Shell.PROXFIT, "predict", "line", "table:spaced", "--output=line.csv");
    assertThat(
            Cli.csv(scratch.resolve("line.csv")).stream()
                .skip(1)
                .map(row -> Math.round(Double.parseDouble(row[0]))))
        .containsExactlyInAnyOrder(1L, 3L, 5L, 7L);
  }

  @Test
  void icebergNeedsItsPackage() throws Exception {
    List<String> catalog =
        List.of(
            "--conf=spark.sql.catalog.ice=org.apache.iceberg.spark.SparkCatalog",
            "--conf=spark.sql.catalog.ice.type=hadoop",
            "--conf=spark.sql.catalog.ice.warehouse=" + scratch.resolve("ice"));
    try (Shell bare =
        new Shell(scratch, Map.of(), Shell.PROXFIT, "train", "table:ice.db.sales", catalog)) {
      assertThat(bare.await()).isEqualTo(2);
      assertThat(bare.err()).contains("--packages " + ICEBERG);
    }
    Map<String, Double> expected = train("ice.db.sales.csv");
    assertSame(train("table:ice.db.sales", catalog, "--packages", ICEBERG), expected);
    Path jar = Shell.sparkHome("lake").resolve("jars/iceberg-spark-runtime-3.5_2.12-1.9.2.jar");
    assertSame(train("ice/db/sales", "--jars", jar), expected);
  }

  @Test
  void hiveIsFoundByItsMetastore() throws Exception {
    assertSame(
        train("table:sales_hive", "--where", "x > -0.5"),
        train("sales_hive.csv", "--where", "x > -0.5"));
  }

  @Test
  void theReferenceTableLeavesOutItsRemovedFile() throws Exception {
    Path table = SharedData.reference("awkward/delta-with-removed-file");
    assertThat(
            Shell.succeed(
                scratch,
                Map.of(),
                Shell.PROXFIT,
                "train",
                table,
                "--loss=squared",
                "--coefficients=out.csv"))
        .contains("120 rows");
    assertThat(Double.valueOf(Cli.csv(scratch.resolve("out.csv")).get(2)[1]))
        .isCloseTo(1.997528, within(1e-6));
  }
}
