package io.proxfit.solver.dap;

import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.problem.Budget;
import io.proxfit.solver.FitMonitor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** One run in shared memory from zero to the budget, for the paper's figures. It takes no looks. */
public final class SharedRun {
  /** The model after some updates, and when the last of them ended. */
  public record Sample(int updates, double seconds, double[] model) {}

  final SgdPlan plan;
  final Master master;
  final ThreadWorkers workers;

  /** The updates between samples. */
  final int interval;

  public SharedRun(Objective objective, Settings settings, int interval) {
    this.interval = interval;
    Design design = objective.design();
    plan = new SgdPlan(objective, settings);
    master =
        new Master(
            plan,
            FitMonitor.silent(design, Budget.of(settings)),
            new double[design.size() + design.outputs()]);
    workers = new ThreadWorkers(objective, plan, master);
  }

  /** Runs a real thread for each worker. */
  public List<Sample> onThreads() {
    List<Sample> samples = Collections.synchronizedList(new ArrayList<>());
    long start = System.nanoTime();
    Workers sampled =
        worker -> {
          Assignment done = workers.update(worker);
          if (done != null && (done.number() + 1) % interval == 0) {
            Master.State state = master.state();
            samples.add(
                new Sample(state.updates(), (System.nanoTime() - start) / 1e9, state.model()));
          }
          return done != null;
        };
    ProximalSgd.join(ProximalSgd.launch(sampled, master, plan.workers(), Long.MAX_VALUE));
    return samples.stream().sorted(Comparator.comparingDouble(Sample::seconds)).toList();
  }
}
