package io.proxfit.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.storage.Destination;
import io.proxfit.storage.Storage;
import io.proxfit.testing.SparkTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What earlier releases stored still opens, and a failed save harms nothing. */
class StoredFormatTest extends SparkTest {
  private static final Path FIXTURES = Path.of("src/test/resources/formats");
  private static final Storage STORAGE = new Storage(new Configuration(), "");

  @TempDir Path scratch;

  private Path copy(String fixture) throws IOException {
    org.apache.commons.io.FileUtils.copyDirectory(
        FIXTURES.resolve(fixture).toFile(), scratch.resolve(fixture).toFile());
    return scratch.resolve(fixture);
  }

  /**
   * The fixtures were trained on rows.csv, where "yes" has the share 1/3 for job a and 2/3 for job
   * b.
   */
  @Test
  void aModelOfVersionOnePredicts() throws IOException {
    Cli.succeed(
        "predict",
        FIXTURES.resolve("model-1"),
        FIXTURES.resolve("rows.csv"),
        "--output",
        scratch.resolve("out.csv"));
    List<String[]> rows = Cli.csv(scratch.resolve("out.csv"));
    assertThat(rows.get(1)[0]).isEqualTo("no");
    assertThat(Double.parseDouble(rows.get(1)[1])).isCloseTo(1.0 / 3, within(1e-6));
    assertThat(rows.get(6)[0]).isEqualTo("yes");
  }

  @Test
  void aCheckpointOfVersionOneResumes() throws IOException {
    Cli.Trained fit =
        Cli.train(scratch, FIXTURES.resolve("rows.csv"), "--checkpoint", copy("checkpoint-1"));
    assertThat(fit.report().get("resumedFromRound").asInt()).isEqualTo(1);
    assertThat(fit.objective()).isCloseTo(Math.log(3) - 2 * Math.log(2) / 3, within(1e-6));
  }

  @Test
  void newerAndDamagedModelsAreRefused() throws IOException {
    Path model = copy("model-1");
    Path card = model.resolve("proxfit.json");
    String text = Files.readString(card);
    Files.writeString(card, text.replace("\"formatVersion\" : 1", "\"formatVersion\" : 4"));
    assertThat(Cli.refusal("evaluate", model, FIXTURES.resolve("rows.csv")))
        .contains("format version 4", "Upgrade");
    Files.writeString(card, text.replace("\"formatVersion\" : 1", "\"formatVersion\" : 3"));
    assertThat(Cli.refusal("evaluate", model, FIXTURES.resolve("rows.csv"))).contains("damaged");
    Files.writeString(card, text.substring(0, 100));
    assertThat(Cli.refusal("evaluate", model, FIXTURES.resolve("rows.csv"))).contains("damaged");
    Files.writeString(card, text);
    org.apache.commons.io.FileUtils.deleteDirectory(
        model.resolve("stages/3_LogisticRegressionModel_3/data").toFile());
    assertThat(Cli.refusal("evaluate", model, FIXTURES.resolve("rows.csv"))).contains("damaged");
  }

  @Test
  void aSaveThatFailsLeavesTheOldModelAndNoDraft() throws IOException {
    Path model = copy("model-1");
    Destination destination =
        Destination.folder(STORAGE, "--output", model.toString(), List.of(), true, ModelCard.FILE);
    assertThatThrownBy(
            () ->
                destination.writeFolder(
                    draft -> {
                      STORAGE.create(new org.apache.hadoop.fs.Path(draft, "half")).close();
                      throw new IOException("No space left on device");
                    }))
        .hasMessageContaining("unchanged");
    assertThat(scratch.toFile().list()).containsExactly("model-1");
    assertThat(model.resolve("proxfit.json"))
        .hasSameBinaryContentAs(FIXTURES.resolve("model-1/proxfit.json"));
  }

  @Test
  void aModelSetAsideByAKilledSaveComesBack() throws IOException {
    Path model = copy("model-1");
    Files.move(model, scratch.resolve(".model-1.old"));
    assertThat(StoredModel.card(STORAGE, model.toString()).labels().classes())
        .containsExactly("no", "yes");
    assertThat(scratch.toFile().list()).containsExactly("model-1");
  }

  /**
   * Its Tweedie fit of the power 1.2 was exact: each job's cost a year is exp(x) times 1 for a, and
   * exp(2x) times 3 for b.
   */
  @Test
  void aModelOfVersionTwoPredictsAndIsEvaluated() throws IOException {
    Path rows = Files.writeString(scratch.resolve("rows.csv"), "cost,job,x,years\n0,b,0.5,2\n");
    double mean = 2 * 3 * Math.E;
    Cli.succeed(
        "evaluate", FIXTURES.resolve("model-2"), rows, "--report", scratch.resolve("out.json"));
    JsonNode metrics = Cli.json(scratch.resolve("out.json"));
    assertThat(metrics.get("mae").asDouble()).isCloseTo(mean, within(1e-4));
    assertThat(metrics.get("deviance").asDouble())
        .isCloseTo(2 * Math.pow(mean, 0.8) / 0.8, within(1e-4));
  }
}
