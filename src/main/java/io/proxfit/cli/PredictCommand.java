package io.proxfit.cli;

import io.proxfit.Message;
import io.proxfit.data.files.Reading;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.model.Extras;
import io.proxfit.model.Predictions;
import io.proxfit.option.Range;
import io.proxfit.storage.Destination;
import io.proxfit.storage.Storage;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes a model's predictions. */
@Command(
    name = "predict",
    description = "Write one prediction for each row, in input order.",
    footer =
        "%nExample:%n  proxfit predict model data-samples/measurements.csv --keep x1 --output"
            + " predictions.csv")
final class PredictCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A folder that train wrote.")
  private String model;

  @Parameters(
      index = "1",
      paramLabel = "DATA",
      description = "Files or a table, as for train; it needs no label.")
  private String data;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE",
      description = "A CSV file; or, for large data, a folder whose name ends in .parquet.")
  private String output = "";

  @Option(names = "--overwrite", description = "Replace the Parquet folder that is there.")
  private boolean overwrite;

  @Option(
      names = "--keep",
      paramLabel = "NAME",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      description = "Columns to copy into the predictions.")
  private List<String> keep = new ArrayList<>();

  @Option(names = "--explain", description = "Add each term's part of the margin.")
  private boolean explain;

  @Option(
      names = "--interval",
      paramLabel = "LEVEL",
      description = "Add the bounds of the mean's confidence interval, such as 0.95.")
  private @Nullable Double interval;

  @Mixin private SparkOptions sparkOptions;

  @Override
  public void run() {
    new Range("between 0 and 1, such as 0.95", level -> level > 0 && level < 1)
        .require(Message.option("interval"), interval);
    try (ScoringInput input = new ScoringInput(spec, model, data, sparkOptions)) {
      predict(input, new Extras(explain, interval));
    }
  }

  private void predict(ScoringInput input, Extras extras) {
    Storage storage = input.storage();
    boolean parquet = output.matches("(?i).*\\.parquet/?");
    Destination destination =
        parquet
            ? Destination.folder(storage, "--output", output, input.files(), overwrite, "_SUCCESS")
            : Destination.file(storage, "--output", output, input.files());
    extras.requireSuited(input.stored(), model);
    Reading reading = input.open();
    destination.requireApart("--output", reading.inputs());
    Predictions predictions =
        new Predictions(input.scoring(reading, false, keep, extras), input.stored(), extras);
    long rows =
        parquet
            ? predictions.writeParquet(reading.spark(), destination)
            : predictions.writeCsv(destination);
    (output.startsWith("/dev/") ? spec.commandLine().getErr() : spec.commandLine().getOut())
        .println("Wrote " + MessageSink.count(rows, "prediction") + " to " + output + ".");
  }
}
