package io.proxfit.experiment;

import static io.proxfit.option.SolverOptions.MAX_PASSES;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.MAX_SECONDS;
import static io.proxfit.option.SolverOptions.TOLERANCE;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.option.Settings;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Problem;
import io.proxfit.report.Standings;
import io.proxfit.report.Workload;
import io.proxfit.training.Trainer;
import java.util.ArrayList;
import java.util.List;

/** Runs solvers one after another on the same cached rows. */
public final class Race {
  /** Enough rounds for the JVM to compile a solver's loops, so that none is timed cold. */
  private static final int WARM_UP = 10;

  private Race() {}

  /** The optimum comes from a run of the default solver, a hundred times as precise as the race. */
  public static Standings run(
      TrainingSet data, Problem problem, List<Settings> solvers, MessageSink voice) {
    for (Settings settings : solvers) {
      Settings brief = settings.with(MAX_PASSES, null).with(MAX_SECONDS, null);
      Trainer.fit(data, problem, brief.with(TOLERANCE, 0.0).with(MAX_ROUNDS, WARM_UP));
    }
    double tolerance = solvers.get(0).value(TOLERANCE);
    voice.say("Finding the optimum.");
    Settings precise = Settings.DEFAULT.with(TOLERANCE, tolerance / 100);
    Fit reference =
        Trainer.fit(data, problem, precise.with(MAX_SECONDS, solvers.get(0).get(MAX_SECONDS)));
    if (!reference.converged()) {
      voice.warn("The optimum is not proven, so distances are from the best objective seen.");
    }
    List<Standings.Entry> entries = new ArrayList<>();
    for (Settings settings : solvers) {
      voice.say("Running %s.", settings.solver().label());
      Workload.Recorded<Fit> run =
          Workload.record(data.blocks().context(), () -> Trainer.fit(data, problem, settings));
      entries.add(
          new Standings.Entry(
              run.value(), run.workload().split(run.value().seconds(), data.cores())));
    }
    return new Standings(
        Math.min(
            reference.objective(),
            entries.stream().mapToDouble(entry -> entry.fit().objective()).min().orElseThrow()),
        tolerance,
        entries);
  }
}
