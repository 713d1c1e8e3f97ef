package io.proxfit.cli;

import static io.proxfit.option.DataOptions.BY;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.SOLVER;
import static io.proxfit.option.SolverOptions.WORKERS;

import io.proxfit.InvalidInputException;
import io.proxfit.data.Formats;
import io.proxfit.data.TrainingData;
import io.proxfit.data.files.Source;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.experiment.Race;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Problem;
import io.proxfit.report.Pages;
import io.proxfit.report.Standings;
import io.proxfit.storage.InputFile;
import io.proxfit.storage.Storage;
import io.proxfit.training.DispersionSearch;
import io.proxfit.workflow.StatedProblem;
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

  @Mixin private SparkOptions sparkOptions;

  @Override
  public void run() {
    MessageSink voice = spec.commandLine().getErr()::println;
    Storage storage = sparkOptions.storage();
    Settings given = Flags.given(spec);
    List<Settings> field = field(given);
    StatedProblem stated = new StatedProblem(given, storage);
    if (stated.hasLearntEffects() || given.has(BY)) {
      throw new InvalidInputException(
          "compare races solvers on one problem, but splines, random effects and {by} make many."
              + " Leave them out.");
    }
    boolean asynchronous = field.stream().anyMatch(each -> each.solver().isAsynchronous());
    Source source = Source.find(storage, data);
    List<InputFile> files = source.files();
    ReportFile file = ReportFile.of(storage, report, files);
    try (SparkOptions.Session session = sparkOptions.start(voice, "Interrupted.", List.of(source));
        TrainingData loaded =
            stated.load(
                Formats.suited(source.open(session.spark(), storage, stated.settings(), voice)),
                stated.spread(asynchronous, session.cores()))) {
      Problem problem = stated.on(loaded);
      if (DispersionSearch.isNeeded(problem)) {
        voice.line(
            "Estimating the dispersion, so that all solvers have one problem (--dispersion).");
        problem =
            DispersionSearch.fit(loaded.set(), problem, Settings.DEFAULT, null, round -> {})
                .problem();
      }
      Standings standings = Race.run(loaded.set(), problem, field, voice);
      if (file != null) {
        file.write(standings.figures(), () -> Pages.ofRace(data, standings));
      }
      spec.commandLine().getOut().println(standings.table() + "\n" + standings.verdict());
    }
  }

  /** Each solver's settings. An option applies to those that have a use for it, and one has to. */
  private List<Settings> field(Settings given) {
    List<Settings> field =
        solvers.stream().map(name -> given.withGiven(SOLVER, name)).distinct().toList();
    if (field.isEmpty()) {
      throw new InvalidInputException(
          "{solvers} names no solver. Give a list such as emso-newton,mllib.");
    }
    List<Settings> own = new ArrayList<>();
    for (Settings settings : field) {
      for (io.proxfit.option.Option<?> idle : settings.idleUnder(SOLVER)) {
        if (field.stream().anyMatch(other -> !other.idleUnder(SOLVER).contains(idle))) {
          settings = settings.withGiven(idle, null);
        }
      }
      if (field.size() > 1 && settings.solver() == SolverKind.MLLIB) {
        settings = settings.with(BATCH_SIZE, null);
      } else if (field.size() > 1 && settings.solver() == SolverKind.PSGD) {
        settings = settings.with(WORKERS, null);
      }
      own.add(settings.checked(option -> option.hasFlag()));
    }
    return own;
  }
}
