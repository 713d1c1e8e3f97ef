package io.proxfit.solver.emso;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.cluster.TreeSum;
import io.proxfit.local.Shipment;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.Regularizer;
import io.proxfit.sparse.FeatureValues;
import io.proxfit.sparse.LazyShrinkage;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * The driver's model between rounds. It gives the shares of a mini-batch the coefficients that they
 * hold, takes their answers, and puts off the shrinkage of all other coefficients.
 */
final class RoundModel implements AutoCloseable {
  /** Spark warns of a task of a megabyte, so a longer parcel is a broadcast of its own. */
  private static final long INLINE_BYTES = 900 << 10;

  private final Objective objective;
  private final Design design;
  private final MiniBatchPlan plan;
  private final UpdateRule rule;
  private final LazyShrinkage model;
  private final Shipment<Regularizer> penalty;

  /** What every share holds if the rounds are not sparse. */
  private final FeatureValues everyFeature;

  private @Nullable Holdings foreseen;

  /** Round t's shares, with the model on their features and the part that holds each. */
  record Drawn(
      int t,
      JavaRDD<Share> shares,
      FeatureValues start,
      double[] parts,
      List<Shipment<FeatureValues>> parcels)
      implements AutoCloseable {
    @Override
    public void close() {
      parcels.forEach(Shipment::close);
    }
  }

  RoundModel(Objective objective, MiniBatchPlan plan, double[] start, int firstRound) {
    this.objective = objective;
    this.plan = plan;
    design = objective.design();
    rule = plan.rule(firstRound);
    Regularizer regularizer = objective.regularizer();
    model = new LazyShrinkage(regularizer, start.clone(), rule.clock(regularizer.net().l2()));
    boolean small = regularizer.structure() == null && regularizer.net().isUniform();
    penalty = design.ship(regularizer, small ? 0 : 16L * design.size());
    double[] ones = new double[plan.isSparse() ? 0 : design.features()];
    Arrays.fill(ones, 1);
    everyFeature = new FeatureValues(IntStream.range(0, ones.length).toArray(), 1, ones);
  }

  Drawn draw(int t) {
    Dealer dealer =
        new Dealer(
            design.frame(),
            plan.batch(t),
            new Share.Terms(design.loss(), penalty, design.intercept(), plan.gamma(t)),
            plan.isSparse(),
            plan.hasOwnParcels());
    JavaRDD<Block> blocks = TrainingSet.behind(design.data()).blocks();
    Holdings holdings = plan.isSparse() ? holdings(dealer, blocks) : Holdings.NONE;
    FeatureValues parts = plan.isSparse() ? holdings.parts() : everyFeature;
    FeatureValues start = model.read(parts.features());
    List<Shipment<FeatureValues>> parcels =
        parcels(rule.parcel(start, parts.values(), t), holdings, blocks.getNumPartitions());
    JavaRDD<Share> shares =
        blocks.zipPartitions(
            Jobs.onePerPartition(JavaSparkContext.fromSparkContext(blocks.context()), parcels),
            dealer::share);
    return new Drawn(t, shares, start, parts.values(), parcels);
  }

  private Holdings holdings(Dealer dealer, JavaRDD<Block> blocks) {
    return foreseen != null
        ? foreseen
        : requireNonNull(
            TreeSum.of(
                "listing features",
                blocks.mapPartitions(dealer::holdings),
                own -> own,
                Holdings::plus,
                plan.answerBytes()));
  }

  private List<Shipment<FeatureValues>> parcels(
      FeatureValues all, Holdings holdings, int partitions) {
    if (!plan.hasOwnParcels()) {
      return Collections.nCopies(partitions, design.ship(all, all.bytes()));
    }
    return IntStream.range(0, partitions)
        .mapToObj(holdings.byPartition()::get)
        .map(own -> all.restrictedTo(own == null ? new int[0] : own.features()))
        .map(own -> design.ship(own, own.bytes() <= INLINE_BYTES ? 0 : own.bytes()))
        .toList();
  }

  /** Ends a round with the sum of its answers, and returns the number of its rows. */
  long update(Drawn batch, @Nullable ShareSum answers) {
    ShareSum sum = requireNonNull(answers);
    foreseen = sum.next();
    if (sum.weight() == 0) {
      if (plan.isSparse()) {
        model.step(0);
      }
      return sum.rows();
    }
    double[] mean = Dense.times(1 / sum.weight(), sum.weighted().total().values());
    if (!Double.isFinite(Dense.dot(mean, mean))) {
      throw plan.divergence();
    }
    model.step(
        plan.idleStep(batch.t),
        batch.start.with(rule.next(batch.start, mean, batch.parts, batch.t)));
    return sum.rows();
  }

  /** A copy of the whole model, which only rounding can have moved out of its bounds. */
  double[] whole() {
    return objective.clamp(model.settle().clone());
  }

  @Override
  public void close() {
    penalty.close();
  }
}
