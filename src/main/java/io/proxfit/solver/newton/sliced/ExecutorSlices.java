package io.proxfit.solver.newton.sliced;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.FeatureSummary;
import io.proxfit.block.Shifts;
import io.proxfit.block.Summary;
import io.proxfit.cluster.Exchange;
import io.proxfit.cluster.ExecutorCache;
import io.proxfit.cluster.FeatureRanges;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.cluster.TreeSum;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.RowMovement;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;

/**
 * Slices that live on the executors, one for each range of features. A trial is one job of three
 * stages: slices move and send each partition the coefficients that it holds, partitions send back
 * their slopes, and slices add those up and report dot products.
 */
final class ExecutorSlices implements AutoCloseable {

  private final Design design;
  private final int[] cuts;

  /** The number of features in the dense block. */
  private final int width;

  private final Shipment<CoordinateFrame> rows;
  private final ExecutorCache<Holding> holdings;
  private final Exchange<int[]> introductions;
  private final ExecutorCache<Slice> slices;

  /** The slices' states, and what frees them. */
  record Point(JavaRDD<SliceState> states, Runnable release) {}

  /** A point, with what the slices found there. */
  record Reached(Point point, Findings findings) {}

  private record Placed(Slice slice, SliceState state) {}

  private record Received(Holding holding, double[] model) {}

  /** {@code block} has the features of the dense block, by their numbers in the input. */
  ExecutorSlices(Objective objective, FeatureRanges ranges, int[] block) {
    design = objective.design();
    int[] bounds = ranges.cuts();
    cuts = bounds;
    width = block.length;
    rows = design.ship(design.rowFrame(), 0);
    holdings =
        ExecutorCache.inMemory(
            TrainingSet.behind(design.data())
                .blocks()
                .mapPartitions(blocks -> List.of(Holding.of(blocks, bounds)).iterator()));
    introductions = Exchange.of(holdings.elements(), ranges.count(), one -> one.next()::featuresOf);
    slices = ExecutorCache.inMemory(slices(objective, ranges, block, introductions.parcels()));
  }

  private static JavaRDD<Slice> slices(
      Objective objective, FeatureRanges ranges, int[] block, JavaRDD<int[]> held) {
    Design design = objective.design();
    Summary rows = design.data().summary().with(FeatureSummary.EMPTY);
    Shifts shifts = design.data().shifts();
    ElasticNet net = objective.regularizer().net();
    RowLoss loss = design.loss();
    boolean intercept = design.intercept();
    boolean standardize = design.problem().standardize();
    return ranges
        .summaries()
        .zipPartitions(
            held,
            (one, ids) -> {
              Problem problem =
                  new Problem(
                      loss, Penalties.elasticNet(net.l2(), net.l1()), intercept, standardize, null);
              Coordinates own = new Coordinates(rows.with(one.next()), shifts, problem, 1);
              return List.of(Slice.of(own, net, block, ids)).iterator();
            });
  }

  /** The state at a model of the driver's, before any slope is known. */
  Point place(double[] model) {
    if (Arrays.stream(model, 0, design.size()).allMatch(u -> u == 0)) {
      return new Point(
          slices.elements().map(slice -> SliceState.at(new double[slice.size()])), () -> {});
    }
    int[] starts = FeatureRanges.starts(cuts, design.coordinates().inputFeatures());
    Shipment<double[]> given = design.ship(model);
    return new Point(
        slices
            .elements()
            .mapPartitionsWithIndex(
                (s, one) ->
                    List.of(
                            SliceState.at(
                                Arrays.copyOfRange(given.value(), starts[s], starts[s + 1])))
                        .iterator(),
                false),
        given::close);
  }

  /** The features' means times a point's coefficients. One job. */
  double centre(Point at) {
    return requireNonNull(
        TreeSum.of(
            "centring the model",
            placed(at.states),
            own -> Dense.dot(own.slice.means(), own.state.model()),
            Double::sum,
            Double.BYTES));
  }

  private JavaRDD<Placed> placed(JavaRDD<SliceState> states) {
    return slices
        .elements()
        .zipPartitions(
            states, (slice, state) -> List.of(new Placed(slice.next(), state.next())).iterator());
  }

