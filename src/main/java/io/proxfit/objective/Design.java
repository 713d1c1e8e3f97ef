package io.proxfit.objective;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.Summary;
import io.proxfit.engine.BlockSet;
import io.proxfit.engine.JobLabel;
import io.proxfit.engine.Merge;
import io.proxfit.engine.Task;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Fold;
import io.proxfit.local.RowMovement;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.Family;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.Problem;
import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A training set in the solvers' coordinates, for one loss and any strength of penalty. It owns
 * every broadcast that is made for it, and releases those that remain when it is closed.
 */
public final class Design implements AutoCloseable {
  private final BlockSet data;
  private final Problem problem;
  private final double[] classes;
  private final int outputs;
  private final Coordinates coordinates;
  private final Set<Shipment<?>> shipments = Collections.newSetFromMap(new WeakHashMap<>());
  private final CoordinateFrame rowFrame;
  private @Nullable Shipment<CoordinateFrame> frame;
  private final Prefetch prefetch;
  private final IdleDirections idleDirections = new IdleDirections();
  private @Nullable Double floor;
  private final OrdinaryRow ordinaryRow;
  private final OrdinaryRow faintestRow;

  /** Takes all rows, or one side of a fold. Features are scaled by all rows either way. */
  public Design(BlockSet data, Problem problem, @Nullable Fold fold) {
    this.data = data;
    this.problem = problem;
    classes = Labels.classes(data.summary(), problem);
    RowLoss loss = problem.loss();
    outputs = loss.isCoupled() ? classes.length : data.summary().targets();
    coordinates = new Coordinates(data.summary(), data.shifts(), problem, outputs);
    ordinaryRow = OrdinaryRow.of(data.summary(), loss);
    faintestRow = OrdinaryRow.faintest(data.summary(), loss);
    prefetch = new Prefetch(this);
    double weight = fold == null ? data.summary().weight() : weightOf(data, fold);
    rowFrame = new CoordinateFrame(new int[0], new double[0], outputs, classes, weight, fold);
  }

  private static double leastLoss(BlockSet data, CoordinateFrame rows, RowLoss loss) {
    return loss.isZeroAtBest()
        ? 0
        : data.now(
            "least loss", block -> new Shard(block, rows).floor(loss), Double::sum, Double.BYTES);
  }

  private static double weightOf(BlockSet data, Fold fold) {
    return data.now(
        "weighing a fold", block -> Dense.sum(fold.weights(block)), Double::sum, Double.BYTES);
  }

  public BlockSet data() {
    return data;
  }

  public Problem problem() {
    return problem;
  }

  public RowLoss loss() {
    return problem.loss();
  }

  public boolean intercept() {
    return problem.intercept();
  }

  public Coordinates coordinates() {
    return coordinates;
  }

  public double[] classes() {
    return classes;
  }

  public int features() {
    return coordinates.features();
  }

  public int outputs() {
    return outputs;
  }

  /** The number of coefficients; the intercepts follow them in a model. */
  public int size() {
    return features() * outputs;
  }

  /** For each feature, its place among some of them, or −1. */
  public int[] placesAmong(int[] some) {
    int[] places = new int[features()];
    Arrays.fill(places, -1);
    for (int place = 0; place < some.length; place++) {
      places[some[place]] = place;
    }
    return places;
  }

  public long rows() {
    return data.summary().rows();
  }

  /** A lower bound on the mean loss of any model, or −∞. The first call may take a job. */
  public double floor() {
    if (floor == null) {
      floor = leastLoss(data, rowFrame, loss());
    }
    return floor;
  }

  public OrdinaryRow ordinaryRow() {
    return ordinaryRow;
  }

  /** The scales of the lightest row with the lowest count. */
  public OrdinaryRow faintestRow() {
    return faintestRow;
  }

  /** The labels' standard deviation, unless wild labels make most of it. */
  public double labelDeviation() {
    return Labels.ordinaryDeviation(data.summary());
  }

