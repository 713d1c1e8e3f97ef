package io.proxfit.cli;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.report.FitTables;
import io.proxfit.report.Metrics;
import io.proxfit.report.Pages;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Measures a model on labelled data. */
@Command(
    name = "evaluate",
    description = "Print the usual metrics for the model's loss.",
    footer =
        "%nExample:%n  proxfit evaluate model data-samples/measurements.csv --report metrics.json")
final class EvaluateCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A folder that train wrote.")
  private String model;

  @Parameters(
      index = "1",
      paramLabel = "DATA",
      description = "Files or a table, as for train, with labels.")
  private String data;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write the metrics: a page if FILE ends in .html, and otherwise JSON.")
  private @Nullable String report;

  @Mixin private SparkOptions sparkOptions;

  @Override
  public void run() {
    ScoringInput input = new ScoringInput(spec, model, data, sparkOptions);
    ReportFile file = ReportFile.of(input.storage(), report, input.files());
    input.read(
        reading -> {
          boolean page = file != null && file.isPage();
          Metrics metrics = Metrics.of(input.withLabels(reading), input.card(), data, page);
          if (file != null) {
            file.write(metrics.figures(), () -> Pages.ofMetrics(data, metrics));
          }
          metrics.values().forEach(this::print);
        });
  }

  private void print(String name, @Nullable Object value) {
    MessageSink out = spec.commandLine().getOut()::println;
    out.say(
        "%-14s %s",
        name,
        value instanceof Double number
            ? FitTables.figure(number)
            : requireNonNullElse(value, "undefined on this data"));
  }
}
