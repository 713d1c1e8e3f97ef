package io.proxfit.cli;

import static io.proxfit.option.ModelOptions.PATH;
import static io.proxfit.option.ModelOptions.STANDARD_ERRORS;
import static io.proxfit.option.ModelOptions.VALIDATION;
import static io.proxfit.option.SolverOptions.CHECKPOINT;
import static io.proxfit.option.SolverOptions.WARM_START;
import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Summary;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.Formats;
import io.proxfit.data.TrainingData;
import io.proxfit.data.encoding.FeatureIndex;
import io.proxfit.data.files.Partitioning;
import io.proxfit.data.files.Reading;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.inference.Inference;
import io.proxfit.inference.Naming;
import io.proxfit.inference.StandardErrors;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.model.Coefficients;
import io.proxfit.model.EarlierFeatures;
import io.proxfit.model.ModelCard;
import io.proxfit.model.StoredModel;
import io.proxfit.model.WarmStart;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Problem;
import io.proxfit.report.FitPage;
import io.proxfit.report.FitReport;
import io.proxfit.report.FitTables;
import io.proxfit.report.Workload;
import io.proxfit.selection.Analysis;
import io.proxfit.selection.HeldOutRows;
import io.proxfit.selection.PathSearch;
import io.proxfit.selection.PenaltyPath;
import io.proxfit.storage.Destination;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import io.proxfit.training.DispersionSearch;
import io.proxfit.training.ExtremeCells;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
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
  /** They may hold secrets, and say nothing about the model. */
  private static final Set<String> UNRECORDED =
      Set.of(
          "--help",
          "--version",
          "--conf",
          "--master",
          "--deploy-mode",
          "--properties-file",
          "--driver-memory",
          "--jars",
          "--packages",
          "--verbose");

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
    Settings settings = settings(storage);
    StatedProblem stated = new StatedProblem(settings, storage);
    StandardErrors errors = StandardErrors.of(settings);
    if (errors != null) {
      StandardErrors.requireSuited(stated.plain);
    }
    if (settings.has(PATH)) {
      PathSearch.requireSuited(stated.plain, settings);
    }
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
      WarmStart warm =
          settings.has(WARM_START)
              ? WarmStart.load(session.spark(), storage, settings.value(WARM_START))
              : null;
      long start = System.nanoTime();
      RowLoss loss = stated.plain.loss();
      Partitioning spread = stated.spread(settings.solver().isAsynchronous(), session.cores());
      Reading reading = source.open(session.spark(), storage, settings, voice);
      try (TrainingData loaded =
              stated.load(validation == null ? Formats.suited(reading) : reading, spread);
          TrainingSet heldOut =
              validation == null
                  ? null
                  : loaded.alike(
                      validation.open(session.spark(), storage, settings, voice), loss, spread)) {
        TrainingSet rows = loaded.set();
        FeatureIndex index = new FeatureIndex(loaded.encoding());
        ExtremeCells.warnings(rows, index::name).forEach(warning -> voice.warn("%s", warning));
        if (checkpoint != null) {
          EarlierFeatures.migrate(
              storage, checkpoint, loaded, errors != null, stated.plain.intercept());
        }
        long ready = System.nanoTime();
        Workload.Recorded<Analysis> run =
            Workload.record(
                session.spark().sparkContext(),
                () -> fit(stated.on(loaded), settings, loaded, heldOut, warm, voice));
        double seconds =
            settings.has(PATH) ? (System.nanoTime() - ready) / 1e9 : run.value().fit().seconds();
        Analysis found =
            errors == null
                ? run.value()
                : run.value()
                    .withErrors(
                        rows, errors, new Naming(index::name, index.baselines(), index.ranks()));
        Map<String, @Nullable Object> summary =
            FitReport.summary(rows, loss.name(), found.fit(), (ready - start) / 1e9, seconds);
        // A plain least-squares fit should not pay for passes whose figure nobody sees.
        summary.putAll(
            FitReport.findings(rows, found, report != null || loss.labels() != LabelKind.REAL));
        save(outputs, loaded, found, run.workload().split(seconds, rows.cores()), summary);
        tell(voice, loaded, found, summary);
      }
    }
  }

  private Settings settings(Storage storage) {
    Settings given = Flags.checked(spec);
    return given.has(CHECKPOINT)
        ? given.with(CHECKPOINT, storage.path(given.value(CHECKPOINT)).toString())
        : given;
  }

  private static Analysis fit(
      Problem problem,
      Settings settings,
      TrainingData loaded,
      @Nullable TrainingSet heldOut,
      @Nullable WarmStart warm,
      MessageSink voice) {
    if (settings.has(STANDARD_ERRORS)) {
      StandardErrors.requirePossible(loaded.set(), problem);
    }
    if (!settings.has(PATH)) {
      return Analysis.of(
          DispersionSearch.fit(
              loaded.set(),
              problem,
              settings,
              warm == null ? null : warm.on(loaded.encoding(), loaded.labels()),
              new Progress(voice)));
    }
    HeldOutRows validation =
        heldOut == null
            ? null
            : new HeldOutRows(
                heldOut,
                loaded.labels().shares() ? new double[0] : loaded.labels().values(),
                null,
                loaded::served);
    return Analysis.of(
        new PathSearch(loaded.set(), settings, validation, loaded.labels().classes(), voice::line)
            .fit(problem));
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

  private void save(
      Outputs outputs,
      TrainingData loaded,
      Analysis found,
      Workload.Split split,
      Map<String, @Nullable Object> summary) {
    Fit fit = found.fit();
    PenaltyPath fits = found.path();
    Inference inference = found.inference();
    if (outputs.model != null) {
      Map<String, @Nullable Object> settings = new LinkedHashMap<>(Map.of("data", data));
      spec.options().stream()
          .filter(option -> !UNRECORDED.contains(option.longestName()))
          .forEach(
              option -> settings.put(option.longestName().substring(2), Flags.recorded(option)));
      ModelCard card =
          ModelCard.of(
              found.problem().loss(),
              loaded.labels(),
              settings,
              summary,
              loaded.encoding().served());
      new StoredModel(card, loaded.served(fit)).save(outputs.model);
    }
    if (outputs.coefficients != null && inference != null) {
      Coefficients.write(outputs.coefficients, inference.table(), loaded.encoding().featureNames());
    } else if (outputs.coefficients != null) {
      Coefficients.write(outputs.coefficients, fit.model(), loaded.encoding(), loaded.labels());
    }
    if (outputs.report != null) {
      Map<String, @Nullable Object> figures = new LinkedHashMap<>(summary);
      if (fits != null) {
        figures.put("path", FitReport.points(fits));
      }
      if (inference != null) {
        figures.put(
            "coefficients", FitReport.estimates(inference, loaded.encoding().featureNames()));
      }
      figures.put("history", fit.history());
      outputs.report.write(figures, () -> new FitPage(loaded, found).text(data, split, summary));
    }
  }

  private void tell(
      MessageSink voice,
      TrainingData loaded,
      Analysis found,
      Map<String, @Nullable Object> summary) {
    Fit fit = found.fit();
    MessageSink out = spec.commandLine().getOut()::println;
    if (fit.details().get("damagedCheckpoints") instanceof List<?> damaged) {
      voice.warn(
          "Passed over the damaged checkpoint files %s, and began at round %s.",
          damaged, fit.details().getOrDefault("resumedFromRound", 0));
    }
    if (!fit.converged()) {
      voice.warn("%s", fit.warning(loaded.encoding().featureNames()));
    }
    found.warnings().forEach(warning -> voice.warn("%s", warning));
    if (found.path() != null) {
      out.line(FitTables.ofPath(found.path()));
    }
    if (found.inference() != null) {
      out.line(FitTables.ofInference(found.inference(), loaded.encoding().featureNames()));
    } else if (summary.get("dispersion") instanceof Double dispersion) {
      out.say("The dispersion is %.6g.", dispersion);
    }
    Summary rows = loaded.set().summary();
    out.say(
        "%s and %s in %s, loaded in %.2f s and fitted in %.2f s.",
        MessageSink.count(rows.rows(), "row"),
        MessageSink.count(rows.width(), "feature"),
        MessageSink.count(loaded.set().partitions(), "partition"),
        requireNonNull(summary.get("loadSeconds")),
        requireNonNull(summary.get("fitSeconds")));
    out.line(FitReport.verdict(fit));
    List<String> classes = loaded.labels().classes();
    out.say(
        "%s%s.",
        MessageSink.count(fit.model().nonzeros(), "nonzero coefficient"),
        classes.size() == 2 && fit.model().outputs() == 1
            ? "; the positive label is " + classes.get(1)
            : "");
    out.line(
        output == null
            ? "No model was saved; --output DIR saves one."
            : "Saved the model in " + output + ".");
  }
}
