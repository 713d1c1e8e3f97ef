package io.proxfit.solver.dap;

import io.proxfit.block.Block;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.FeatureValues;
import io.proxfit.local.RowSelection;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.option.SolverKind;
import io.proxfit.sparse.FeatureGroups;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a Spark task does with an assignment, on the blocks of its partition.
 *
 * @param sparse null if messages cover the whole model
 */
record WorkerTask(
    Shipment<CoordinateFrame> frame,
    SolverKind solver,
    StepRule rule,
    Shipment<WholeStep> whole,
    @Nullable FeatureSteps sparse,
    Assignment assignment)
    implements Serializable {
  /** The model as the master gave it, whole or on the task's {@link #features}. */
  record Copy(FeatureValues model, @Nullable GradientSnapshot snapshot) implements Serializable {
    long bytes() {
      return model.bytes() * (snapshot == null ? 1 : 3);
    }
  }

  private record Drawn(RowSelection.Excerpt rows, Draws draws) {}

  /** The features that the assignment's rows hold, with the others of their groups. */
  FeatureValues features(Iterator<Block> blocks) {
    FeatureGroups groups = new FeatureGroups(whole.value().regularizer());
    return new FeatureValues(groups.whole(draw(blocks).rows.features()), 0, new double[0]);
  }

  FeatureValues work(Iterator<Block> blocks, Copy copy) {
    Drawn drawn = draw(blocks);
    double[] given = copy.model.values();
    if (sparse == null) {
      double[] message = new double[given.length];
      new SgdWorker(solver, rule, whole.value(), drawn.rows.table(), drawn.draws)
          .work(assignment, given, copy.snapshot, message);
      return FeatureValues.whole(message);
    }
    FeatureGroups all = new FeatureGroups(whole.value().regularizer());
    RowSelection.Excerpt rows = drawn.rows.over(all.whole(drawn.rows.features()));
    int[] features = rows.features();
    int outputs = all.regularizer().outputs();
    GradientSnapshot snapshot = copy.snapshot;
    if (given.length > outputs * (features.length + 1)) {
      given = FeatureValues.of(given, outputs, features).values();
      snapshot = snapshot == null ? null : snapshot.on(features, outputs);
    }
    FeatureGroups groups = all.on(features);
    int together = solver == SolverKind.TAP ? assignment.work().mostSteps() : 1;
    FeatureSteps.Sizes sizes = sparse.on(features, groups, (double) together * rule.batchSize());
    FeatureValues message =
        new SparseWorker(solver, rule, sparse, groups, sizes, rows.table(), drawn.draws)
            .work(
                assignment,
                new FeatureValues(IntStream.range(0, features.length).toArray(), outputs, given),
                snapshot,
                new double[given.length]);
    return new FeatureValues(features, message.layers(), message.values());
  }

  /** A copy of the assignment's rows; or, if it has as many, of the partition's, which is kept. */
  private Drawn draw(Iterator<Block> blocks) {
    List<Shard> shards = IteratorUtils.toList(Shard.of(blocks, frame));
    List<RowTable> tables = shards.stream().map(Shard::table).toList();
    int rows = tables.stream().mapToInt(RowTable::count).sum();
    Draws.Random draws =
        new Draws.Random(rule, rows, assignment.firstStep(), assignment.work().firstRow());
    boolean all = assignment.examples() >= rows;
    Supplier<RowSelection.Excerpt> copy =
        () -> {
          RowSelection drawn =
              all
                  ? RowSelection.all(tables)
                  : new RowSelection(tables, draws.ofSteps(assignment.steps()));
          return sparse == null
              ? new RowSelection.Excerpt(new int[0], drawn.table())
              : drawn.excerpt();
        };
    return all
        ? new Drawn(
            shards.get(0).remember(sparse == null ? 0 : 1, RowSelection.Excerpt.class, copy), draws)
        : new Drawn(copy.get(), new Draws.Copied(assignment.firstStep(), draws.size()));
  }
}
