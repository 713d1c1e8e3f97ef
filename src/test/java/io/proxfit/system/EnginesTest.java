package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.proxfit.cli.Cli;
import io.proxfit.export.ExportCases;
import io.proxfit.option.LossKind;
import io.proxfit.testing.AwkwardTable;
import io.proxfit.testing.Engines;
import io.proxfit.testing.Tables;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The exports in Spark, DuckDB, a PostgreSQL server and ONNX Runtime. */
@Tag("system")
class EnginesTest extends ExportCases {
  private static Path home;
  private static Connection postgres;

  /** The server refuses to run as root. */
  private static void asOwner(String program, Object... arguments) throws Exception {
    try (Stream<Path> versions = Files.list(Path.of("/usr/lib/postgresql"))) {
      Shell.succeed(
          home,
          Map.of(),
          System.getProperty("user.name").equals("root")
              ? List.of("runuser", "-u", "nobody", "--")
              : List.of(),
          versions
              .map(version -> version.resolve("bin/" + program))
              .filter(Files::exists)
              .max(Comparator.naturalOrder())
              .orElseThrow(),
          List.of(arguments));
    }
  }

  @BeforeAll
  static void startPostgres() throws Exception {
    home = Files.createTempDirectory("postgres");
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwxrwxrwx"));
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    asOwner("initdb", "-D", "data", "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-sync");
    asOwner(
        "pg_ctl",
        "-D",
        "data",
        "-l",
        "log",
        "-w",
        "-o",
        "-F -h 127.0.0.1 -k '' -p " + port,
        "start");
    postgres =
        DriverManager.getConnection(
            "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=tester");
  }

  @AfterAll
  static void stopPostgres() throws Exception {
    asOwner("pg_ctl", "-D", "data", "-m", "immediate", "stop");
    org.apache.commons.io.FileUtils.deleteDirectory(home.toFile());
  }

  @Override
  protected void check(Engines engines, boolean typed) throws Exception {
    engines.checkSpark();
    engines.checkDuckDb();
    engines.check(postgres, "postgres");
    if (typed) {
      engines.checkOnnx();
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyLossEqualsPredict(LossKind loss) throws Exception {
    checkLoss(loss);
  }

  @ParameterizedTest
  @EnumSource
  void soDoesEveryFormOfAnAwkwardTable(AwkwardTable.Form form) throws Exception {
    checkAwkward(3L * form.name().length() + 2 * (form.name().charAt(0) % 2), form);
  }

  @Tag("thorough")
  @ParameterizedTest
  @EnumSource
  void andOfManyTables(AwkwardTable.Form form, @TempDir Path root) throws Exception {
    for (long seed : new long[] {0, 2, 3, 5, 6, 8}) {
      scratch = Files.createDirectory(root.resolve("seed" + seed));
      checkAwkward(seed, form);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soDoSplinesRandomEffectsAndGroups(boolean grouped) throws Exception {
    checkEffects(grouped);
  }

  @Test
  void andAWideModel() throws Exception {
    checkWide();
  }

  @Test
  void textThatIsNoNumberFailsTheQuery() throws Exception {
    Path data = Tables.text(scratch, "label,x\n1,2\n0,12x\n");
    Engines engines =
        Engines.of(
            scratch,
            Cli.model(scratch, Tables.text(scratch, "label,x\n1,2\n0,1\n"), "--l2", 1),
            data,
            spark().read().option("header", true).csv(data.toString()));
    for (ThrowableAssert.ThrowingCallable engine :
        List.<ThrowableAssert.ThrowingCallable>of(
            engines::checkSpark, engines::checkDuckDb, () -> engines.check(postgres, "postgres"))) {
      assertThatThrownBy(engine).hasMessageContaining("holds \"12x\", which is not a number");
    }
  }
}
