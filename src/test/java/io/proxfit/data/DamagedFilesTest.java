package io.proxfit.data;

import static io.proxfit.option.ModelOptions.LOWER;
import static io.proxfit.testing.RandomText.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.proxfit.InvalidInputException;
import io.proxfit.cli.Cli;
import io.proxfit.data.files.FeatureList;
import io.proxfit.storage.Storage;
import io.proxfit.testing.CommandTest;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded edits of small files. None may end in anything but a result or a message. */
class DamagedFilesTest extends CommandTest {
  private static final String CSV = "label,x,job\n1,2.5,\"a b\"\n0,3,c\n1,,c\n";
  private static final String LIBSVM = "1 1:0.5 3:2 # c\n0 qid:1 2:1e1\n1\n";

  @TempDir Path scratch;

  private Path damaged(String sample, int seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder text = new StringBuilder(sample);
    for (int edit = random.nextInt(1, 4); edit > 0; edit--) {
      int at = random.nextInt(text.length() + 1);
      text.replace(at, at + random.nextInt(3), noise(random, "\0\n\r\t \",;:#-.e09\u00ff`%{", 3));
    }
    return Files.writeString(scratch.resolve("fuzz"), text, StandardCharsets.ISO_8859_1);
  }

  private void train(String sample, int from, int to) throws IOException {
    for (int seed = from; seed < to; seed++) {
      Cli run = Cli.run("train", damaged(sample, seed), "--l2", 1, "--max-rounds", 1);
      assertThat(run.status()).as("seed %d: %s", seed, run.err()).isIn(0, 2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {CSV, LIBSVM})
  void damagedDataEndsInAFitOrOneMessage(String sample) throws IOException {
    train(sample, 0, 40);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {CSV, LIBSVM})
  void soDoesItUnderFurtherEdits(String sample) throws IOException {
    train(sample, 40, 120);
  }

  @Test
  void aDamagedListOfGroupsOrBoundsIsReadOrRefused() throws IOException {
    Storage storage = new Storage(new Configuration(), "");
    for (int seed = 0; seed < 200; seed++) {
      String file = damaged(seed % 2 == 0 ? "a\n1\n" : "a=1\nb=2\n", seed).toString();
      FeatureList list = new FeatureList(storage, LOWER.mention(), file);
      assertThat(Stream.of(catchThrowable(list::groups), catchThrowable(list::numberOrNumbers)))
          .as("seed %d", seed)
          .allMatch(failure -> failure == null || failure instanceof InvalidInputException);
    }
  }
}
