package io.proxfit.solver.dap;

import static io.proxfit.option.SolverOptions.SHARED_MEMORY;
import static io.proxfit.option.SolverOptions.VARIANCE_REDUCTION;

import io.proxfit.internals.SessionArtifacts;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.Settings;
import io.proxfit.problem.StopReason;
import io.proxfit.solver.FitMonitor;
import io.proxfit.solver.ProgressCheck;
import io.proxfit.solver.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Runs dap, tap or psgd: the workers in threads of their own, and in the caller's thread a look at
 * the model every other pass, which also gives variance reduction its full gradient.
 *
 * <p>Several workers on Spark never wait for a look. Threads in shared memory do, because they
 * would cover many passes in the time of one Spark job, and so does a lone worker, to be
 * repeatable.
 */
public final class ProximalSgd {
  private static final int PASSES_PER_LOOK = 2;

  private final Objective objective;
  private final Settings settings;
  private final FitMonitor monitor;

  public ProximalSgd(Objective objective, Settings settings, FitMonitor monitor) {
    this.objective = objective;
    this.settings = settings;
    this.monitor = monitor;
  }

  /** Runs to the end of the budget, or until the gap proves the tolerance. */
  public Solution solve(double[] start) {
    Design design = objective.design();
    SgdPlan plan = new SgdPlan(objective, settings);
    Master master = new Master(plan, monitor, start);
    ProgressCheck watch =
        new ProgressCheck(
            objective, monitor, start, plan::divergence, !settings.has(VARIANCE_REDUCTION));
    Workers crew =
        settings.has(SHARED_MEMORY)
            ? new ThreadWorkers(objective, plan, master)
            : new SparkWorkers(objective, plan, master);
    boolean pausing = settings.has(SHARED_MEMORY) || plan.workers() == 1;
    List<Thread> threads = new ArrayList<>();
    try {
      for (long goal = 0; !master.isOver() && !watch.isConverged(); ) {
        if (settings.has(VARIANCE_REDUCTION)) {
          master.publish(new GradientSnapshot(watch.latest().model(), watch.latest().gradient()));
        }
        goal = Math.max(goal, master.finishedExamples()) + PASSES_PER_LOOK * design.rows();
        if (pausing || threads.isEmpty()) {
          threads = launch(crew, master, plan.workers(), pausing ? goal : Long.MAX_VALUE);
        }
        join(pausing ? threads : List.of());
        master.await(goal);
        if (pausing || !master.isOver()) {
          look(watch, master, plan, pausing && !settings.has(VARIANCE_REDUCTION));
        }
      }
      // Updates that came in during the last look count, unless that look has proven its model.
      master.halt();
      join(threads);
      master.await(0);
      if (!pausing && !watch.isConverged()) {
        look(watch, master, plan, true);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("The fit was interrupted.", e);
    } finally {
      master.halt();
      join(threads);
    }
    Master.State state = master.state();
    return watch.finish(
        state.updates(),
        state.examples(),
        Objects.requireNonNullElse(state.spent(), StopReason.TOLERANCE),
        true,
        master.details());
  }

  private void look(ProgressCheck watch, Master master, SgdPlan plan, boolean stopClock) {
    Master.State state = master.state();
    double[] model = objective.clamp(state.model());
    if (!plan.backtracks()) {
      watch.look(state.updates(), state.examples(), model, stopClock);
    } else if (!watch.lookIfLower(state.updates(), state.examples(), model, stopClock)) {
      master.backtrack(watch.latest().model());
    }
  }

  static List<Thread> launch(Workers crew, Master master, int workers, long goal) {
    List<Thread> threads = new ArrayList<>();
    for (int index = 0; index < workers; index++) {
      int worker = index;
      Thread thread =
          new Thread(
              SessionArtifacts.handOn(
                  () -> {
                    boolean more = true;
                    while (more && master.issuedExamples() < goal) {
                      more = crew.shift(worker);
                    }
                  }),
              "proxfit-worker-" + worker);
      thread.setUncaughtExceptionHandler(
          (dead, cause) -> master.fail(new IllegalStateException(cause.getMessage(), cause)));
      thread.setDaemon(true);
      thread.start();
      threads.add(thread);
    }
    return threads;
  }

  static void join(List<Thread> threads) {
    try {
      for (Thread thread : threads) {
        thread.join();
      }
    } catch (InterruptedException e) {
      threads.forEach(Thread::interrupt);
      Thread.currentThread().interrupt();
    }
  }
}
