package io.proxfit.cli;

import static io.proxfit.data.schema.MessageSink.format;
import static io.proxfit.option.DataOptions.FORMULA;
import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;
import static io.proxfit.option.ModelOptions.VALIDATION;
import static io.proxfit.option.SolverOptions.CHECKPOINT;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.inference.Inference;
import io.proxfit.model.Coefficients;
import io.proxfit.model.ModelCard;
import io.proxfit.model.StoredModel;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.reml.Strengths;
import io.proxfit.report.FitFindings;
import io.proxfit.report.FitReport;
import io.proxfit.report.FitTables;
import io.proxfit.report.GroupReport;
import io.proxfit.report.ResultTable;
import io.proxfit.selection.Analysis;
import io.proxfit.storage.Destination;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import io.proxfit.workflow.Trained;
import io.proxfit.workflow.TrainingRun;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Fits a model. */
@Command(
    name = "train",
    description = "Fit a model.",
    footer =
        "%nExample:%n  proxfit train data-samples/measurements.csv --l1 0.01 --output model"
            + " --report report.json")
final class TrainCommand implements Runnable {

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DATA",
      description =
          "A file, folder or glob of LIBSVM, CSV, JSON Lines, Parquet or ORC; a Delta table; or"
              + " table:NAME.")
  private String data;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Save the model in this new folder.")
  private @Nullable String output;

  @Option(names = "--overwrite", description = "Replace the model that is there.")
  private boolean overwrite;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write the report: a page if FILE ends in .html, and otherwise JSON.")
  private @Nullable String report;

  @Option(
      names = "--coefficients",
      paramLabel = "FILE",
      description = "Write the nonzero coefficients as CSV.")
  private @Nullable String coefficients;

  @Mixin private SparkOptions sparkOptions;

  /** The outputs that were asked for. */
  private record Outputs(
      @Nullable Destination model,
      @Nullable Destination coefficients,
      @Nullable ReportFile report) {}

  @Override
  public void run() {
    MessageSink voice = spec.commandLine().getErr()::println;
    Storage storage = sparkOptions.storage();
    Settings settings = Flags.given(spec);
    TrainingRun run = new TrainingRun(settings, storage);
    String checkpoint = settings.get(CHECKPOINT);
    Source source = Source.find(storage, data);
    String separate = settings.get(VALIDATION);
    Source validation = separate == null ? null : Source.find(storage, separate);
    List<Source> sources = validation == null ? List.of(source) : List.of(source, validation);
    Outputs outputs =
        outputs(
            storage, checkpoint, sources.stream().flatMap(each -> each.files().stream()).toList());
    String farewell =
        checkpoint == null
            ? "Interrupted."
            : "Interrupted. The checkpoint is kept: run the same command again to resume.";
    try (SparkOptions.Session session = sparkOptions.start(voice, farewell, sources)) {
      // Spark's options may hold secrets, and say nothing about the model.
      Map<String, @Nullable Object> notes = new LinkedHashMap<>(Map.of("data", data));
      Stream.of("--output", "--overwrite", "--report", "--coefficients")
          .forEach(flag -> notes.put(flag.substring(2), spec.findOption(flag).getValue()));
      boolean terms =
          (outputs.report != null && outputs.report.isPage())
              || settings.has(STANDARD_ERRORS)
              || (outputs.report != null && settings.has(FORMULA));
      Trained trained =
          run.on(
              session.spark(),
              source,
              validation,
              new TrainingRun.Wishes(
                  output == null ? null : notes, terms, report != null, Message::toString),
              voice);
      save(outputs, trained);
      tell(voice, trained);
    }
  }

  private Outputs outputs(Storage storage, @Nullable String checkpoint, List<InputFile> files) {
    List<Path> places =
        Stream.of(output, coefficients, report, checkpoint)
            .filter(Objects::nonNull)
            .map(storage::path)
            .toList();
    if (new HashSet<>(places).size() < places.size()
        || (output != null
            && checkpoint != null
            && storage.path(checkpoint).toString().startsWith(storage.path(output) + "/"))) {
      throw new InvalidInputException(
          "Two of --output, --coefficients, --report and --checkpoint name the same place. Give"
              + " each its own.");
    }
    if (output != null) {
      StoredModel.requireLoadable(storage, output);
    }
    return new Outputs(
        output == null
            ? null
            : Destination.folder(storage, "--output", output, files, overwrite, ModelCard.FILE),
        coefficients == null
            ? null
            : Destination.file(storage, "--coefficients", coefficients, files),
        ReportFile.of(storage, report, files));
  }

  private static void save(Outputs outputs, Trained trained) {
    Analysis found = trained.found();
    Inference inference = found.inference();
    FitFindings findings = trained.findings();
    if (outputs.model != null) {
      requireNonNull(trained.stored())
          .save(
              outputs.model,
              findings == null || trained.encoding().indexBase() != null ? null : findings.text());
    }
    Map<String, ResultTable> tables =
        new TreeMap<>(findings == null ? Map.of() : findings.tables());
    ResultTable grouped =
        tables.containsKey(GroupReport.GROUPS) ? tables.remove("coefficients") : null;
    if (outputs.coefficients != null && grouped != null) {
      grouped.write(outputs.coefficients);
    } else if (outputs.coefficients != null && inference != null) {
      Coefficients.write(
          outputs.coefficients, inference.table(), trained.encoding().featureNames());
    } else if (outputs.coefficients != null) {
      Coefficients.write(
          outputs.coefficients, trained.shown(), trained.encoding(), trained.labels());
    }
    if (outputs.report != null) {
      Map<String, @Nullable Object> figures = new LinkedHashMap<>(trained.summary());
      tables.forEach((key, table) -> figures.put(key, table.objects()));
      if (found.path() != null) {
        figures.put("path", FitReport.points(found.path()));
      }
      figures.put("history", found.fit().history());
      outputs.report.write(figures, () -> requireNonNull(requireNonNull(findings).page()));
    }
  }

  private void tell(MessageSink voice, Trained trained) {
    Analysis found = trained.found();
    Map<String, @Nullable Object> summary = trained.summary();
    Fit fit = found.fit();
    MessageSink out = spec.commandLine().getOut()::println;
    if (fit.details().get("damagedCheckpoints") instanceof List<?> damaged) {
      voice.warn(
          "Passed over the damaged checkpoint files %s, and began at round %s.",
          damaged, fit.details().getOrDefault("resumedFromRound", 0));
    }
    trained.warnings().forEach(voice::warning);
    if (found.path() != null) {
      out.line(FitTables.ofPath(found.path()));
    }
    if (summary.get("byColumn") instanceof String column) {
      out.line(
          FitTables.ofVerdicts(
              column,
              requireNonNull(requireNonNull(trained.findings()).tables().get(GroupReport.GROUPS))));
    }
    Strengths strengths = found.strengths();
    if (strengths != null) {
      out.line(FitTables.ofStrengths(strengths));
    }
    if (found.inference() != null) {
      out.line(
          FitTables.ofInference(
              found.inference(),
              trained.encoding().featureNames(),
              feature -> strengths != null && strengths.holds(feature)));
      if (trained.encoding().terms().stream()
          .anyMatch(term -> term.size() > 2 && term.component(0) == null)) {
        out.line(
            "\n"
                + FitTables.ofTests(
                    requireNonNull(requireNonNull(trained.findings()).tables().get("terms")))
                + "\n");
      }
    } else if (summary.get("dispersion") instanceof Double dispersion) {
      out.say("The dispersion is %.6g.", dispersion);
    }
    BiFunction<String, String, String> count =
        (key, noun) ->
            MessageSink.count(((Number) requireNonNull(summary.get(key))).longValue(), noun);
    out.say(
        "%s and %s in %s, loaded in %.2f s and fitted in %.2f s.",
        count.apply("rows", "row"),
        count.apply("features", "feature"),
        count.apply("partitions", "partition"),
        requireNonNull(summary.get("loadSeconds")),
        requireNonNull(summary.get("fitSeconds")));
    out.line(
        summary.get("groupCount") instanceof Integer groups
            ? format(
                "%s of %s converged.",
                summary.get("convergedGroups"), MessageSink.count(groups, "group"))
            : FitReport.verdict(fit));
    List<String> classes = trained.labels().classes();
    out.say(
        "%s%s.",
        count.apply("nonzeros", "nonzero coefficient"),
        classes.size() == 2 && fit.model().outputs() == 1
            ? "; the positive label is " + classes.get(1)
            : "");
    out.line(
        output == null
            ? "No model was saved; --output DIR saves one."
            : "Saved the model in " + output + ".");
  }
}
