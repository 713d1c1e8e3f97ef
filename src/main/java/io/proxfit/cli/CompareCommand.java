package io.proxfit.cli;

import io.proxfit.data.Formats;
import io.proxfit.data.TrainingData;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.data.schema.ReadOptions;
import io.proxfit.data.schema.Roles;
import io.proxfit.experiment.Race;
import io.proxfit.problem.Budget;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Settings;
import io.proxfit.problem.SolverKind;
import io.proxfit.problem.Tuning;
import io.proxfit.report.Pages;
import io.proxfit.report.Standings;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import io.proxfit.training.DispersionSearch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Races solvers on one problem. */
@Command(
    name = "compare",
    description =
        "Race solvers, MLlib's among them, and print the time and rounds to each accuracy.",
    footer =
        "%nExample:%n  proxfit compare data-samples/clicks.svm --l2 1e-4 --no-standardize --report"
            + " race.html")
final class CompareCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DATA",
      description =
          "A file, folder or glob of LIBSVM, CSV, JSON Lines, Parquet or ORC; a Delta table; or"
              + " table:NAME.")
  private String data;

  @Option(
      names = "--solvers",
      paramLabel = "NAME",
      split = "\\s*,\\s*",
      splitSynopsisLabel = ",",
      defaultValue = "emso-newton,mllib",
      description = "Default: emso-newton,mllib.")
  private List<String> solvers = new ArrayList<>();

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write the race: a page if FILE ends in .html, and otherwise JSON.")
  private @Nullable String report;

  @Mixin private ProblemOptions problemOptions;
  @Mixin private SolverOptions solverOptions;
  @Mixin private ReadingOptions readingOptions;
  @Mixin private SparkOptions sparkOptions;

  @Override
  public void run() {
    MessageSink voice = spec.commandLine().getErr()::println;
    Storage storage = sparkOptions.storage();
    StatedProblem stated = problemOptions.problem(storage);
    Roles roles = problemOptions.roles(List.of(), !stated.plain().penalties().isAbsent());
    ReadOptions options = readingOptions.options();
    List<Settings> field =
        solverOptions.settings(solvers.stream().map(SolverKind::named).distinct().toList());
    Source source = Source.find(storage, data);
    List<InputFile> files = source.files();
    ReportFile file = ReportFile.of(storage, report, files);
    try (SparkOptions.Session session = sparkOptions.start(voice, "Interrupted.", List.of(source));
        TrainingData loaded =
            TrainingData.load(
                Formats.suited(source.open(session.spark(), storage, options, voice)),
                roles,
                stated.plain().loss(),
                solverOptions.spread(field, session.cores()))) {
      Problem problem = stated.on(loaded);
      if (DispersionSearch.isNeeded(problem)) {
        voice.line(
            "Estimating the dispersion, so that all solvers have one problem (--dispersion).");
        problem =
            DispersionSearch.fit(
                    loaded.set(),
                    problem,
                    Settings.of(SolverKind.EMSO_NEWTON, Budget.DEFAULT, Tuning.DEFAULT),
                    null,
                    round -> {})
                .problem();
      }
      Standings standings = Race.run(loaded.set(), problem, field, voice);
      if (file != null) {
        file.write(standings.figures(), () -> Pages.ofRace(data, standings));
      }
      spec.commandLine().getOut().println(standings.table() + "\n" + standings.verdict());
    }
  }
}