  /**
   * One job: moves, and takes the slopes where the centred features have the intercept {@code
   * level}. The point that it starts from stays as it is.
   */
  Reached attempt(Point from, Trial trial, double level) {
    JavaRDD<Placed> placed = placed(from.states);
    RowLoss loss = design.loss();
    boolean centred = design.intercept();
    int blockWidth = width;
    Shipment<CoordinateFrame> frame = rows;
    try (Exchange<double[]> out = deal(placed, own -> own.state.moved(own.slice, trial.move()));
        Exchange<double[]> back =
            Exchange.ofNumbers(
                visits(out, level),
                cuts.length + 1,
                one -> {
                  Visit visit = one.next();
                  Sum sum = null;
                  for (Shard shard :
                      IteratorUtils.asIterable(visit.holding.shards(visit.blocks, frame))) {
                    Sum part = shard.passingStatistics(visit.model, loss, trial.curved());
                    sum = sum == null ? part : sum.plus(part);
                  }
                  return visit.holding.answer(sum, trial.layers(), centred);
                })) {
      ExecutorCache<Outcome> outcomes =
          ExecutorCache.withoutLineage(
              placed.zipPartitions(
                  back.parcels(),
                  (one, parcels) -> {
                    Placed own = one.next();
                    double[] next = own.state.moved(own.slice, trial.move());
                    return List.of(
                            Outcome.of(
                                own.slice,
                                own.state,
                                trial,
                                next,
                                own.slice.collect(parcels, trial.layers(), centred),
                                blockWidth))
                        .iterator();
                  }));
      return new Reached(
          new Point(outcomes.elements().map(Outcome::state), outcomes::close), findings(outcomes));
    }
  }

  private Findings findings(ExecutorCache<Outcome> outcomes) {
    try {
      return requireNonNull(
          TreeSum.of(
              "sliced gradient",
              outcomes.elements(),
              Outcome::findings,
              Findings::plus,
              Products.bytes(width)));
    } catch (Exception e) {
      outcomes.close();
      throw e;
    }
  }

  private Exchange<double[]> deal(JavaRDD<Placed> placed, Function<Placed, double[]> model) {
    return Exchange.ofNumbers(
        placed,
        design.data().partitions(),
        one -> {
          Placed own = one.next();
          return own.slice.deal(model.call(own));
        });
  }

  /** A partition's blocks, with the model that was dealt to it. */
  private record Visit(Iterator<Block> blocks, Holding holding, double[] model) {}

  private JavaRDD<Received> received(Exchange<double[]> dealt, double level) {
    return holdings
        .elements()
        .zipPartitions(
            dealt.parcels(),
            (one, parcels) -> {
              Holding holding = one.next();
              return List.of(new Received(holding, holding.model(parcels, level))).iterator();
            });
  }

  private JavaRDD<Visit> visits(Exchange<double[]> dealt, double level) {
    // The blocks come first, so that tasks go where those are.
    return TrainingSet.behind(design.data())
        .blocks()
        .zipPartitions(
            received(dealt, level),
            (blocks, one) -> {
              Received own = one.next();
              return List.of(new Visit(blocks, own.holding, own.model)).iterator();
            });
  }

  /**
   * One job: the most that any row's margin has moved over some of the latest steps, in this unit.
   * The levels are the intercept's before and after them.
   */
  double largestMove(Point at, int steps, double before, double after, double unit) {
    Shipment<CoordinateFrame> frame = rows;
    JavaRDD<Placed> placed = placed(at.states);
    try (Exchange<double[]> now = deal(placed, own -> own.state.model());
        Exchange<double[]> then = deal(placed, own -> own.state.before(steps))) {
      JavaRDD<Double> moves =
          visits(now, after)
              .zipPartitions(
                  received(then, before),
                  (one, other) -> {
                    Visit visit = one.next();
                    double[] earlier = other.next().model;
                    return IteratorUtils.transformedIterator(
                        visit.holding.shards(visit.blocks, frame),
                        shard ->
                            RowMovement.largest(
                                shard,
                                false,
                                shard.product(earlier),
                                shard.product(visit.model),
                                unit));
                  });
      return requireNonNull(
          TreeSum.<Double, Double>of("margins", moves, move -> move, Math::max, Double.BYTES));
    }
  }

  /** A point's coefficients, and room for the intercept. One job. */
  double[] fetch(Point at) {
    double[] model = new double[design.size() + 1];
    int filled = 0;
    for (double[] part :
        Jobs.collect("fetching the model", at.states(), one -> one.next().model())) {
      System.arraycopy(part, 0, model, filled, part.length);
      filled += part.length;
    }
    return model;
  }

  @Override
  public void close() {
    slices.close();
    introductions.close();
    holdings.close();
    rows.close();
  }
}
