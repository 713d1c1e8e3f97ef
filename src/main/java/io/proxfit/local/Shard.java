package io.proxfit.local;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Block;
import io.proxfit.block.Columns;
import io.proxfit.block.Rows;
import io.proxfit.block.SoftCache;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.jspecify.annotations.Nullable;

/** A block seen in a {@link CoordinateFrame}. It remembers the margins of the latest few models. */
public final class Shard {
  final long id;
  final int rows;
  final int features;
  final int outputs;
  final Columns matrix;

  /** For each feature that is both here and in the frame: its column, its number, its scale. */
  final int[] columns;

  final int[] slots;
  final double[] scales;
  final double[][] labels;

  /** Row weights that sum to 1 over all shards. */
  final double[] weights;

  private final Block block;
  private final SoftCache margins = new SoftCache(3);
  private final SoftCache moves = new SoftCache(1);
  private final SoftCache statistics = new SoftCache(1);

  private final SoftCache remembered = new SoftCache(1);
  private @Nullable RowTable table;
  private int @Nullable [] rowLengths;
  private Gram.@Nullable View view;

  /** {@link #of} spares the making of one in every task. */
  public Shard(Block block, CoordinateFrame frame) {
    this.block = block;
    id = block.id();
    rows = block.rows();
    features = frame.kept().length;
    outputs = frame.outputs();
    matrix = block.columns();
    int[] ids = block.features();
    int[] kept = frame.kept();
    int[] foundColumns = new int[ids.length];
    int[] foundSlots = new int[ids.length];
    int count = 0;
    int slot = 0;
    for (int c = 0; c < ids.length; c++) {
      while (slot < kept.length && kept[slot] < ids[c]) {
        slot++;
      }
      if (slot < kept.length && kept[slot] == ids[c]) {
        foundColumns[count] = c;
        foundSlots[count++] = slot;
      }
    }
    columns = Arrays.copyOf(foundColumns, count);
    slots = Arrays.copyOf(foundSlots, count);
    scales = new double[count];
    for (int q = 0; q < count; q++) {
      scales[q] = frame.scales()[slots[q]];
    }
    labels = block.labels().clone();
    labels[0] = frame.code(labels[0]);
    Fold fold = frame.fold();
    weights = fold == null ? new double[rows] : fold.weights(block);
    for (int i = 0; i < rows; i++) {
      weights[i] = (fold == null ? block.weight(i) : weights[i]) / frame.weight();
    }
  }

  /** The block in this frame, kept from an earlier task if there was one. */
  public static Shard of(Block block, Shipment<CoordinateFrame> frame) {
    return of(block, frame.id(), frame::value);
  }

  /** The same for a frame that tasks make themselves, under the id of some shipment. */
  public static Shard of(Block block, long id, Supplier<CoordinateFrame> frame) {
    return block.memo().get(id, Shard.class, () -> new Shard(block, frame.get()));
  }

  /** A partition's blocks in this frame, each made when it is reached. */
  public static Iterator<Shard> of(Iterator<Block> blocks, Shipment<CoordinateFrame> frame) {
    return IteratorUtils.transformedIterator(blocks, block -> of(block, frame));
  }

  /** The same in every run on the same partitions, and different for each shard. */
  public long id() {
    return id;
  }

  /** The number of features in the frame. */
  public int features() {
    return features;
  }

  /** The features that occur here, ascending. The caller must not change them. */
  public int[] heldFeatures() {
    return slots;
  }

  /** The number of rows. */
  public int count() {
    return rows;
  }

  /** The most entries that each row has. */
  synchronized int[] rowLengths() {
    if (rowLengths == null) {
      rowLengths = matrix.rowLengths();
    }
    return rowLengths;
  }

  /** The number of rows in which a feature is not zero. */
  public int nonzeros(int feature) {
    int q = Arrays.binarySearch(slots, feature);
    if (q < 0) {
      return 0;
    }
    int count = 0;
    for (int e = matrix.start(columns[q]); e < matrix.start(columns[q] + 1); e++) {
      count += matrix.value(columns[q], e) == 0 ? 0 : 1;
    }
    return count;
  }

  /** The rows stored by row, made on first use. */
  public synchronized RowTable table() {
    if (table == null) {
      double[] offsets = IntStream.range(0, rows).mapToDouble(block::offset).toArray();
      table =
          new RowTable(features, Rows.of(matrix, columns, slots, scales), labels, weights, offsets);
    }
    return table;
  }

