package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, each starting its own Spark, under Kryo with registration required. */
class StrictKryoTest {
  private static final List<String> STRICT =
      List.of(
          "--conf",
          "spark.serializer=org.apache.spark.serializer.KryoSerializer",
          "--conf",
          "spark.kryo.registrationRequired=true",
          "--conf",
          "spark.proxfit.handover=false");

  @BeforeAll
  static void leaveNoSparkRunning() {
    SparkTest.stop();
  }

  @Test
  void noCommandNeedsTheUserToRegisterAnything(@TempDir Path scratch) {
    Path model = scratch.resolve("model");
    String data = "src/test/resources/formats/rows.csv";
    Cli.succeed("train", data, "--partitions", 20, "--output", model, STRICT);
    assertThat(Cli.succeed("evaluate", model, data, STRICT).out())
        .containsPattern("areaUnderROC +0.66666");
    assertThat(
            Cli.succeed("predict", model, data, "--output", scratch.resolve("out.csv"), STRICT)
                .out())
        .contains("6 predictions");
    Cli.succeed(
        "predict",
        model,
        data,
        "--keep",
        "label",
        "--output",
        scratch.resolve("out.parquet"),
        STRICT);
    assertThat(
            Cli.succeed("train", scratch.resolve("out.parquet"), "--partitions", 3, STRICT).out())
        .contains("objective 0.63651");
  }

  @Test
  void norDoesAModelInSlices(@TempDir Path scratch) throws IOException {
    Cli.Trained fit =
        Cli.train(
            scratch,
            "data-samples/clicks.svm",
            "--l1",
            2e-3,
            "--no-standardize",
            "--partitions",
            3,
            "--conf",
            "spark.proxfit.slices=2",
            STRICT);

    assertThat(fit.stopReason()).isEqualTo("tolerance");
    assertThat(fit.report().toString()).contains("\"sliced\":");
  }

  @Test
  void slicesMustBeCounted() {
    assertThat(
            Cli.refusal("train", "data-samples/clicks.svm", "--conf", "spark.proxfit.slices=many"))
        .contains("spark.proxfit.slices is \"many\"");
  }
}
