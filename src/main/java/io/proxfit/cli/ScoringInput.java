package io.proxfit.cli;

import io.proxfit.data.Formats;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.model.ModelCard;
import io.proxfit.model.Scoring;
import io.proxfit.model.StoredModel;
import io.proxfit.option.Settings;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;

/** The model and the data of evaluate or predict. Their faults are refused before Spark starts. */
final class ScoringInput {
  private final String model;
  private final SparkOptions sparkOptions;
  private final MessageSink messages;
  private final Storage storage;
  private final Settings options;
  private final ModelCard card;
  private final Source source;

  ScoringInput(CommandSpec spec, String model, String data, SparkOptions spark) {
    this.model = model;
    sparkOptions = spark;
    messages = spec.commandLine().getErr()::println;
    storage = spark.storage();
    options = Flags.checked(spec);
    card = StoredModel.card(storage, model);
    source = Source.find(storage, data);
  }

  Storage storage() {
    return storage;
  }

  ModelCard card() {
    return card;
  }

  /** What no output may replace, as far as that is known yet. */
  List<InputFile> files() {
    return source.files();
  }

  /** Does some work on the data, with Spark running. */
  void read(Consumer<Reading> work) {
    try (SparkOptions.Session session =
        sparkOptions.start(messages, "Interrupted.", List.of(source))) {
      work.accept(Formats.suited(source.open(session.spark(), storage, options, messages)));
    }
  }

  /** The model on rows with their labels, in any order. */
  Scoring withLabels(Reading reading) {
    return scoring(reading, true, List.of());
  }

  /** The model on rows in their order, with some of their columns. */
  Scoring inOrder(Reading reading, List<String> keep) {
    return scoring(reading, false, keep);
  }

  private Scoring scoring(Reading reading, boolean labelled, List<String> keep) {
    Partitioning partitioning =
        new Partitioning(null, 1, reading.context().defaultParallelism(), !labelled);
    return new Scoring(
        reading, StoredModel.load(reading.spark(), storage, model), labelled, keep, partitioning);
  }
}
