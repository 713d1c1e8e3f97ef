package io.proxfit.experiment;

import static io.proxfit.data.schema.MessageSink.format;

import io.proxfit.InvalidInputException;
import io.proxfit.data.schema.MessageSink;
import io.proxfit.option.Settings;
import io.proxfit.option.SolverKind;
import io.proxfit.penalty.FusedLasso;
import io.proxfit.penalty.GroupLasso;
import io.proxfit.penalty.NuclearNorm;
import io.proxfit.penalty.Penalty;
import io.proxfit.problem.Penalties;
import io.proxfit.report.Chart;
import io.proxfit.solver.dap.SharedRun;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The two figures and the two theorems of the DAP-SGD paper. */
record DapFigures(ExperimentContext setting) {
  private static final int WORKERS = 8;
  private static final int SEEDS = 8;
  private static final Chart.Axis DISTANCE = Chart.Axis.log("‖x − x*‖² / ‖x*‖²");

  /** The paper's analysis wants strong convexity, which wide data lacks without this. */
  private static final double L2 = 1;

  private record Task(
      String name,
      int rows,
      int features,
      int targets,
      int updates,
      IntFunction<Penalties> penalties) {}

  private static Penalties coupled(Penalty penalty, double strength) {
    return new Penalties(L2, 0, penalty, strength, null, null, null);
  }

  private void forEachPenalty(BiConsumer<Task, DapTrials> action) {
    int wide = setting.scaled(2000, 100);
    int updates = setting.scaled(20_000, 400);
    List<Task> tasks =
        List.of(
            new Task("L1", wide / 2, wide, 1, updates, features -> Penalties.elasticNet(L2, 0.02)),
            // Groups of 1, 3, 5, … features.
            new Task(
                "Group lasso",
                wide / 2,
                wide,
                1,
                updates,
                features ->
                    coupled(
                        GroupLasso.of(
                            IntStream.range(0, features).map(j -> (int) Math.sqrt(j)).toArray()),
                        0.02)),
            new Task(
                "Fused lasso",
                wide / 2,
                wide,
                1,
                updates,
                features -> coupled(new FusedLasso(), 0.05)),
            new Task(
                "Nuclear norm",
                2 * wide,
                50,
                40,
                updates / 20,
                features -> coupled(new NuclearNorm(), 0.3)));
    for (Task task : tasks) {
      setting.voice().say("Running: %s.", task.name);
      try (DapTrials trials =
          new DapTrials(setting, task.rows, task.features, task.targets, task.penalties)) {
        action.accept(task, trials);
      } catch (InvalidInputException e) {
        if (task.targets == 1) {
          throw e;
        }
        setting.voice().warn("The nuclear norm is left out. %s", String.valueOf(e.getMessage()));
      }
    }
  }

  Figure convergence() {
    List<Chart> charts = new ArrayList<>();
    List<String> findings = new ArrayList<>();
    forEachPenalty(
        (task, trials) -> {
          Map<String, List<SharedRun.Sample>> simulated = new LinkedHashMap<>();
          Map<String, List<SharedRun.Sample>> real = new LinkedHashMap<>();
          int threads = DapTrials.haveCores(2) ? 2 : 1;
          for (SolverKind solver : List.of(SolverKind.PSGD, SolverKind.TAP, SolverKind.DAP)) {
            simulated.put(solver.label(), best(task, trials, solver, WORKERS, trials::simulate));
            real.put(solver.label(), best(task, trials, solver, threads, trials::onThreads));
          }
          String many = Figure.SIMULATED + ", " + WORKERS + " workers";
          String few = "Real times, " + MessageSink.count(threads, "thread");
          String order = "Simulated order of updates, " + WORKERS + " workers";
          charts.add(curves(task.name + ", against updates", order, simulated, trials, false));
          charts.add(curves(task.name + ", against time", many, simulated, trials, true));
          charts.add(curves(task.name + ", on threads", few, real, trials, true));
          findings.add(ends(task.name + " (simulated)", simulated, trials));
          findings.add(ends(task.name + " (real)", real, trials));
        });
    return new Figure(charts, 3, findings);
  }

  /** The run with the best of four schedules. */
  private static List<SharedRun.Sample> best(
      Task task,
      DapTrials trials,
      SolverKind solver,
      int workers,
      Function<Settings, List<SharedRun.Sample>> run) {
    List<List<SharedRun.Sample>> runs = new ArrayList<>();
    for (double step : new double[] {trials.step, 0.3 * trials.step}) {
      for (double decay : new double[] {task.updates / 10.0, task.updates / 100.0}) {
        runs.add(run.apply(trials.settings(solver, workers, task.updates, step, decay, 0)));
      }
    }
    return Collections.min(runs, Comparator.comparingDouble(trials::finalDistance));
  }

  private static Chart curves(
      String title,
      String note,
      Map<String, List<SharedRun.Sample>> runs,
      DapTrials trials,
      boolean timed) {
    return new Chart(
        title,
        note,
        Chart.Axis.linear(timed ? "seconds" : "updates"),
        DISTANCE,
        runs.entrySet().stream()
            .map(
                run ->
                    Chart.Series.of(
                        run.getKey(),
                        run.getValue(),
                        sample -> timed ? sample.seconds() : sample.updates(),
                        trials::distance))
            .toList());
  }

