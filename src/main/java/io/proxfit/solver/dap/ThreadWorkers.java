package io.proxfit.solver.dap;

import io.proxfit.InvalidInputException;
import io.proxfit.block.Rows;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.FeatureValues;
import io.proxfit.local.RowSelection;
import io.proxfit.local.RowTable;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.sparse.FeatureGroups;
import java.util.Arrays;
import java.util.stream.IntStream;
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
    RowTable table =
        RowSelection.all(TrainingSet.behind(design.data()).gather(design.frame())).table();
    Draws draws = new Draws.Random(plan.rule(), table.count(), 0, 0);
    oneStep = new Assignment.Work(1, 1, plan.rule().batchSize(), 0, 1);
    FeatureSteps sparse = plan.sparse();
    desks = new Desk[plan.workers()];
    Arrays.setAll(
        desks,
        worker ->
            sparse == null ? new WholeDesk(table, draws) : new SparseDesk(sparse, table, draws));
  }

  /** Refuses data that would take more than {@code heap} has room for beside Spark's own copies. */
  static void requireRoom(long entries, long rows, int outputs, long heap) {
    double needed = 4 * (12.0 * entries + 8.0 * rows * (outputs + 3));
    if (needed > heap) {
      throw new InvalidInputException(
          "{shared-memory} gathers all rows in the driver, and these do not fit: they need a heap"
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

    WholeDesk(RowTable table, Draws draws) {
      worker = new SgdWorker(plan.solver(), plan.rule(), plan.whole(), table, draws);
      copy = new double[plan.whole().regularizer().outputs() * (table.features() + 1)];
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

  private final class SparseDesk implements Desk {
    private final FeatureGroups groups;
    private final Rows rows;
    private final Draws draws;
    private final SparseWorker worker;
    private final double[] room;
    private final int[] picks;
    private int[] features = new int[0];
    private FeatureValues copy = FeatureValues.whole(new double[0]);

    SparseDesk(FeatureSteps steps, RowTable table, Draws draws) {
      groups = new FeatureGroups(plan.whole().regularizer());
      rows = table.rows();
      this.draws = draws;
      int[] all = IntStream.range(0, table.features()).toArray();
      FeatureSteps.Sizes sizes = steps.on(all, groups, draws.size());
      worker = new SparseWorker(plan.solver(), plan.rule(), steps, groups, sizes, table, draws);
      room = new double[groups.regularizer().outputs() * (all.length + 1)];
      picks = new int[draws.size()];
    }

    @Override
    public void prepare(Assignment assignment) {
      draws.draw(assignment.firstStep(), picks);
      features = groups.whole(rows.columnsOf(picks));
    }

    @Override
    public void read(Assignment assignment) {
      copy = master.read(assignment, features);
    }

    @Override
    public FeatureValues work(Assignment assignment) {
      return worker.work(assignment, copy, master.snapshot(), room);
    }
  }
}
