package io.proxfit.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.export.OnnxModel;
import io.proxfit.export.SqlQuery;
import io.proxfit.model.StoredModel;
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

/** Writes a model for engines other than Spark ML. */
@Command(
    name = "export",
    description = "Write a model, with its encoding, as SQL or ONNX.",
    footer =
        "%nExample:%n  proxfit export model --output model.sql --dialect postgres --table"
            + " measurements")
final class ExportCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "MODEL", description = "A folder that train wrote.")
  private String model;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE",
      description = "A file whose name ends in .sql or .onnx.")
  private String output = "";

  @Option(
      names = "--dialect",
      paramLabel = "NAME",
      description = "For SQL: spark (default), duckdb or postgres.")
  private @Nullable String dialect;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "For SQL: the table of raw columns. Default: data.")
  private @Nullable String table;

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
    boolean onnx = output.matches("(?i).*\\.onnx");
    if (!onnx && !output.matches("(?i).*\\.sql")) {
      throw new InvalidInputException(
          "--output %s ends in neither .sql nor .onnx. Choose one of the two.", output);
    }
    if (onnx && (dialect != null || table != null || !keep.isEmpty())) {
      throw new InvalidInputException(
          "--dialect, --table and --keep are for SQL, and have no effect on ONNX. Leave them out.");
    }
    Storage storage = sparkOptions.storage();
    Destination destination = Destination.file(storage, "--output", output, List.of());
    StoredModel stored;
    try (SparkOptions.OnDemand spark =
        sparkOptions.onDemand(spec.commandLine().getErr()::println, List.of())) {
      stored = StoredModel.load(spark, storage, model);
    }
    destination.writeBytes(
        onnx
            ? OnnxModel.of(stored)
            : SqlQuery.of(
                    stored,
                    requireNonNullElse(dialect, "spark"),
                    requireNonNullElse(table, "data"),
                    keep)
                .getBytes(UTF_8));
    spec.commandLine().getOut().println("Wrote " + output + ".");
  }
}