  private static String ends(
      String title, Map<String, List<SharedRun.Sample>> runs, DapTrials trials) {
    return runs.entrySet().stream()
        .map(
            run ->
                format(
                    "%s %.1e in %.2f s",
                    run.getKey(),
                    trials.finalDistance(run.getValue()),
                    last(run.getValue()).seconds()))
        .collect(Collectors.joining(", ", title + ": ", "."));
  }

  private static SharedRun.Sample last(List<SharedRun.Sample> samples) {
    return samples.get(samples.size() - 1);
  }

  /** Updates a second; {@code real} is NaN where the workers outnumber the cores. */
  private record Rate(int workers, double simulated, double real) {
    double measured() {
      return Double.isNaN(real) ? simulated : real;
    }
  }

  Figure speedup() {
    List<Chart> charts = new ArrayList<>();
    List<String> findings = new ArrayList<>();
    forEachPenalty(
        (task, trials) -> {
          List<Chart.Series> series = new ArrayList<>();
          for (SolverKind solver : List.of(SolverKind.TAP, SolverKind.DAP)) {
            List<Rate> rates =
                Stream.of(1, 2, 4, 8, 16).map(count -> rate(task, trials, solver, count)).toList();
            double alone = rates.get(0).real;
            series.add(
                Chart.Series.of(
                    solver.label(), rates, Rate::workers, rate -> rate.measured() / alone));
            findings.add(
                rates.stream()
                    .filter(rate -> DapTrials.haveCores(rate.workers))
                    .map(rate -> format("%.2f", rate.simulated / rate.real))
                    .collect(
                        Collectors.joining(
                            ", ",
                            task.name + ", " + solver.label() + ", simulated over real rate: ",
                            ".")));
          }
          Chart chart =
              new Chart(
                  task.name,
                  Figure.SIMULATED
                      + " beyond "
                      + MessageSink.count(Runtime.getRuntime().availableProcessors(), "thread"),
                  Chart.Axis.linear("workers"),
                  Chart.Axis.linear("speed-up over 1 thread"),
                  series);
          charts.add(chart);
          findings.add(Figure.listing(chart));
        });
    return new Figure(charts, findings);
  }

  /** The best of a few rates of each kind, since a pause of the JVM only ever lowers one. */
  private static Rate rate(Task task, DapTrials trials, SolverKind solver, int workers) {
    Settings settings =
        trials.settings(solver, workers, task.updates, 0.1 * trials.step, task.updates, 0);
    boolean real = DapTrials.haveCores(workers);
    double[] best = {0, real ? 0 : Double.NaN};
    for (int run = 0; run < (real ? 8 : 2); run++) {
      int kind = real ? run % 2 : 0;
      SharedRun.Sample end =
          last(kind == 0 ? trials.simulate(settings) : trials.onThreads(settings));
      best[kind] = Math.max(best[kind], end.updates() / end.seconds());
    }
    return new Rate(workers, best[0], best[1]);
  }

  private static double meanDistance(DapTrials trials, int updates, double step, double decay) {
    return IntStream.range(0, SEEDS)
            .mapToObj(run -> trials.settings(SolverKind.DAP, WORKERS, updates, step, decay, run))
            .mapToDouble(settings -> trials.finalDistance(trials.simulate(settings)))
            .sum()
        / SEEDS;
  }

  Figure theory() {
    List<Integer> lengths =
        IntStream.of(1000, 4000, 16_000, 64_000)
            .map(length -> setting.scaled(length, length / 25))
            .boxed()
            .toList();
    try (DapTrials trials =
        new DapTrials(setting, 1000, 20, 1, features -> Penalties.elasticNet(0, 0.05))) {
      // Unit variances make f about 1-strongly convex, so that η = 2/t is safe for theorem 1.
      double step = trials.step / 2;
      double shortest = lengths.get(0);
      Chart.Series diminishing =
          Chart.Series.of("dap", lengths, t -> t, t -> meanDistance(trials, t, step, 2 / step));
      Chart.Series constant =
          Chart.Series.of(
              "dap",
              lengths,
              t -> t,
              t ->
                  meanDistance(
                      trials, t, step * Math.sqrt(shortest / t), Double.POSITIVE_INFINITY));
      String note =
          "Simulated order of updates, " + WORKERS + " workers, mean of " + SEEDS + " runs";
      return new Figure(
          List.of(
              new Chart(
                  "Theorem 1: steps of 2/t",
                  note,
                  Chart.Axis.log("updates T"),
                  DISTANCE,
                  List.of(
                      diminishing,
                      Figure.reference("log T / T", diminishing, t -> Math.log(t) / t))),
              new Chart(
                  "Theorem 2: a step of 1/√T, averaged",
                  note,
                  Chart.Axis.log("updates T"),
                  DISTANCE,
                  List.of(constant, Figure.reference("1/√T", constant, t -> 1 / Math.sqrt(t))))),
          List.of(
              format(
                  "The distance falls with the power %.2f of T under diminishing steps, and %.2f"
                      + " under a constant step with averaging.",
                  Figure.slope(diminishing), Figure.slope(constant))));
    }
  }
}
