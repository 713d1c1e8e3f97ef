package io.proxfit.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.cli.Cli;
import io.proxfit.option.LossKind;
import io.proxfit.testing.AwkwardTable;
import io.proxfit.testing.Engines;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The exports in the engines that need no server. */
class ExportTest extends ExportCases {
  @Override
  protected void check(Engines engines, boolean typed) throws Exception {
    engines.checkDuckDb();
    engines.checkOnnx();
  }

  @ParameterizedTest
  @EnumSource(names = {"MULTINOMIAL", "PROBIT", "TWEEDIE"})
  void theyEqualPredict(LossKind loss) throws Exception {
    checkLoss(loss);
  }

  @Test
  void alsoOnAnAwkwardTable() throws Exception {
    checkAwkward(2, AwkwardTable.Form.PARQUET);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soDoSplinesRandomEffectsAndGroups(boolean grouped) throws Exception {
    checkEffects(grouped);
  }

  @Test
  void whatCannotBeExpressedIsRefusedByName() throws IOException {
    Path rows = Tables.text(scratch, "label,site,prediction\n1,a,1\n0,b,2\n");
    Path sql = scratch.resolve("model.sql");
    assertThat(
            Cli.refusal(
                "export", Cli.model(scratch, rows, "--hash-bits", 4, "--l2", 1), "--output", sql))
        .contains("\"site\"", "--hash-bits");
    assertThat(
            Cli.refusal(
                "export",
                Cli.model(scratch, Tables.text(scratch, "1 1:1\n0 2:1\n"), "--l2", 1),
                "--output",
                sql))
        .contains("LIBSVM");
    Path model = Cli.model(scratch, rows, "--l2", 1);
    assertThat(Cli.refusal("export", model, "--output", scratch.resolve("model.onnx")))
        .contains("\"prediction\"");
    assertThat(Cli.refusal("export", model, "--output", sql, "--dialect", "oracle"))
        .contains("duckdb");
    assertThat(Cli.refusal("export", model, "--output", scratch.resolve("model.pmml")))
        .contains(".onnx");
    assertThat(sql).doesNotExist();
  }

  /** The bucket that the manual gives as its example, by Commons Codec's MurmurHash3. */
  @Test
  void theHashIsTheOneThatTheManualSpecifies() throws IOException {
    byte[] text = "site=café".getBytes(UTF_8);
    int bucket =
        Math.floorMod(
            org.apache.commons.codec.digest.MurmurHash3.hash32x86(text, 0, text.length, 42),
            1 << 18);
    assertThat(
            Cli.train(
                    scratch,
                    Tables.text(scratch, "label,site\n1,café\n0,b\n"),
                    "--hash-bits",
                    18,
                    "--l2",
                    1)
                .coefficient("hash:" + bucket))
        .isPositive();
    assertThat(Files.readString(Path.of("docs/reference/serving.md"))).contains("hash:" + bucket);
  }
}
