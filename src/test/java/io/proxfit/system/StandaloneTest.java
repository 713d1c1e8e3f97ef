package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fits on a real standalone master and two workers, with and without faults. */
@Tag("system")
class StandaloneTest {
  @TempDir Path scratch;

  private final Map<String, String> environment = new HashMap<>();

  private List<String> startCluster() throws Exception {
    environment.put("CLUSTER_DIR", scratch.resolve("cluster").toString());
    return List.of(
        "--master",
        Shell.succeed(scratch, environment, Shell.ROOT.resolve("submit/local-cluster"), "start")
            .strip(),
        "--driver-memory",
        "1g");
  }

  @AfterEach
  void stopCluster() throws Exception {
    Shell.succeed(scratch, environment, Shell.ROOT.resolve("submit/local-cluster"), "stop");
  }

  @Test
  void bothSolversRunInBothModes() throws Exception {
    List<String> cluster = startCluster();
    Case.checkAllModes(scratch, environment, cluster);
    // As on a cluster whose driver cannot see the launcher's folder.
    try (Shell blind =
        Case.clicks()
            .start(
                scratch,
                environment,
                cluster,
                "--deploy-mode",
                "cluster",
                "--conf",
                "spark.proxfit.outcome=/nonexistent",
                "--l1",
                -1)) {
      assertThat(blind.await()).as(blind.err()).isEqualTo(1);
    }
  }

  @Test
  void anEstimatorUsesTheCoresThatComeAfterItsStart() throws Exception {
    environment.put("WORKER_CORES", "3");
    Files.writeString(
        scratch.resolve("Fit.java"),
        """
        import io.proxfit.training.VectorRows;
        class Fit {
          public static void main(String[] master) {
            var spark = org.apache.spark.sql.SparkSession.builder().master(master[0])
                .config("spark.ui.enabled", false)
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.jars", master[1])
                .config("spark.dynamicAllocation.enabled", true)
                .config("spark.dynamicAllocation.initialExecutors", 0)
                .config("spark.executor.cores", 3)
                .getOrCreate();
            var rows = new org.apache.spark.ml.feature.VectorAssembler().setInputCols(new String[] {"id"}).setOutputCol("features")
                .transform(spark.range(0, 4800, 1, 48).selectExpr("id", "id % 2 AS label"));
            int before = spark.sparkContext().statusTracker().getExecutorInfos().length - 1;
            var set = VectorRows.load(rows, new VectorRows.Roles("features", java.util.List.of("label"), null, null, new java.util.TreeMap<>(), false), null);
            System.out.println(before + " " + set.partitions());
            spark.stop();
          }
        }
        """);
    String master = startCluster().get(1);
    Path jar = Shell.ROOT.resolve("target/proxfit.jar");
    String spark = Files.readString(Shell.ROOT.resolve("target/spark.classpath")).strip();
    assertThat(
            Shell.succeed(
                scratch,
                Map.of("SPARK_LOCAL_IP", "127.0.0.1"),
                Shell.JAVA,
                "-Xmx1g",
                Shell.OPENS,
                "-cp",
                jar + ":" + spark,
                "Fit.java",
                master,
                jar))
        .as("executors at the start, and partitions")
        .matches("0 [36]\\R");
  }

  @Test
  void theSameJarRunsOnSparkFourWithStrictKryo() throws Exception {
    environment.put("SPARK_HOME", Shell.sparkHome("4.0").toString());
    List<Object> cluster =
        List.of(
            startCluster(),
            "--conf",
            "spark.serializer=org.apache.spark.serializer.KryoSerializer",
            "--conf",
            "spark.kryo.registrationRequired=true");
    for (Case problem : Case.both()) {
      problem.check(problem.fit(scratch, environment, cluster));
    }
    Path table = Shell.ROOT.resolve("src/test/resources/formats/rows.csv");
    Shell.succeed(
        scratch,
        environment,
        Shell.PROXFIT,
        "train",
        table,
        "--loss",
        "multinomial",
        "--nuclear",
        1e-9,
        "--output",
        "model",
        "--master",
        "local[2]");
    assertThat(
            Shell.succeed(
                scratch,
                environment,
                Shell.PROXFIT,
                "evaluate",
                "model",
                table,
                cluster.subList(1, 5),
                "--master",
                "local[2]"))
        .containsPattern("logLoss +0.63651");
    readsTables(cluster);
  }

  /** From keyed JSON Lines to Parquet, and from there as a table whose partitions are merged. */
  private void readsTables(List<Object> cluster) throws Exception {
    for (int day = 1; day <= 2; day++) {
      Files.writeString(
          Files.createDirectories(scratch.resolve("days/day=" + day)).resolve("rows"),
          "{\"x\": [1], \"label\": %d}\n{\"x\": [3], \"label\": %d}\n"
              .formatted(2 + day, 6 + day)
              .repeat(30_000));
    }
    List<Object> fit = List.of("--loss=squared", "--coefficients=out.csv", cluster);
    Shell.succeed(
        scratch,
        environment,
        Shell.PROXFIT,
        "train",
        "days",
        "--where=label > 0",
        "--output=linear",
        fit);
    Shell.succeed(
        scratch,
        environment,
        Shell.PROXFIT,
        "predict",
        "linear",
        "days",
        "--keep=label",
        "--output=out.parquet",
        cluster);
    for (String data :
        List.of("out.parquet", "table:parquet.`" + scratch.resolve("out.parquet") + "`")) {
      assertThat(
              Shell.succeed(
                  scratch, environment, Shell.PROXFIT, "train", data, "--partitions=1", fit))
          .contains("120000 rows and 1 feature in 1 partition");
      assertThat(Double.valueOf(Cli.csv(scratch.resolve("out.csv")).get(2)[1]))
          .isCloseTo(1, within(1e-9));
    }
  }

  @Test
  void aKilledExecutorAndSpeculationChangeNothing() throws Exception {
    List<Object> cluster =
        List.of(
            startCluster(),
            "--conf",
            "spark.speculation=true",
            "--conf",
            "spark.speculation.interval=10ms",
            "--conf",
            "spark.speculation.multiplier=0.1",
            "--conf",
            "spark.speculation.quantile=0.1",
            "--conf",
            "spark.speculation.minTaskRuntime=1ms",
            "--conf",
            "spark.speculation.task.duration.threshold=5ms");
    for (Case problem : Case.both()) {
      try (Shell shell = problem.start(scratch, environment, cluster)) {
        shell.awaitLine("round +[1-9]");
        long worker =
            Long.parseLong(Files.readString(scratch.resolve("cluster/worker-1.pid")).strip());
        assertThat(
                ProcessHandle.of(worker)
                    .orElseThrow()
                    .children()
                    .filter(ProcessHandle::destroyForcibly)
                    .count())
            .isPositive();
        assertThat(shell.out()).isEmpty();
        problem.check(Case.finish(shell, scratch));
      }
    }
  }
}
