package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher's archive of classes shortens a start, and changes nothing else. */
@Tag("system")
class LauncherTest {
  @TempDir Path scratch;

  /** Runs the released launcher with no JVM options but these. */
  private String launch(String options, Object... arguments) throws Exception {
    return Shell.succeed(
        scratch,
        Map.of("XDG_CACHE_HOME", scratch + "/cache", "JAVA_TOOL_OPTIONS", "", "JAVA_OPTS", options),
        "proxfit-" + Version.current() + "/submit/proxfit",
        List.of(arguments));
  }

  private String train(String options) throws Exception {
    return launch(options, "train", Shell.ROOT.resolve("data-samples/clicks.svm"), "--l2", 1e-3)
        .replaceAll("[\\d.]+ s\\b", "");
  }

  @Test
  void theArchiveIsUsedAndADamagedOneIsPassedOver() throws Exception {
    Shell.succeed(
        scratch,
        Map.of(),
        "tar",
        "xzf",
        Shell.ROOT.resolve("target/proxfit-" + Version.current() + ".tar.gz"));
    assertThat(launch("-Xlog:class+load", "--help"))
        .contains("io.proxfit.cli.Main")
        .doesNotContain("org.apache.spark.SparkEnv ");
    String plain = train("");
    assertThat(plain).contains("converged");
    assertThat(train("-Xlog:class+load"))
        .contains("org.apache.spark.SparkEnv source: shared objects file");
    try (Stream<Path> files = Files.list(scratch.resolve("cache/proxfit"))) {
      Path archive =
          files.filter(file -> file.toString().endsWith(".jsa")).findFirst().orElseThrow();
      Files.delete(archive);
      Files.writeString(archive, "damaged");
    }
    assertThat(train("")).isEqualTo(plain);
  }
}
