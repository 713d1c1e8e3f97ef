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
import io.proxfit.cluster.TreeSum;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Objective;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.problem.Penalties;
import io.proxfit.problem.Problem;
import io.proxfit.solver.newton.quadratic.CoarseMatrix;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;

/**
 * Slices that live on the executors, one for each range of features. A trial is one job of three
 * stages: slices move and send each partition the coefficients that it holds, partitions send back
 * their slopes, and slices add those up and report dot products.
 */
final class ExecutorSlices implements Slices<ExecutorSlices.Point> {
  /** A copy is one array through the driver's link, which costs little once in so many rounds. */
  private static final int ROUNDS_PER_COPY = 10;

  private final Design design;
  private final int[] cuts;

  /** The first feature of each coarse column. */
  private final int[] firsts;

  private final Shipment<CoordinateFrame> rows;
  private final ExecutorCache<Holding> holdings;
  private final Exchange<int[]> introductions;
  private final ExecutorCache<Slice> slices;

  /** The slices' states, and what frees them. */
  record Point(JavaRDD<SliceState> states, Runnable release) {}

  private record Placed(Slice slice, SliceState state) {}

  private record Received(Holding holding, double[] model) {}

  ExecutorSlices(Objective objective, FeatureRanges ranges) {
    design = objective.design();
    Summary summary = design.data().summary();
    int[] bounds = ranges.cuts();
    cuts = bounds;
    firsts =
        Arrays.stream(CoarseMatrix.runs(summary.byFeature().count(), summary.magnitudes()::count))
            .map(q -> summary.features().ids()[q])
            .toArray();
    rows = design.ship(design.rowFrame(), 0);
    holdings =
        ExecutorCache.inMemory(
            design
                .data()
                .blocks()
                .mapPartitions(blocks -> List.of(Holding.of(blocks, bounds)).iterator()));
    introductions = Exchange.of(holdings.elements(), ranges.count(), one -> one.next()::featuresOf);
    slices = ExecutorCache.inMemory(slices(objective, ranges, firsts, introductions.parcels()));
  }

  private static JavaRDD<Slice> slices(
      Objective objective, FeatureRanges ranges, int[] firsts, JavaRDD<int[]> held) {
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
              return List.of(Slice.of(own, net, firsts, ids)).iterator();
            });
  }

  @Override
  public Point place(double[] model) {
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

  @Override
  public double centre(Point at) {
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

  @Override
  public Reached<Point> attempt(Point from, Trial trial, double level) {
    JavaRDD<Placed> placed = placed(from.states);
    RowLoss loss = design.loss();
    boolean centred = design.intercept();
    int width = firsts.length;
    Shipment<CoordinateFrame> frame = rows;
    try (Exchange<double[]> out = deal(placed, own -> own.state.moved(own.slice, trial.move()));
        Exchange<double[]> back =
            Exchange.ofNumbers(
                visits(out, level),
                cuts.length + 1,
                one -> {
                  Visit visit = one.next();
                  Sum sum =
                      visit.holding.sum(
                          visit.blocks,
                          frame,
                          shard -> shard.passingStatistics(visit.model, loss, trial.curved()));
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
                                width))
                        .iterator();
                  }));
      return new Reached<>(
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
              Products.bytes(firsts.length)));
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

  private JavaRDD<Visit> visits(Exchange<double[]> dealt, double level) {
    JavaRDD<Received> received =
        holdings
            .elements()
            .zipPartitions(
                dealt.parcels(),
                (one, parcels) -> {
                  Holding holding = one.next();
                  return List.of(new Received(holding, holding.model(parcels, level))).iterator();
                });
    // The blocks come first, so that tasks go where those are.
    return design
        .data()
        .blocks()
        .zipPartitions(
            received,
            (blocks, one) -> {
              Received own = one.next();
              return List.of(new Visit(blocks, own.holding, own.model)).iterator();
            });
  }

  @Override
  public double[] coarseGram(Point at, long seed) {
    int[] runs = firsts;
    Shipment<CoordinateFrame> frame = rows;
    try (Exchange<double[]> out = deal(placed(at.states()), own -> own.state.factors(own.slice))) {
      JavaRDD<Sum> grams =
          visits(out, 0)
              .flatMap(
                  visit -> {
                    Gram.Pooling pooling =
                        Gram.Pooling.of(
                            CoarseMatrix.columns(runs, visit.holding.features()),
                            visit.model,
                            runs.length);
                    double rate = CoarseMatrix.ROWS_EACH * runs.length;
                    return Stream.ofNullable(
                            visit.holding.sum(
                                visit.blocks,
                                frame,
                                shard -> Gram.pooled(shard, pooling, rate, seed)))
                        .iterator();
                  });
      return requireNonNull(
              TreeSum.of(
                  "coarse Hessian",
                  grams,
                  gram -> gram,
                  Sum::plus,
                  (long) Double.BYTES * Gram.triangle(runs.length)))
          .scalars();
    }
  }

  @Override
  public double[] fetch(Point at) {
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
  public int roundsPerCopy() {
    return ROUNDS_PER_COPY;
  }

  @Override
  public void release(Point point) {
    point.release.run();
  }

  @Override
  public void close() {
    slices.close();
    introductions.close();
    holdings.close();
    rows.close();
  }
}
