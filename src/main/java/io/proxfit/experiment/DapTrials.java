package io.proxfit.experiment;

import static io.proxfit.option.SolverOptions.AS_PUBLISHED;
import static io.proxfit.option.SolverOptions.AVERAGE;
import static io.proxfit.option.SolverOptions.BATCH_SIZE;
import static io.proxfit.option.SolverOptions.DECAY;
import static io.proxfit.option.SolverOptions.MAX_ROUNDS;
import static io.proxfit.option.SolverOptions.SCHEDULE;
import static io.proxfit.option.SolverOptions.SEED;
import static io.proxfit.option.SolverOptions.SHARED_MEMORY;
import static io.proxfit.option.SolverOptions.STEP;
import static io.proxfit.option.SolverOptions.WORKERS;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.RowFeed;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.loss.SquaredLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.objective.Smoothness;
import io.proxfit.option.LossKind;
import io.proxfit.option.Schedule;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.solver.dap.SharedRun;
import io.proxfit.solver.dap.Simulation;
import io.proxfit.training.Trainer;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * One of the DAP-SGD paper's problems, least squares with a penalty, and runs on it in shared
 * memory.
 */
final class DapTrials implements AutoCloseable {
  private static final int SAMPLES = 40;

  private final ExperimentContext setting;
  private final TrainingSet data;
  private final Problem problem;
  private final Design design;
  private final double[] optimum;
  private final Simulation simulation;

  /** The step that is stable for one row. */
  final double step;

  /** {@code penalties} gets the number of features. Generated data has the given shape. */
  DapTrials(
      ExperimentContext setting,
      int rows,
      int features,
      int targets,
      IntFunction<Penalties> penalties) {
    this.setting = setting;
    long seed = setting.seed();
    data =
        setting.data(
            LossKind.SQUARED,
            1,
            () ->
                setting
                    .context()
                    .parallelize(List.of(0), 1)
                    .flatMap(only -> generate(rows, features, targets, seed)));
    problem =
        Problem.of(
            new SquaredLoss(),
            penalties.apply(data.summary().width()),
            false,
            setting.given() != null);
    try {
      design = Trainer.design(data, problem, Settings.DEFAULT, null);
      optimum =
          design
              .coordinates()
              .fromInput(
                  Trainer.fit(data, problem, Settings.of(SolverKind.EMSO_NEWTON, 1e-10, 300))
                      .model());
      simulation = Simulation.measure(optimum.length);
      step = 1 / Smoothness.of(design).ofBatch(1);
    } catch (RuntimeException e) {
      data.close();
      throw e;
    }
  }

  /**
   * Normal features, and a true model of rank two that is constant on stretches and zero on half.
   */
  private static Iterator<Block> generate(int rows, int features, int targets, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int[] left = {rows};
    RowFeed feed =
        builder -> {
          double[] factors = new double[2];
          for (int j = 0; left[0] > 0 && j < features; j++) {
            double x = random.nextGaussian();
            builder.add(j, x);
            int stretch = 10 * j / features;
            factors[stretch / 5] += stretch % 2 * x * Math.sqrt(4.0 / features);
          }
          for (int k = 0; left[0] > 0 && k < targets; k++) {
            builder.label(
                k,
                Math.cos(k + 1) * factors[0]
                    + Math.sin(k + 1) * factors[1]
                    + 0.1 * random.nextGaussian());
          }
          builder.endRow(left[0] > 0 ? 1 : 0, 0);
          return left[0]-- > 0;
        };
    return feed.blocks(0, targets);
  }

  /** An infinite decay is a constant step, which comes with the running average. */
  Settings settings(
      SolverKind solver, int workers, int updates, double firstStep, double decay, int run) {
    boolean constant = Double.isInfinite(decay);
    return Settings.of(solver, 0, updates)
        .with(SEED, setting.seed() + run)
        .with(AS_PUBLISHED, true)
        .with(SHARED_MEMORY, true)
        .with(WORKERS, workers)
        .with(BATCH_SIZE, 1L)
        .with(STEP, firstStep)
        .with(DECAY, constant ? null : decay)
        .with(SCHEDULE, constant ? Schedule.CONSTANT : Schedule.DIMINISHING)
        .with(AVERAGE, constant);
  }

  private SharedRun prepare(Settings settings) {
    return new SharedRun(
        Objective.of(design, problem.penalties()),
        settings,
        Math.max(1, settings.value(MAX_ROUNDS) / SAMPLES));
  }

  List<SharedRun.Sample> simulate(Settings settings) {
    return simulation.run(prepare(settings));
  }

  List<SharedRun.Sample> onThreads(Settings settings) {
    return prepare(settings).onThreads();
  }

  /** Whether this many workers have a core each, so that their times can be real. */
  static boolean haveCores(int workers) {
    return workers <= Runtime.getRuntime().availableProcessors();
  }

  /** ‖x − x*‖² over ‖x*‖². */
  double distance(SharedRun.Sample sample) {
    double[] error = Dense.minus(sample.model(), optimum);
    return Dense.dot(error, error) / Math.max(Dense.dot(optimum, optimum), Double.MIN_NORMAL);
  }

  /** The distance at the end of a run; infinite if it diverged. */
  double finalDistance(List<SharedRun.Sample> samples) {
    return samples.isEmpty() || !(distance(samples.get(samples.size() - 1)) >= 0)
        ? Double.POSITIVE_INFINITY
        : distance(samples.get(samples.size() - 1));
  }

  @Override
  public void close() {
    design.close();
    data.close();
  }
}
