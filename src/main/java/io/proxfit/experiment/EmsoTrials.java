package io.proxfit.experiment;

import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.SEED;

import io.proxfit.cluster.TrainingSet;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.loss.LogisticLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.LossKind;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.DivergenceException;
import io.proxfit.problem.Fit;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.problem.Round;
import io.proxfit.report.Workload;
import io.proxfit.solver.emso.BareRounds;
import io.proxfit.synthetic.Clicks;
import io.proxfit.synthetic.Synthetic;
import io.proxfit.training.Trainer;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The EMSO paper's problem on some partitions: logistic regression without an intercept, and runs
 * on it.
 */
final class EmsoTrials implements AutoCloseable {
  /** A point of the grid is first tried on this part of the budget. */
  private static final int TRIAL = 15;

  final TrainingSet data;
  final Problem problem;
  private final ExperimentContext setting;
  private final Map<List<Object>, Run> tuned = new HashMap<>();

  /** Where each solver's latest search ended, and its next begins. */
  private final Map<SolverKind, GridPoint> latest = new EnumMap<>(SolverKind.class);

  /** Some work's time as it was, and as it would be with a core for each partition. */
  record Timing(Workload.Split real, Workload.Split virtual, boolean simulated) {
    Workload.Split time() {
      return simulated ? virtual : real;
    }
  }

  /** A fit, with its time. */
  record Run(Fit fit, Settings settings, Timing timing) {
    Workload.Split time() {
      return timing.time();
    }

    double seconds(Round round) {
      return round.seconds() * time().total() / timing.real.total();
    }
  }

  EmsoTrials(ExperimentContext setting, int partitions) {
    this.setting = setting;
    Synthetic clicks = new Clicks(setting.scaled(4000, 100), 20, LossKind.LOGISTIC, setting.seed());
    data =
        setting.data(
            LossKind.LOGISTIC,
            partitions,
            () -> clicks.blocks(setting.context(), setting.scaled(300_000, 2000), partitions));
    // The paper has no penalty. This is the one that LIBLINEAR has by default.
    problem =
        Problem.of(
            new LogisticLoss(), Penalties.elasticNet(1.0 / data.summary().rows(), 0), false, false);
  }

  private Settings limited(Settings settings, long rounds) {
    return settings.with(MAX_ROUNDS, (int) Math.max(1, rounds)).with(SEED, setting.seed());
  }

  private Run run(Settings settings, long rounds) {
    Workload.Recorded<Fit> run =
        Workload.record(
            setting.context().sc(), () -> Trainer.fit(data, problem, limited(settings, rounds)));
    return new Run(run.value(), settings, timing(run.workload(), run.value().seconds()));
  }

  /** MLlib's L-BFGS, after a run that warms it. */
  Run lbfgs(int iterations) {
    run(Settings.of(SolverKind.MLLIB, 0, null), 2);
    return run(Settings.of(SolverKind.MLLIB, 0, null), iterations);
  }

  private Timing timing(Workload workload, double seconds) {
    Workload.Split real = workload.split(seconds, data.cores());
    // Spark's costs fall as the JVM warms, so they are measured beside each run.
    VirtualClock clock = VirtualClock.measure(setting.context());
    return new Timing(real, clock.replay(workload, real), data.cores() < data.partitions());
  }

  /**
   * Some rounds, after half as many others. Their cost does not depend on a method's steps, so
   * those are cautious and not tuned.
   *
   * @param slices see {@link BareRounds}
   */
  Timing rounds(EmsoMethod method, long batch, int rounds, int slices) {
    announce(method, batch);
    Settings settings =
        method.published()
            ? new GridPoint(method.solver(), 0, 3).moved(3, 0).settings(batch, data.partitions())
            : method.settings(batch);
    try (Design design = Trainer.design(data, problem, Settings.DEFAULT, null);
        BareRounds bare =
            new BareRounds(
                Objective.of(design, problem.penalties()),
                limited(settings, 2L * rounds),
                slices)) {
      bare.run(rounds / 2);
      Workload.Recorded<Double> run =
          Workload.record(setting.context().sc(), () -> bare.run(rounds));
      return timing(run.workload(), run.value());
    }
  }

  double optimum() {
    return Trainer.fit(data, problem, Settings.DEFAULT).objective();
  }

  /** A method's best run of this many rounds. Proxfit's defaults are not tuned. */
  Run best(EmsoMethod method, long batch, long rounds) {
    return tuned.computeIfAbsent(
        List.of(method, batch, rounds),
        key -> {
          announce(method, batch);
          return method.published()
              ? tune(method.solver(), batch, rounds)
              : run(method.settings(batch), rounds);
        });
  }

  private void announce(EmsoMethod method, long batch) {
    setting
        .voice()
        .say(
            "Running %s on %s, with batches of %d.",
            method.label(), MessageSink.count(data.partitions(), "partition"), batch);
  }

  /** A longer run can want another γ or α than the trials, so its neighbours are finalists too. */
  private Run tune(SolverKind solver, long batch, long rounds) {
    GridPoint found;
    try (Design design = Trainer.design(data, problem, Settings.DEFAULT, null)) {
      found =
          latest
              .getOrDefault(solver, new GridPoint(solver, 0, 1))
              .descend(
                  point ->
                      trial(
                          design,
                          limited(point.settings(batch, data.partitions()), rounds / TRIAL)));
    }
    latest.put(solver, found);
    Function<GridPoint, Run> whole = point -> stableRun(point, batch, rounds);
    Run best = whole.apply(found);
    // Rare features gain from boldness only when their rows come again, which no trial lasts for.
    GridPoint at = found;
    while (solver == SolverKind.EMSO_CD && !at.moved(0, -1).equals(at)) {
      Run bolder = whole.apply(at.moved(0, -1));
      if (bolder.fit.objective() >= best.fit.objective()) {
        break;
      }
      best = bolder;
      at = at.moved(0, -1);
    }
    if (at.equals(found) && !found.moved(0, 1).equals(found)) {
      Run next = whole.apply(found.moved(0, 1));
      best = next.fit.objective() < best.fit.objective() ? next : best;
    }
    return best;
  }

  private Run stableRun(GridPoint point, long batch, long rounds) {
    try {
      return run(point.settings(batch, data.partitions()), rounds);
    } catch (DivergenceException e) {
      return run(point.moved(1, 0).settings(batch, data.partitions()), rounds);
    }
  }

  private double trial(Design design, Settings settings) {
    try {
      return Trainer.fit(design, problem.penalties(), settings, null, round -> {}).objective();
    } catch (DivergenceException e) {
      return Double.POSITIVE_INFINITY;
    }
  }

  /** The same settings as an earlier run's, for as many rounds as fit in the given time. */
  Run lasting(Run earlier, double seconds) {
    double first = earlier.seconds(earlier.fit.history().get(0));
    double each = (earlier.time().total() - first) / earlier.fit.last().round();
    return run(earlier.settings, Math.round((seconds - first) / each));
  }

  @Override
  public void close() {
    data.close();
  }
}
