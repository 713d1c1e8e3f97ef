package io.proxfit.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.Version;
import io.proxfit.cli.Cli;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What is shipped works outside the checkout. These need the artifact installed, as .ci/run does.
 */
@Tag("system")
class ReleaseTest {
  private static final Path SAMPLE = Shell.ROOT.resolve("data-samples/clicks.svm");

  @TempDir Path scratch;

  private static String spark() throws IOException {
    return Files.readString(Shell.ROOT.resolve("target/spark.classpath")).strip();
  }

  /** A folder with every program of the search path but mvn. */
  private String pathWithoutMaven() throws IOException {
    Path bin = Files.createDirectory(scratch.resolve("bin"));
    for (String folder : System.getenv("PATH").split(File.pathSeparator)) {
      for (File program : requireNonNullElse(new File(folder).listFiles(), new File[0])) {
        Path link = bin.resolve(program.getName());
        if (!program.getName().equals("mvn") && !Files.isSymbolicLink(link)) {
          Files.createSymbolicLink(link, program.toPath().toAbsolutePath());
        }
      }
    }
    return bin.toString();
  }

  @Test
  void theArchiveAndTheArtifactTrainTheSameModel() throws Exception {
    String release = "proxfit-" + Version.current();
    Shell.succeed(
        scratch, Map.of(), "tar", "xzf", Shell.ROOT.resolve("target/" + release + ".tar.gz"));
    Shell.succeed(
        scratch,
        Map.of("XDG_CACHE_HOME", scratch + "/cache", "PATH", pathWithoutMaven()),
        release + "/submit/proxfit",
        "train",
        SAMPLE,
        "--l2",
        1e-4,
        "--no-standardize",
        "--report",
        "report.json");
    org.apache.commons.io.FileUtils.copyDirectory(
        Shell.ROOT.resolve(".ci/consumer").toFile(), scratch.toFile());
    Shell.succeed(
        scratch,
        Map.of(),
        Shell.MAVEN,
        "-B",
        "-q",
        "compile",
        "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath",
        "-DincludeScope=runtime",
        "-Dmdep.outputFile=cp");
    String own = Files.readString(scratch.resolve("cp"));
    assertThat(Path.of(own.replace(".jar", "-sources.jar"))).exists();
    assertThat(Path.of(own.replace(".jar", "-javadoc.jar"))).exists();
    String printed =
        Shell.succeed(
            scratch,
            Map.of(),
            Shell.JAVA,
            "-Xmx1g",
            Shell.OPENS,
            "-Dlog4j2.configurationFile=" + Shell.ROOT.resolve("submit/log4j2-client.properties"),
            "-cp",
            "target/classes:" + own + ":" + spark(),
            "example.Train",
            SAMPLE);
    assertThat(Double.parseDouble(printed))
        .isCloseTo(
            Cli.json(scratch.resolve("report.json")).get("objective").asDouble(),
            withinPercentage(1e-4));
  }

  @ParameterizedTest
  @CsvSource({
    "index,0,converged",
    "line,2,limit of 64 MiB",
    "binary,2,binary file",
    "labels,2,limit on classes"
  })
  void extremeFilesEndCleanlyInASmallHeap(String kind, int status, String says) throws Exception {
    byte[] noise = new byte[1 << 20];
    new Random(1).nextBytes(noise);
    Files.write(
        scratch.resolve("data"),
        switch (kind) {
          case "index" -> "1 2000000000:1\n0 1:1\n1 2000000000:2\n".getBytes(UTF_8);
          case "line" -> "1 1:1".repeat(40_000_000).getBytes(UTF_8);
          case "labels" ->
              IntStream.range(0, 100_000)
                  .mapToObj(i -> i + " 1:1\n")
                  .collect(Collectors.joining())
                  .getBytes(UTF_8);
          default -> noise;
        });
    long start = System.nanoTime();
    try (Shell shell =
        new Shell(
            scratch,
            Map.of("JAVA_OPTS", "-Xmx1g"),
            Shell.PROXFIT,
            "train",
            "data",
            "--l2",
            1,
            "--loss",
            "multinomial",
            "--output",
            "model")) {
      assertThat(shell.await()).as(shell.err()).isEqualTo(status);
      assertThat(shell.out() + shell.err()).contains(says).doesNotContain("\tat ");
    }
    System.out.printf(Locale.ROOT, "%s: %.1f s%n", kind, (System.nanoTime() - start) / 1e9);
  }
}
