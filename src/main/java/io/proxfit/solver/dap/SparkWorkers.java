package io.proxfit.solver.dap;

import io.proxfit.block.Block;
import io.proxfit.cluster.AddedJar;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.FeatureValues;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.option.SolverKind;
import io.proxfit.sparse.FeatureGroups;
import io.proxfit.sparse.Holders;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.jspecify.annotations.Nullable;
import scala.runtime.AbstractFunction1;

/** Workers on Spark. Each is a stream of one-task jobs that carry the model as it then stands. */
final class SparkWorkers implements Workers {
  /** The property by which a task, or whoever monitors it, can tell its worker. */
  static final String WORKER = "proxfit.worker";

  /** Stale gradients gain little from covering more steps than this. */
  private static final int TAP_STEPS = 10;

  /** A job that lists a task's features takes about as long as sending this many coefficients. */
  private static final int LISTING_COST = 100_000;

  private final Design design;
  private final SgdPlan plan;
  private final Master master;
  private final MasterAccumulator accumulator;
  private final Shipment<WholeStep> whole;
  private final List<JavaRDD<Block>> partitions;
  private final PartitionSchedule rota;

  /** The rows that have been drawn from each partition. */
  private final AtomicLongArray drawn;

  /** Whether a task holds few enough features to get only those. */
  private final boolean listing;

  /** The most steps that one task takes. */
  private final int most;

  SparkWorkers(Objective objective, SgdPlan plan, Master master) {
    this.design = objective.design();
    this.plan = plan;
    this.master = master;
    JavaRDD<Block> blocks = TrainingSet.behind(design.data()).blocks();
    accumulator = new MasterAccumulator(master);
    blocks.context().register(accumulator);
    whole = design.ship(plan.whole(), 16L * design.size());
    listing =
        plan.sparse() != null
            && design.size() > LISTING_COST
            && 2 * held(objective) * design.outputs() + LISTING_COST < design.size();
    List<Long> sizes =
        Jobs.collect(
            "counting rows",
            blocks,
            part -> {
              long rows = 0;
              while (part.hasNext()) {
                rows += part.next().rows();
              }
              return rows;
            });
    partitions = IntStream.range(0, sizes.size()).mapToObj(index -> only(blocks, index)).toList();
    rota = new PartitionSchedule(sizes, plan);
    double passes = (double) master.finishedExamples() / design.rows();
    drawn = new AtomicLongArray(sizes.stream().mapToLong(rows -> (long) (passes * rows)).toArray());
    // A worker of tap cannot take steps itself. Alone, it asks the master for each one.
    most =
        plan.solver() != SolverKind.TAP
            ? rota.mostSteps()
            : Math.min(rota.mostSteps(), plan.workers() == 1 ? 1 : TAP_STEPS);
  }

  private double held(Objective objective) {
    return FeatureGroups.reach(objective.regularizer())
        * new Holders(design, plan.rowsPerTask()).held();
  }

  private static JavaRDD<Block> only(JavaRDD<Block> blocks, int partition) {
    return PartitionPruningRDD.create(blocks.rdd(), new Only(partition)).toJavaRDD();
  }

  /** Chooses one partition. It travels with the tasks, so it must be serialisable. */
  private static final class Only extends AbstractFunction1<Object, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final int partition;

    Only(int partition) {
      this.partition = partition;
    }

    @Override
    public Object apply(Object index) {
      return index.equals(partition);
    }
  }

  @Override
  public boolean shift(int worker) {
    PartitionSchedule.Visit visit = rota.begin();
    JavaRDD<Block> partition = partitions.get(visit.partition());
    partition.context().setLocalProperty(WORKER, Integer.toString(worker));
    try {
      for (int done = 0; done < visit.steps(); done += most) {
        int steps = Math.min(most, visit.steps() - done);
        long firstRow = drawn.getAndAdd(visit.partition(), steps * visit.examplesEach());
        Assignment.Work work =
            new Assignment.Work(steps, most, visit.examplesEach(), firstRow, visit.share());
        Assignment assignment = master.assign(worker, work);
        if (assignment == null) {
          return false;
        }
        run(partition, assignment);
      }
      return true;
    } finally {
      rota.end(visit);
    }
  }

  private void run(JavaRDD<Block> partition, Assignment assignment) {
    WorkerTask task =
        new WorkerTask(
            design.frame(), plan.solver(), plan.rule(), whole, plan.sparse(), assignment);
    GradientSnapshot snapshot = master.snapshot();
    FeatureValues model;
    if (listing) {
      int[] features =
          Jobs.collect(name(assignment, "features"), partition, task::features).get(0).features();
      model = FeatureValues.whole(master.read(assignment, features).values());
      snapshot = snapshot == null ? null : snapshot.on(features, design.outputs());
    } else {
      model = FeatureValues.whole(new double[design.size() + design.outputs()]);
      master.read(assignment, model.values());
    }
    WorkerTask.Copy copy = new WorkerTask.Copy(model, snapshot);
    try (Shipment<WorkerTask.Copy> shipped = design.ship(copy, copy.bytes())) {
      submit(partition, assignment, blocks -> task.work(blocks, shipped.value()));
    }
  }

  private void submit(
      JavaRDD<Block> partition,
      Assignment assignment,
      Function<Iterator<Block>, FeatureValues> work) {
    // Spark cannot read an accumulator of an added jar, so there the message is the task's answer.
    MasterAccumulator home = AddedJar.applies(partition.context()) ? null : accumulator;
    List<@Nullable FeatureValues> answers =
        Jobs.collect(
            name(assignment, "steps"),
            partition,
            blocks -> {
              FeatureValues message = work.call(blocks);
              if (home == null) {
                return message;
              }
              home.add(new MasterAccumulator.Message(assignment, message));
              return null;
            });
    answers.stream()
        .filter(Objects::nonNull)
        .forEach(message -> master.update(assignment, message));
  }

  private static String name(Assignment assignment, String what) {
    return "round " + (assignment.number() + 1) + ", " + what + " of worker " + assignment.worker();
  }
}
