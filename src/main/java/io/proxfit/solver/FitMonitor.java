package io.proxfit.solver;

import io.proxfit.engine.JobLabel;
import io.proxfit.objective.Design;
import io.proxfit.objective.DualityGap;
import io.proxfit.objective.Evaluation;
import io.proxfit.problem.Budget;
import io.proxfit.problem.Round;
import io.proxfit.problem.StopReason;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps a fit's clock and history, saves its progress, and tells when its budget is spent. */
public final class FitMonitor {

  private final Budget budget;
  private final Design design;
  private final Consumer<Round> listener;
  private final Consumer<double[]> saver;
  private final List<Round> history;
  private final Round origin;
  private final long start = System.nanoTime();
  private volatile long excluded;

  /**
   * {@code history} is that of the run to resume, and grows. {@code saver} gets each model after
   * that.
   */
  public FitMonitor(
      Budget budget,
      Design design,
      List<Round> history,
      Consumer<Round> listener,
      Consumer<double[]> saver) {
    this.budget = budget;
    this.design = design;
    this.history = history;
    this.listener = listener;
    this.saver = saver;
    origin = history.isEmpty() ? new Round(0, 0, 0, 0, null) : history.get(history.size() - 1);
  }

  /** A monitor that only watches the budget. */
  public static FitMonitor silent(Design design, Budget budget) {
    return new FitMonitor(budget, design, new ArrayList<>(), round -> {}, model -> {});
  }

  public double tolerance() {
    return budget.tolerance();
  }

  /** Where this run begins: at zero, or at the round that it resumes from. */
  public Round origin() {
    return origin;
  }

  /** Seconds of the solver's own work in this run. */
  public double seconds() {
    return (System.nanoTime() - start - excluded) / 1e9;
  }

  /** Does work that serves only the history, with the clock stopped. */
  public <T> T offTheClock(Supplier<T> work) {
    long before = System.nanoTime();
    try (JobLabel mark = design.data().offTheClock()) {
      return work.get();
    } finally {
      excluded = excluded + System.nanoTime() - before;
    }
  }

  /** Adds a line to the history, and offers its model to be saved. */
  public void record(int round, long examples, Evaluation at, DualityGap gap) {
    record(line(round, examples, at.exactValue(), gap.gap(at)), at.model());
  }

  /** The same for a model that has no evaluation. */
  public void record(Round line, double[] model) {
    add(line);
    if (line.round() > origin.round()) {
      saver.accept(model);
    }
    listener.accept(line);
  }

  /** Adds the line of the round that a run ends on. Its model is saved with the finished fit. */
  public void recordLast(int round, long examples, Evaluation at, DualityGap gap) {
    record(line(round, examples, at.exactValue(), gap.gap(at)));
  }

  /** Adds a line for a round whose model is not to be saved. */
  public void record(Round round) {
    add(round);
    listener.accept(round);
  }

  /** A line for the present time. */
  public Round line(int round, long examples, double objective, @Nullable Double gap) {
    return new Round(round, examples, origin.seconds() + seconds(), objective, gap);
  }

  /** A line replaces an earlier one for the same round. */
  private void add(Round round) {
    if (!history.isEmpty() && history.get(history.size() - 1).round() == round.round()) {
      history.remove(history.size() - 1);
    }
    history.add(round);
  }

  /** The limit that has been reached, if any. */
  public @Nullable StopReason spent(long rounds, long examples) {
    if (budget.maxRounds() != null && rounds >= budget.maxRounds()) {
      return StopReason.MAX_ROUNDS;
    }
    if (budget.maxPasses() != null && examples >= budget.maxPasses() * design.rows()) {
      return StopReason.MAX_PASSES;
    }
    return budget.maxSeconds() != null && seconds() >= budget.maxSeconds()
        ? StopReason.MAX_SECONDS
        : null;
  }
}
