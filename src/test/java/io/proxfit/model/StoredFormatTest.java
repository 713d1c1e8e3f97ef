package io.proxfit.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxfit.cli.Cli;
import io.proxfit.ml.ProxSummary;
import io.proxfit.storage.Destination;
import io.proxfit.storage.Storage;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.PipelineModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What earlier releases stored still opens, and a failed save harms nothing. */
class StoredFormatTest extends CommandTest {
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
    Files.writeString(card, text.replace("\"formatVersion\" : 1", "\"formatVersion\" : 5"));
    assertThat(Cli.refusal("evaluate", model, FIXTURES.resolve("rows.csv")))
        .contains("format version 5", "Upgrade");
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
    assertThat(StoredModel.load(this::spark, STORAGE, model.toString()).card().labels().classes())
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

  /** The release gave an unseen category no feature, and so the intercept alone. */
  @Test
  void aMigratedModelPredictsWhatItsOwnPipelineDoes() throws IOException {
    Path rows =
        Files.writeString(
            scratch.resolve("rows.csv"), "job,x,years\na,0.5,2\nnew,1,1\nNA,NA,1\n,2,3\n");
    String model = FIXTURES.resolve("model-2").toString();
    assertThat(Cli.predictions(scratch, model, rows))
        .containsExactly(stockPredictions(model, rows), within(1e-9));
  }

  /**
   * Its Poisson fit was exact: a year has 2^x for job a, and 3 times 4^x for b. They had 2 and 3
   * years.
   */
  @Test
  void aModelOfVersionThreePredicts() throws IOException {
    Path rows =
        Files.writeString(scratch.resolve("rows.csv"), "job,x,years\na,2,1\nb,0.5,2\nnew,0,1\n");
    String model = FIXTURES.resolve("model-3").toString();
    double[] expected = {4, 12, Math.pow(3, 0.6)};
    assertThat(Cli.predictions(scratch, model, rows)).containsExactly(expected, within(1e-5));
    assertThat(stockPredictions(model, rows)).containsExactly(expected, within(1e-5));
  }

  /**
   * The release left out job=a, and had no feature for an empty zone. The fit meets each pair's
   * mean.
   */
  @Test
  void aCheckpointWithBaselinesIsRenumbered() throws IOException {
    List<Object> flags =
        List.of(
            "--loss",
            "poisson",
            "--standard-errors",
            "model",
            "--checkpoint",
            copy("checkpoint-1-baselines"));
    Path other =
        Files.writeString(
            scratch.resolve("other.csv"),
            Files.readString(FIXTURES.resolve("gaps.csv")).replace("14", "15"));
    assertThat(Cli.refusal("train", other, flags)).contains("another fit", "the data");

    Cli.Trained start = Cli.train(scratch, FIXTURES.resolve("gaps.csv"), flags, "--max-rounds", 1);
    assertThat(start.objective())
        .isCloseTo(start.report().at("/history/1/objective").asDouble(), within(1e-9));
    Cli.Trained fit = Cli.train(scratch, FIXTURES.resolve("gaps.csv"), flags);
    assertThat(fit.report().get("resumedFromRound").asInt()).isEqualTo(1);
    assertThat(fit.objective())
        .isCloseTo(
            DoubleStream.of(2, 5, 8, 12).map(mean -> mean - mean * Math.log(mean)).sum() / 4,
            within(1e-7));
  }

  /**
   * The rows of version 3's fit, with standard errors, as the command saved the model and as stock
   * Spark saved it again. The fit is saturated, so the log of a mean count m has the variance 1 /
   * m.
   */
  @ParameterizedTest
  @ValueSource(strings = {"model-4", "model-4-resaved"})
  void aModelOfVersionFourPredictsAndIsUpdated(String fixture) throws IOException {
    Path rows = Files.writeString(scratch.resolve("rows.csv"), "job,x,years\na,2,1\nb,0.5,2\n");
    String model = FIXTURES.resolve(fixture).toString();
    assertThat(Cli.predictions(scratch, model, rows))
        .containsExactly(new double[] {4, 12}, within(1e-4));
    assertThat(stockPredictions(model, rows)).containsExactly(new double[] {4, 12}, within(1e-4));
    assertThat(
            ProxSummary.of(PipelineModel.load(model))
                .coefficients(spark())
                .first()
                .<Double>getAs("std_error"))
        .isCloseTo(1, within(1e-4));
    // The model expects 1 where today has 3, and the stored curvature gives both a say.
    Path today = Files.writeString(scratch.resolve("today.csv"), "n,job,x,years\n3,a,0,1\n");
    double mean = Cli.predictions(scratch, Cli.model(scratch, today, "--update", model), today)[0];
    assertThat(mean).isBetween(1.2, 2.8);
  }

  /**
   * Its rows had no noise: y = sx³ + g + 10gh, for the shop s of 1 or 2, g up to 2 and h up to 1.
   */
  @Test
  void aModelOfVersionFourWithSplinesRandomEffectsAndGroupsPredicts() throws IOException {
    Path rows =
        Files.writeString(scratch.resolve("rows.csv"), "shop,x,g,h\ns1,1.5,g1,h0\ns2,3,g2,h1\n");
    String model = FIXTURES.resolve("model-4-effects").toString();
    double[] expected = {3.375 + 1, 54 + 2 + 20};
    assertThat(Cli.predictions(scratch, model, rows)).containsExactly(expected, within(1e-4));
    assertThat(stockPredictions(model, rows)).containsExactly(expected, within(1e-4));
  }
}
