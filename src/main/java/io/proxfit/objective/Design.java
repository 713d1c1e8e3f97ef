package io.proxfit.objective;

import static java.util.Objects.requireNonNull;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.Summary;
import io.proxfit.cluster.JobName;
import io.proxfit.cluster.Jobs;
import io.proxfit.cluster.SparkShipment;
import io.proxfit.cluster.TrainingSet;
import io.proxfit.cluster.TreeSum;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.Fold;
import io.proxfit.local.RowTable;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.LabelKind;
import io.proxfit.loss.Loss;
import io.proxfit.loss.PoissonLoss;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.problem.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A training set in the solvers' coordinates, for one loss and any strength of penalty. It owns
 * every broadcast that is made for it, and releases those that remain when it is closed.
 */
public final class Design implements AutoCloseable {
  private final TrainingSet data;
  private final Problem problem;
  private final double[] classes;
  private final int outputs;
  private final Coordinates coordinates;
  private final List<Shipment<?>> shipments = new ArrayList<>();
  private final CoordinateFrame rowFrame;
  private @Nullable Shipment<CoordinateFrame> frame;
  private final Foresight foresight;
  private final IdleDirections idleDirections = new IdleDirections();
  private @Nullable Double floor;
  private final OrdinaryRow ordinaryRow;
  private final OrdinaryRow faintestRow;

  /** Takes all rows, or one side of a fold. Features are scaled by all rows either way. */
  public Design(TrainingSet data, Problem problem, @Nullable Fold fold) {
    this.data = data;
    this.problem = problem;
    classes = Labels.classes(data.summary(), problem);
    RowLoss loss = problem.loss();
    outputs = loss.isCoupled() ? classes.length : data.summary().targets();
    coordinates = new Coordinates(data.summary(), data.shifts(), problem, outputs);
    ordinaryRow = OrdinaryRow.of(data.summary(), loss);
    faintestRow = OrdinaryRow.faintest(data.summary(), loss);
    foresight = new Foresight(this);
    double weight = fold == null ? data.summary().weight() : weightOf(data, fold);
    rowFrame =
        new CoordinateFrame(
            new int[0], new double[0], outputs, classes, weight, fold, data.jobs().lanes());
  }

  private static double leastLoss(TrainingSet data, CoordinateFrame rows, RowLoss loss) {
    // The public losses but Poisson's have the floor 0 whatever the label, which spares a job.
    boolean atZero =
        loss.isCoupled()
            || (!(loss.pointwise() instanceof PoissonLoss)
                && requireNonNull(loss.pointwise())
                    .getClass()
                    .getPackage()
                    .equals(Loss.class.getPackage()));
    return atZero
        ? 0
        : data.jobs()
            .now(
                "least loss",
                block -> new Shard(block, rows).floor(loss),
                Double::sum,
                Double.BYTES);
  }

  private static double weightOf(TrainingSet data, Fold fold) {
    return data.jobs()
        .now("weighing a fold", block -> Dense.sum(fold.weights(block)), Double::sum, Double.BYTES);
  }

  public TrainingSet data() {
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
        && !(loss().pointwise() instanceof PoissonLoss)) {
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

  /** About the curvature of a row at {@link #constantModel}, if its classes are even. */
  public double usualCurvature() {
    return loss().isCoupled()
        ? (outputs - 1.0) / outputs / outputs
        : loss().maxCurvature(data.summary().largestLabel());
  }

  /** The model with zero coefficients and the intercepts that suit them. */
  public double[] constantModel() {
    double[] model = new double[size() + outputs];
    if (intercept()) {
      System.arraycopy(
          Labels.constantMargins(data.summary(), loss(), classes), 0, model, size(), outputs);
    }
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
    shipments.removeIf(Shipment::isClosed);
    Shipment<T> shipment =
        SparkShipment.of(JavaSparkContext.fromSparkContext(data.blocks().context()), value, bytes);
    shipments.add(shipment);
    return shipment;
  }

  public Shipment<double[]> ship(double[] values) {
    return ship(values, (long) Double.BYTES * values.length);
  }

  /** Adds a part to the names of this thread's jobs. */
  public JobName nameJobs(String part) {
    return new JobName(data.blocks().context(), part);
  }

  /**
   * One job, named after a step: the sum over all shards of answers with at most this many numbers.
   */
  public Sum sum(String step, Function<Shard, Sum> task, long numbers) {
    return reduce(step, task, Sum::plus, numbers);
  }

  /** As {@link #sum}, for answers that merge in their own way. */
  public <R> R reduce(String step, Function<Shard, R> task, TreeSum.Merge<R> merge, long numbers) {
    return data.jobs().now(step, onBlock(task), merge, Double.BYTES * numbers);
  }

  /** As {@link #reduce}, but with no job of its own: the next one brings the answer. */
  public <R> void later(
      Function<Shard, R> task, TreeSum.Merge<R> merge, long numbers, Consumer<R> receiver) {
    data.jobs().later(onBlock(task), merge, Double.BYTES * numbers, receiver);
  }

  private <R> Function<Block, R> onBlock(Function<Shard, R> task) {
    Shipment<CoordinateFrame> view = frame();
    return block -> task.call(Shard.of(block, view));
  }

  public IdleDirections idleDirections() {
    return idleDirections;
  }

  public Foresight foresight() {
    return foresight;
  }

  /** All rows, on the driver. Only solvers that are made for one machine ask for this. */
  public List<RowTable> gather() {
    List<RowTable> tables = new ArrayList<>();
    try (JobName name = nameJobs("gathering rows")) {
      Jobs.fetch(data.blocks())
          .forEachRemaining(block -> tables.add(Shard.of(block, frame()).table()));
    }
    return tables;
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
}
