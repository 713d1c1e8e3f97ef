package io.proxfit.cli;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.model.Predictions;
import io.proxfit.storage.Destination;
import io.proxfit.storage.Storage;
import java.util.ArrayList;
import java.util.List;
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

  @Mixin private SparkOptions sparkOptions;

  @Override
  public void run() {
    ScoringInput input = new ScoringInput(spec, model, data, sparkOptions);
    Storage storage = input.storage();
    boolean parquet = output.matches("(?i).*\\.parquet/?");
    Destination destination =
        parquet
            ? Destination.folder(storage, "--output", output, input.files(), overwrite, "_SUCCESS")
            : Destination.file(storage, "--output", output, input.files());
    input.read(
        reading -> {
          destination.requireApart("--output", reading.inputs());
          Predictions predictions = new Predictions(input.inOrder(reading, keep), input.card());
          long rows =
              parquet
                  ? predictions.writeParquet(reading.spark(), destination)
                  : predictions.writeCsv(destination);
          (output.startsWith("/dev/") ? spec.commandLine().getErr() : spec.commandLine().getOut())
              .println("Wrote " + MessageSink.count(rows, "prediction") + " to " + output + ".");
        });
  }
}
