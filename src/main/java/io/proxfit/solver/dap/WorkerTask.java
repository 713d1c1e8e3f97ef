package io.proxfit.solver.dap;

import io.proxfit.block.Block;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.penalty.Regularizer;
import io.proxfit.problem.SolverKind;
import io.proxfit.sparse.FeatureGroups;
import io.proxfit.sparse.FeatureValues;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a Spark task does with an assignment, on the blocks of its partition. */
record WorkerTask(
    Shipment<CoordinateFrame> frame, SolverKind solver, StepRule rule, Assignment assignment)
    implements Serializable {
  /** The features that the assignment's rows hold. */
  FeatureValues features(Iterator<Block> blocks) {
    return new FeatureValues(draws(blocks).features(assignment), 0, new double[0]);
  }

  /** The message from the model on those features, and their penalty. */
  FeatureValues onExcerpt(Iterator<Block> blocks, Regularizer penalty, FeatureValues copy) {
    return SgdWorker.onExcerpt(
        solver, rule, penalty, draws(blocks).excerpt(assignment), assignment, copy);
  }

  /** The message from the whole model; if {@code sparse}, only for the features that are held. */
  FeatureValues onWhole(
      Iterator<Block> blocks,
      Regularizer penalty,
      FeatureValues copy,
      @Nullable GradientSnapshot snapshot,
      boolean sparse) {
    RandomDraws draws = draws(blocks);
    double[] message = new double[copy.values().length];
    new SgdWorker(solver, rule, penalty, draws).work(assignment, copy.values(), snapshot, message);
    return sparse
        ? FeatureValues.of(
            message,
            penalty.outputs(),
            new FeatureGroups(penalty).whole(draws.features(assignment)))
        : FeatureValues.whole(message);
  }

  private RandomDraws draws(Iterator<Block> blocks) {
    List<RowTable> tables = new ArrayList<>();
    Shard.of(blocks, frame).forEachRemaining(shard -> tables.add(shard.table()));
    return new RandomDraws(rule, tables);
  }
}
