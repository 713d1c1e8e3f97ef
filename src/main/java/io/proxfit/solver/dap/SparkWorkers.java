package io.proxfit.solver.dap;

import io.proxfit.block.Block;
import io.proxfit.cluster.AddedJar;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.SolverKind;
import io.proxfit.sparse.FeatureGroups;
import io.proxfit.sparse.FeatureValues;
import io.proxfit.sparse.Holders;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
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

  /** A task copies at most this many nonzeros for each coefficient: the room of a few models. */
  private static final double MOST_COPIED = 4;

  private final Design design;
  private final SgdPlan plan;
  private final Master master;
  private final MasterAccumulator accumulator;
  private final Shipment<Regularizer> penalty;
  private final FeatureGroups groups;
  private final List<JavaRDD<Block>> partitions;
  private final PartitionSchedule rota;

  /** The most steps that one task takes. */
  private final int most;

  SparkWorkers(Objective objective, SgdPlan plan, Master master) {
    this.design = objective.design();
    this.plan = plan;
    this.master = master;
    JavaRDD<Block> blocks = TrainingSet.behind(design.data()).blocks();
    accumulator = new MasterAccumulator(master);
    blocks.context().register(accumulator);
    penalty = design.ship(objective.regularizer(), 16L * design.size());
    groups = new FeatureGroups(objective.regularizer());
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
    // A worker of tap cannot take steps itself. Alone, it asks the master for each one.
    most =
        plan.solver() != SolverKind.TAP
            ? rota.mostSteps()
            : Math.min(rota.mostSteps(), plan.workers() == 1 ? 1 : TAP_STEPS);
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
        Assignment.Work work =
            new Assignment.Work(steps, most, visit.examplesEach(), visit.share());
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
            design.frame(),
            plan.solver(),
            plan.rule().shortened(assignment.work().share()),
            assignment);
    boolean sparse = plan.holders() != null;
    if (suitsExcerpt(assignment)) {
      runOnExcerpt(partition, task);
      return;
    }
    double[] model = new double[design.size() + design.outputs()];
    master.read(assignment, model);
    Shipment<Regularizer> regularizer = penalty;
    GradientSnapshot snapshot = master.snapshot();
    try (Shipment<FeatureValues> copy = ship(FeatureValues.whole(model))) {
      submit(
          partition,
          assignment,
          blocks -> task.onWhole(blocks, regularizer.value(), copy.value(), snapshot, sparse));
    }
  }

  /** Whether a task holds few enough features, and draws few enough rows to copy them. */
  private boolean suitsExcerpt(Assignment assignment) {
    Holders holders = plan.holders();
    double entries =
        (double) assignment.examples() * design.data().summary().entries() / design.rows();
    return holders != null
        && entries < MOST_COPIED * design.size()
        && 2 * Math.min(entries, holders.held()) * design.outputs() + LISTING_COST < design.size();
  }

  private void runOnExcerpt(JavaRDD<Block> partition, WorkerTask task) {
    Assignment assignment = task.assignment();
    int[] features =
        groups.whole(
            Jobs.collect(name(assignment, "features"), partition, task::features)
                .get(0)
                .features());
    Regularizer own = groups.penaltyOn(features);
    try (Shipment<FeatureValues> copy = ship(master.read(assignment, features))) {
      submit(partition, assignment, blocks -> task.onExcerpt(blocks, own, copy.value()));
    }
  }

  private Shipment<FeatureValues> ship(FeatureValues model) {
    return design.ship(model, model.bytes());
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
