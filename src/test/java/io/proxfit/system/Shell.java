package io.proxfit.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.condition.OS;

/** A process that a test started, with its output in files. Closing it ends it and its children. */
final class Shell implements AutoCloseable {
  static final Path ROOT = Path.of("").toAbsolutePath();
  static final Path MAVEN = ROOT.resolve("mvnw");
  static final String PROXFIT = ROOT.resolve("submit/proxfit").toString();
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();
  static final String OPENS = "@" + ROOT.resolve("submit/jvm.options");

  /**
   * These JVMs are short-lived. The optimising compiler would take a core from them, and verifying
   * Spark's classes a seventh of their time. {@link SparkVersionsTest} has the verifier on.
   */
  static final String QUICK_JVM =
      "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
          + " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
          + (OS.LINUX.isCurrentOs() ? " -XX:+UseTransparentHugePages" : "");

  private static final Set<Path> FILLED = new HashSet<>();

  private final Process process;
  private final Path out;
  private final Path err;

  /** Starts in {@code folder}. Collections among the arguments are spread out. */
  Shell(Path folder, Map<String, String> environment, Object... command) throws IOException {
    Path logs = Files.createDirectories(ROOT.resolve("target/system-logs"));
    out = Files.createTempFile(logs, "out", ".txt");
    err = Files.createTempFile(logs, "err", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(Cli.words(command))
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().remove("SPARK_HOME");
    builder.environment().put("JAVA_TOOL_OPTIONS", QUICK_JVM);
    builder.environment().putAll(environment);
    process = builder.start();
    process.getOutputStream().close();
  }

  /** Runs a command that has to succeed, and returns its standard output. */
  static String succeed(Path folder, Map<String, String> environment, Object... command)
      throws Exception {
    try (Shell shell = new Shell(folder, environment, command)) {
      assertThat(shell.await()).as("%s%s", shell.out(), shell.err()).isZero();
      return shell.out();
    }
  }

  /**
   * Runs a program of the tests on a local Spark, whose jars are in {@code path}, and returns its
   * lines.
   */
  static List<String> onSpark(Path folder, String path, Class<?> program, Object... arguments)
      throws Exception {
    return succeed(
            folder,
            Map.of(),
            JAVA,
            "-Xmx1g",
            "-XX:+BytecodeVerificationRemote",
            OPENS,
            "-Dspark.master=local[2]",
            "-Dspark.ui.enabled=false",
            "-Dspark.driver.host=127.0.0.1",
            "-Dspark.sql.shuffle.partitions=1",
            "-Dspark.sql.codegen.wholeStage=false",
            "-Dspark.proxfit.handover=false",
            "-cp",
            ROOT.resolve("target/test-classes") + ":" + path,
            program.getName(),
            List.of(arguments))
        .lines()
        .toList();
  }

  /** A Spark installation made of Maven's jars; see .ci/spark-home/pom.xml for the profiles. */
  static synchronized Path sparkHome(String profile) throws Exception {
    Path home = ROOT.resolve("target/spark-homes/" + profile);
    if (FILLED.contains(home)) {
      return home;
    }
    succeed(
        ROOT,
        Map.of(),
        MAVEN,
        "-B",
        "-q",
        "-f",
        ".ci/spark-home/pom.xml",
        "-P" + profile,
        "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies",
        "-DoutputDirectory=" + home.resolve("jars"));
    FILLED.add(home);
    return home;
  }

  int await() throws Exception {
    assertThat(process.waitFor(8, TimeUnit.MINUTES)).as("ended in time: %s", err()).isTrue();
    return process.exitValue();
  }

  /** Waits until standard error matches. */
  void awaitLine(String regex) throws Exception {
    Pattern pattern = Pattern.compile(regex);
    for (int tries = 0;
        tries < 18_000 && process.isAlive() && !pattern.matcher(err()).find();
        tries++) {
      Thread.sleep(10);
    }
    assertThat(err()).containsPattern(pattern);
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  String out() throws IOException {
    return new String(Files.readAllBytes(out), UTF_8);
  }

  String err() throws IOException {
    return new String(Files.readAllBytes(err), UTF_8);
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }
}
