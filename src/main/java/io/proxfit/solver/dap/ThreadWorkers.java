package io.proxfit.solver.dap;

import static java.util.Objects.requireNonNull;

import io.proxfit.InvalidInputException;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.RowSelection;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.Regularizer;
import io.proxfit.sparse.FeatureGroups;
import io.proxfit.sparse.FeatureValues;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The paper's own setting: threads that share all rows, with one locked update for each step. */
final class ThreadWorkers implements Workers {
  private final SgdPlan plan;
  private final Master master;
  private final Assignment.Work oneStep;
  private final Desk[] desks;

  /** One worker's state. {@link Simulation} takes its stages one at a time, as a thread does. */
  interface Desk {
    /** Finds what the assignment needs of the model. */
    default void prepare(Assignment assignment) {}

    void read(Assignment assignment);

    /** The message, which may be overwritten by the next. */
    FeatureValues work(Assignment assignment);
  }

  ThreadWorkers(Objective objective, SgdPlan plan, Master master) {
    this.plan = plan;
    this.master = master;
    Design design = objective.design();
    requireRoom(
        design.data().summary().entries(),
        design.rows(),
        design.outputs(),
        Runtime.getRuntime().maxMemory());
    RandomDraws draws =
        new RandomDraws(plan.rule(), TrainingSet.behind(design.data()).gather(design.frame()));
    FeatureGroups groups = new FeatureGroups(objective.regularizer());
    oneStep = new Assignment.Work(1, 1, plan.rule().batchSize(), 1);
    desks = new Desk[plan.workers()];
    Arrays.setAll(
        desks,
        worker ->
            plan.holders() == null
                ? new WholeDesk(objective.regularizer(), draws)
                : new ExcerptDesk(groups, draws));
  }

  /** Refuses data that would take more than {@code heap} has room for beside Spark's own copies. */
  static void requireRoom(long entries, long rows, int outputs, long heap) {
    double needed = 4 * (12.0 * entries + 8.0 * rows * (outputs + 3));
    if (needed > heap) {
      throw new InvalidInputException(
          "--shared-memory gathers all rows in the driver, and these do not fit: they need a heap"
              + " of about %,.0f MB, and it has %,.0f MB. Give it more memory, or leave the flag"
              + " out.",
          needed / (1 << 20), (double) heap / (1 << 20));
    }
  }

  @Override
  public boolean shift(int worker) {
    return update(worker) != null;
  }

  /** One update, with the assignment that it was for; null once the run is over. */
  @Nullable Assignment update(int worker) {
    Assignment assignment = assign(worker);
    if (assignment != null) {
      desks[worker].prepare(assignment);
      desks[worker].read(assignment);
      master.update(assignment, desks[worker].work(assignment));
    }
    return assignment;
  }

  @Nullable Assignment assign(int worker) {
    return master.assign(worker, oneStep);
  }

  Desk desk(int worker) {
    return desks[worker];
  }

  private final class WholeDesk implements Desk {
    private final SgdWorker worker;
    private final double[] copy;
    private final FeatureValues message;

    WholeDesk(Regularizer regularizer, Draws draws) {
      worker = new SgdWorker(plan.solver(), plan.rule(), regularizer, draws);
      copy = new double[regularizer.size() + regularizer.outputs()];
      message = FeatureValues.whole(new double[copy.length]);
    }

    @Override
    public void read(Assignment assignment) {
      master.read(assignment, copy);
    }

    @Override
    public FeatureValues work(Assignment assignment) {
      worker.work(assignment, copy, master.snapshot(), message.values());
      return message;
    }
  }

  private final class ExcerptDesk implements Desk {
    private final FeatureGroups groups;
    private final RandomDraws draws;
    private RowSelection.@Nullable Excerpt rows;
    private int[] features = new int[0];
    private FeatureValues copy = FeatureValues.whole(new double[0]);

    ExcerptDesk(FeatureGroups groups, RandomDraws draws) {
      this.groups = groups;
      this.draws = draws;
    }

    @Override
    public void prepare(Assignment assignment) {
      rows = draws.excerpt(assignment);
      features = groups.whole(rows.features());
    }

    @Override
    public void read(Assignment assignment) {
      copy = master.read(assignment, features);
    }

    @Override
    public FeatureValues work(Assignment assignment) {
      return SgdWorker.onExcerpt(
          plan.solver(),
          plan.rule(),
          groups.penaltyOn(features),
          requireNonNull(rows),
          assignment,
          copy);
    }
  }
}