  /**
   * The rows, with the q-th held feature as feature q, times {@code factors[q]} if that is not 0.
   */
  public Rows overHeldFeatures(double[] factors) {
    int[] used = IntStream.range(0, slots.length).filter(q -> factors[q] != 0).toArray();
    return Rows.of(
        matrix,
        Arrays.stream(used).map(q -> columns[q]).toArray(),
        used,
        Arrays.stream(used).mapToDouble(q -> factors[q] * scales[q]).toArray());
  }

  /** The rows, with {@code features[a]} times its factor as feature {@code first + a}. */
  public Rows over(int[] features, double[] factors, int first) {
    int[] held = Arrays.stream(features).map(j -> Arrays.binarySearch(slots, j)).toArray();
    int[] here = IntStream.range(0, held.length).filter(a -> held[a] >= 0).toArray();
    return Rows.of(
        matrix,
        Arrays.stream(here).map(a -> columns[held[a]]).toArray(),
        Arrays.stream(here).map(a -> first + a).toArray(),
        Arrays.stream(here).mapToDouble(a -> scales[held[a]] * factors[a]).toArray());
  }

  /** The rows' weighted curvatures, by output. */
  public double[][] curvatures(Shipment<double[]> model, RowLoss loss) {
    Derivatives derivatives = Derivatives.allocate(loss, outputs, rows);
    loss.differentiate(rows, margins(model), labels, weights, derivatives);
    return derivatives.curvatures();
  }

  /** The rows' derivatives, with the true curvature of a loss of this shape. */
  public Derivatives derivatives(Shipment<double[]> model, RowLoss loss, LossShape shape) {
    return statistics(model, loss).derivatives.unfaded(shape, loss, weights);
  }

  /** The rows' weights, which sum to 1 over all shards. The caller must not change them. */
  public double[] weights() {
    return weights;
  }

  /** The first target's labels, as the loss sees them. The caller must not change them. */
  public double[] labels() {
    return labels[0];
  }

  /** For each vector v over the rows, the layer Xᵀv and the scalar Σ v. */
  public Sum products(double[][] vectors) {
    double[] layers = new double[vectors.length * columns.length];
    for (int k = 0; k < vectors.length; k++) {
      transposedProduct(vectors[k], layers, k * columns.length);
    }
    return Sum.over(
        this, vectors.length, layers, Arrays.stream(vectors).mapToDouble(Dense::sum).toArray());
  }

  /** Each row's sum of squares, with each feature's divided by its entry of {@code divisors}. */
  public double[] squaredNorms(double[] divisors) {
    double[] norms = new double[rows];
    for (int q = 0; q < columns.length; q++) {
      int c = columns[q];
      double factor = scales[q] * scales[q] / divisors[slots[q]];
      for (int e = matrix.start(c), end = matrix.start(c + 1); e < end; e++) {
        double x = matrix.value(c, e);
        norms[matrix.row(c, e)] += factor * x * x;
      }
    }
    return norms;
  }

  /** The layers 1, Σ vx and Σ vx² for each held feature, and the scalar Σ v. */
  public Sum census(double[] v) {
    return Sum.over(this, 3, moments(v), Dense.sum(v));
  }

  /** The layer Σ vx² alone, and the same scalar. */
  public Sum squares(double[] v) {
    return Sum.over(
        this, 1, Arrays.copyOfRange(moments(v), 2 * slots.length, 3 * slots.length), Dense.sum(v));
  }

  private double[] moments(double[] v) {
    int count = columns.length;
    double[] layers = new double[3 * count];
    double[] terms = matrix.interleave(v, v);
    double[] column = new double[3];
    for (int q = 0; q < count; q++) {
      matrix.moments(columns[q], terms, column);
      layers[q] = 1;
      layers[count + q] = scales[q] * column[1];
      layers[2 * count + q] = scales[q] * scales[q] * column[2];
    }
    return layers;
  }

  /** What a solver makes of this shard, kept from the task before if that had the same key. */
  public <T> T remember(long key, Class<T> type, Supplier<T> make) {
    return remembered.get(key, type, make);
  }

  /** The columns of a Gram matrix, kept for as long as rounds ask for the same. */
  synchronized Gram.View view(int[] targets) {
    if (view == null || !Arrays.equals(view.targets(), targets)) {
      view = Gram.View.of(this, targets, j -> targets[j]);
    }
    return view;
  }

