package io.proxfit.data.encoding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxfit.cli.Cli;
import io.proxfit.data.schema.Markers;
import io.proxfit.model.ModelCard;
import io.proxfit.model.StoredModel;
import io.proxfit.storage.Destination;
import io.proxfit.storage.Storage;
import io.proxfit.testing.CommandTest;
import io.proxfit.testing.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * One record is all that a new kind of term takes, to be stored and to be carried out by every
 * target.
 */
class NewTermTest extends CommandTest {
  @TempDir Path scratch;

  @Test
  void predictAndThePipelineFollowIt() throws IOException {
    Path data = Tables.text(scratch, "x,label\n1,3\n2,5\n");
    Storage storage = new Storage(new Configuration(), "");
    StoredModel line =
        StoredModel.load(
            this::spark, storage, Cli.model(scratch, data, "--loss", "squared").toString());
    Encoding logs =
        new Encoding(
            null,
            1,
            List.of(new LogTerm("x")),
            List.of("x", "label"),
            List.of("label"),
            null,
            null,
            null,
            false,
            false,
            Markers.USUAL,
            Map.of());
    String model = scratch + "/logs";
    new StoredModel(
            ModelCard.of(line.card().rowLoss(), line.card().labels(), Map.of(), Map.of(), logs),
            line.model(),
            line.learnt())
        .save(
            Destination.folder(storage, "--output", model, List.of(), false, ModelCard.FILE), null);

    double[] expected = {1, 1 + 2 * Math.log(2)};
    assertThat(Cli.predictions(scratch, model, data)).containsExactly(expected, within(1e-9));
    assertThat(stockPredictions(model, data)).containsExactly(expected, within(1e-9));
  }
}