  /** The size of objective below which differences are rounding noise. */
  public double negligible() {
    Summary summary = data.summary();
    if (loss().labels() == LabelKind.NON_NEGATIVE
        && loss().family() != null
        && loss().family().variancePower() != 1) {
      // These grow more slowly than the labels, and the Gamma loss only as their logarithm.
      return 1e-12 * (Double.isFinite(ordinaryRow.loss()) ? ordinaryRow.loss() : 1);
    }
    return 1e-12
        * (loss().classifies()
            ? 1
            : IntStream.range(0, outputs)
                .mapToDouble(
                    k ->
                        summary.labels().variance(k, summary.weight())
                            + 1e-12 * summary.largestLabel() * summary.largestLabel())
                .sum());
  }

  /** About the mean curvature of the rows at {@link #constantModel}. */
  public double usualCurvature() {
    if (loss().isCoupled()) {
      return (outputs - 1.0) / outputs / outputs;
    }
    Family family = loss().family();
    return family != null
        ? family.information(constantMargins()[0])
        : loss().maxCurvature(data.summary().largestLabel());
  }

  private double[] constantMargins() {
    return intercept()
        ? Labels.constantMargins(data.summary(), loss(), classes)
        : new double[outputs];
  }

  /** The model with zero coefficients and the intercepts that suit them. */
  public double[] constantModel() {
    double[] model = new double[size() + outputs];
    System.arraycopy(constantMargins(), 0, model, size(), outputs);
    return model;
  }

  /** It is shipped on first use. */
  public synchronized Shipment<CoordinateFrame> frame() {
    if (frame == null) {
      frame = ship(coordinates.frame(rowFrame), 12L * features());
    }
    return frame;
  }

  /** The same without any feature. */
  public CoordinateFrame rowFrame() {
    return rowFrame;
  }

  /** Readies a value of about this many bytes for tasks. It must not change afterwards. */
  public synchronized <T> Shipment<T> ship(T value, long bytes) {
    Shipment<T> shipment = data.ship(value, bytes);
    shipments.add(shipment);
    return shipment;
  }

  public Shipment<double[]> ship(double[] values) {
    return ship(values, (long) Double.BYTES * values.length);
  }

  /** Adds a part to the names of this thread's jobs. */
  public JobLabel nameJobs(String part) {
    return data.nameJobs(part);
  }

  /**
   * One job, named after a step: the sum over all shards of answers with at most this many numbers.
   */
  public Sum sum(String step, Task<Shard, Sum> task, long numbers) {
    return reduce(step, task, Sum::plus, numbers);
  }

  /** As {@link #sum}, for answers that merge in their own way. */
  public <R> R reduce(String step, Task<Shard, R> task, Merge<R> merge, long numbers) {
    return data.now(step, onBlock(task), merge, Double.BYTES * numbers);
  }

  /** As {@link #reduce}, but with no job of its own: the next one brings the answer. */
  public <R> void later(Task<Shard, R> task, Merge<R> merge, long numbers, Consumer<R> receiver) {
    data.later(onBlock(task), merge, Double.BYTES * numbers, receiver);
  }

  private <R> Task<Block, R> onBlock(Task<Shard, R> task) {
    Shipment<CoordinateFrame> view = frame();
    return block -> task.call(Shard.of(block, view));
  }

  public IdleDirections idleDirections() {
    return idleDirections;
  }

  public Prefetch prefetch() {
    return prefetch;
  }

  /** The mean loss of a model. */
  public double meanLoss(double[] model) {
    RowLoss loss = loss();
    try (Shipment<double[]> shipped = ship(model)) {
      return sum("loss", shard -> Sum.of(shard.loss(shipped, loss)), 1).scalars()[0];
    }
  }

  @Override
  public synchronized void close() {
    shipments.forEach(Shipment::close);
    shipments.clear();
  }

  /**
   * Has the next job find the most that any row's margin moves between two models, in this unit.
   */
  public void askMove(
      Shipment<double[]> from, Shipment<double[]> to, double unit, DoubleConsumer receiver) {
    boolean coupled = loss().isCoupled();
    this.<Double>later(
        shard -> RowMovement.largest(shard, coupled, shard.margins(from), shard.margins(to), unit),
        Math::max,
        1,
        receiver::accept);
  }
}
