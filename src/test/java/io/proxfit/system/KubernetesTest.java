package io.proxfit.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On Kubernetes spark-submit exits with 0 however the driver ended. A mock plays its log. */
@Tag("system")
class KubernetesTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource({"Succeeded, 0, 0", "Failed, 2, 1", "Failed, 137, 1", "Pending, N/A, 1"})
  void theLaunchersStatusFollowsThePod(String phase, String code, int status) throws Exception {
    Path submit = Files.createDirectories(scratch.resolve("spark/bin")).resolve("spark-submit");
    Files.writeString(
        submit,
        "#!/bin/sh\nprintf '\\t phase: Running\\n\\t phase: %s\\n\\t\\t exit code: %s\\n' >&2\n"
            .formatted(phase, code));
    Files.setPosixFilePermissions(submit, PosixFilePermissions.fromString("rwx------"));
    try (Shell run =
        new Shell(
            scratch,
            Map.of("SPARK_HOME", scratch + "/spark"),
            Shell.PROXFIT,
            "train",
            "data.csv",
            "--master",
            "k8s://https://127.0.0.1:1",
            "--deploy-mode",
            "cluster")) {
      assertThat(run.await()).as(run.err()).isEqualTo(status);
      assertThat(run.err()).contains(status == 0 ? "has finished" : "failed on the cluster");
    }
  }
}
