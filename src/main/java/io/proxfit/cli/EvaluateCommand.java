package io.proxfit.cli;

import static java.util.Objects.requireNonNullElse;

import io.proxfit.InvalidInputException;
import io.proxfit.data.files.Reading;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.model.Extras;
import io.proxfit.model.ModelCard;
import io.proxfit.model.Scoring;
import io.proxfit.report.FitTables;
import io.proxfit.report.GroupMetrics;
import io.proxfit.report.Metrics;
import io.proxfit.report.Pages;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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

  @Option(
      names = "--by",
      paramLabel = "NAME",
      description =
          "Also give the metrics, and actual against expected, for each value of this column.")
  private @Nullable String by;

  @Mixin private SparkOptions sparkOptions;

  @Override
  public void run() {
    try (ScoringInput input = new ScoringInput(spec, model, data, sparkOptions)) {
      ReportFile file = ReportFile.of(input.storage(), report, input.files());
      Reading reading = input.open();
      ModelCard card = input.stored().card();
      Scoring scoring = input.scoring(reading, true, Stream.ofNullable(by).toList(), Extras.NONE);
      if (scoring.keptNames().size() > 1) {
        throw new InvalidInputException(
            "--by names %d columns. Name one.", scoring.keptNames().size());
      }
      Metrics metrics = Metrics.of(scoring, card, data, file != null && file.isPage());
      String column = String.join("", scoring.keptNames());
      List<Map<String, @Nullable Object>> groups =
          by == null
              ? List.of()
              : GroupMetrics.of(scoring, card, card.encoding().markers().under(reading.options()));
      if (file != null) {
        Map<String, @Nullable Object> figures = metrics.figures();
        if (by != null) {
          figures.put("byColumn", column);
          figures.put("by", groups);
        }
        file.write(figures, () -> Pages.ofMetrics(data, metrics, column, groups));
      }
      metrics.values().forEach(this::print);
      if (by != null) {
        spec.commandLine().getOut().println("\n" + FitTables.ofGroups(column, groups));
      }
    }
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
