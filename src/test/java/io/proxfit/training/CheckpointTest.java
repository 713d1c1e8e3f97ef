package io.proxfit.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxfit.cli.Cli;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Saving progress and resuming from it. */
class CheckpointTest extends CommandTest {
  private static final List<String> PROBLEM =
      List.of("data-samples/clicks.svm", "--l2", "1e-4", "--no-standardize", "--partitions", "3");

  @TempDir Path scratch;

  private Path folder() {
    return scratch.resolve("checkpoint");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "emso-newton",
        "emso-cd --gamma 0.1",
        "sgd --decay 5",
        "psgd --decay 100 --batch-size 50"
      })
  void aResumedRunEndsWhereAnUnbrokenOneDoes(String solver) throws IOException {
    List<Object> options = List.of(PROBLEM, "--solver", List.of(solver.split(" ")));
    Cli.train(scratch, options, "--checkpoint", folder(), "--max-rounds", 3);
    Cli.Trained resumed = Cli.train(scratch, options, "--checkpoint", folder(), "--max-rounds", 12);
    assertThat(resumed.report().get("resumedFromRound").asInt()).isEqualTo(3);
    assertThat(resumed.report().get("history").get(0).get("round").asInt()).isZero();
    assertThat(resumed.objective())
        .isCloseTo(
            Cli.train(scratch, options, "--max-rounds", 12).objective(),
            withinPercentage(solver.startsWith("psgd") ? 0.5 : 1e-4));
  }

  /** The local files, with a note of each name that a draft was given. */
  public static final class Watched extends RawLocalFileSystem {
    private static final List<String> SAVED = new CopyOnWriteArrayList<>();

    @Override
    public URI getUri() {
      return URI.create("watched:///");
    }

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
        throws IOException {
      SAVED.add(to.getName());
      return super.rename(from, to);
    }
  }

  /** The first round is always due to be saved, and here it is the last too. */
  @Test
  void theLastRoundIsSavedOnce() throws IOException {
    sc().hadoopConfiguration().set("fs.watched.impl", Watched.class.getName());
    Cli.train(
        scratch,
        PROBLEM,
        "--conf",
        "spark.hadoop.fs.watched.impl=" + Watched.class.getName(),
        "--checkpoint",
        "watched://" + folder(),
        "--max-rounds",
        1);
    assertThat(Watched.SAVED).containsExactly("round-0000000001.checkpoint");
  }

  @Test
  void otherDataOrSettingsAreRefusedByName() throws IOException {
    Cli.train(scratch, PROBLEM, "--checkpoint", folder());
    assertThat(Cli.refusal("train", PROBLEM, "--l1", 0.1, "--checkpoint", folder()))
        .contains("--l1 was 0.0, and is now 0.1");
    Path changed =
        Files.writeString(
            scratch.resolve("changed"),
            Files.readString(Path.of(PROBLEM.get(0))).replaceFirst(":1", ":2"));
    assertThat(Cli.refusal("train", changed, PROBLEM.subList(1, 6), "--checkpoint", folder()))
        .contains("the data was");
    assertThat(
            Cli.train(scratch, PROBLEM.subList(0, 4), "--partitions", 5, "--checkpoint", folder())
                .report()
                .has("resumedFromRound"))
        .isTrue();
  }

  @Test
  void aDamagedCheckpointFallsBackAndANewerOneIsRefused() throws IOException {
    Cli.train(scratch, PROBLEM, "--checkpoint", folder(), "--max-rounds", 1);
    Cli.train(scratch, PROBLEM, "--checkpoint", folder(), "--max-rounds", 2);
    Path newest = folder().resolve("round-0000000002.checkpoint");
    byte[] bytes = Files.readAllBytes(newest);
    bytes[bytes.length / 2] ^= 1;
    Files.write(newest, bytes);
    Cli.Trained fit = Cli.train(scratch, PROBLEM, "--checkpoint", folder());
    assertThat(fit.report().get("resumedFromRound").asInt()).isEqualTo(1);
    assertThat(fit.err()).contains("damaged");
    assertThat(folder().toFile().list()).hasSize(2);
    bytes[7] = 2;
    Files.write(folder().resolve("round-0000000099.checkpoint"), bytes);
    assertThat(Cli.refusal("train", PROBLEM, "--checkpoint", folder()))
        .contains("format version 2");
  }

  @Test
  void aFinishedPathIsNotFittedAgain() throws IOException {
    Cli.Trained first =
        Cli.train(scratch, PROBLEM, "--path", 3, "--folds", 2, "--checkpoint", folder());
    Cli.Trained again =
        Cli.train(scratch, PROBLEM, "--path", 3, "--folds", 2, "--checkpoint", folder());
    assertThat(again.report().get("resumedFromRound").asInt()).isEqualTo(first.rounds());
    assertThat(again.objective()).isCloseTo(first.objective(), withinPercentage(1e-4));
  }
}