  /** Xv plus v's intercepts, by output and row. */
  public double[][] product(double[] v) {
    double[][] product = outputs > 1 && matrix.isDense() ? denseProduct(v) : sparseProduct(v);
    for (int k = 0; k < outputs; k++) {
      double intercept = v[outputs * features + k];
      for (int i = 0; i < rows; i++) {
        product[k][i] = product[k][i] * matrix.rowScale(i) + intercept;
      }
    }
    return product;
  }

  private double[][] sparseProduct(double[] v) {
    double[][] product = new double[outputs][rows];
    for (int k = 0; k < outputs; k++) {
      for (int q = 0; q < columns.length; q++) {
        double coefficient = v[k * features + slots[q]];
        if (coefficient != 0) {
          matrix.addTo(columns[q], coefficient * scales[q], product[k]);
        }
      }
    }
    return product;
  }

  private double[][] denseProduct(double[] v) {
    int width = block.features().length;
    double[] coefficients = new double[outputs * width];
    for (int k = 0; k < outputs; k++) {
      for (int q = 0; q < columns.length; q++) {
        coefficients[k * width + columns[q]] = v[k * features + slots[q]] * scales[q];
      }
    }
    double[] joined = matrix.times(coefficients, outputs);
    return IntStream.range(0, outputs)
        .mapToObj(k -> Arrays.copyOfRange(joined, k * rows, (k + 1) * rows))
        .toArray(double[][]::new);
  }

  /**
   * Writes Xᵀv for each v, or that of the cells' squares, to {@code out} from {@code offset} on.
   * For a dense matrix.
   */
  void denseTransposedProduct(double[][] vectors, boolean squared, double[] out, int offset) {
    int width = block.features().length;
    double[] joined = matrix.transposedTimes(vectors, squared);
    for (int k = 0; k < vectors.length; k++) {
      for (int q = 0; q < columns.length; q++) {
        out[offset + k * columns.length + q] =
            (squared ? scales[q] : 1) * scales[q] * joined[k * width + columns[q]];
      }
    }
  }

  /** Writes Xᵀv to {@code out}, from {@code offset} on. */
  void transposedProduct(double[] v, double[] out, int offset) {
    double[] scaled = matrix.scaled(v);
    for (int q = 0; q < columns.length; q++) {
      out[offset + q] = scales[q] * matrix.dot(columns[q], scaled);
    }
  }

  /** A model's margins, by output and row. The caller must not change them. */
  public double[][] margins(Shipment<double[]> model) {
    return margins.get(model.id(), double[][].class, () -> withOffsets(product(model.value())));
  }

  private double[][] withOffsets(double[][] product) {
    for (double[] output : product) {
      for (int i = 0; i < rows; i++) {
        output[i] += block.offset(i);
      }
    }
    return product;
  }

  /** How far a direction moves each margin. The caller must not change the result. */
  double[][] moves(Shipment<double[]> direction) {
    return moves.get(direction.id(), double[][].class, () -> product(direction.value()));
  }

  public double offset(int row) {
    return block.offset(row);
  }

  /** The statistics at a model. A parcel must always come with the same loss. */
  public Statistics statistics(Shipment<double[]> model, RowLoss loss) {
    return statistics.get(
        model.id(), Statistics.class, () -> new Statistics(this, margins(model), loss, true));
  }

  /** The message of {@link #statistics}, with the layer g alone. */
  public Sum slopes(Shipment<double[]> model, RowLoss loss) {
    return new Statistics(this, margins(model), loss, false).message(null);
  }

  /** The message of {@link #statistics} for a model that will not come again. It keeps nothing. */
  public Sum passingStatistics(double[] model, RowLoss loss, boolean curved) {
    return new Statistics(this, withOffsets(product(model)), loss, curved).message(null);
  }

  /** The least that the loss of the rows could be. */
  public double floor(RowLoss loss) {
    double floor = 0;
    for (int i = 0; i < rows; i++) {
      for (double[] target : labels) {
        floor += weights[i] > 0 ? weights[i] * loss.infimum(target[i]) : 0;
      }
    }
    return floor;
  }

  /** The weighted loss of a model. */
  public double loss(Shipment<double[]> model, RowLoss loss) {
    return loss.differentiate(
        rows, margins(model), labels, weights, Derivatives.allocate(loss, outputs, rows));
  }
}
