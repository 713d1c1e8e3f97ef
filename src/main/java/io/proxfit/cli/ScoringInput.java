package io.proxfit.cli;

import io.proxfit.data.Formats;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.model.Extras;
import io.proxfit.model.Scoring;
import io.proxfit.model.StoredModel;
import io.proxfit.option.Settings;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/**
 * The model and the data of evaluate or predict. Spark starts only when it is needed, so their
 * faults are refused at once.
 */
final class ScoringInput implements AutoCloseable {
  private final MessageSink messages;
  private final Storage storage;
  private final Settings options;
  private final Source source;
  private final SparkOptions.OnDemand spark;
  private final String model;
  private @Nullable StoredModel stored;

  ScoringInput(CommandSpec spec, String model, String data, SparkOptions sparkOptions) {
    this.model = model;
    messages = spec.commandLine().getErr()::println;
    storage = sparkOptions.storage();
    options = Flags.checked(spec);
    source = Source.find(storage, data);
    spark = sparkOptions.onDemand(messages, List.of(source));
  }

  Storage storage() {
    return storage;
  }

  StoredModel stored() {
    if (stored == null) {
      stored = StoredModel.load(spark, storage, model);
    }
    return stored;
  }

  /** What no output may replace, as far as that is known yet. */
  List<InputFile> files() {
    return source.files();
  }

  Reading open() {
    stored();
    return Formats.suited(source.open(spark.get(), storage, options, messages));
  }

  /** The model on rows with their labels in any order, or else without them and in their own. */
  Scoring scoring(Reading reading, boolean labelled, List<String> keep, Extras extras) {
    return new Scoring(
        reading,
        stored(),
        labelled,
        keep,
        extras,
        new Partitioning(null, 1, reading.context().defaultParallelism(), !labelled));
  }

  @Override
  public void close() {
    spark.close();
  }
}
