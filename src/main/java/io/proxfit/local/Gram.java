package io.proxfit.local;

import io.proxfit.algebra.Dense;
import io.proxfit.block.Columns;
import io.proxfit.block.Rows;
import io.proxfit.loss.LossShape;
import io.proxfit.loss.row.Derivatives;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The loss's Hessian in a few columns and the intercept, which comes last.
 *
 * @param shape that of the loss for its true curvature, or {@code OTHER} for the reported one
 * @param targets for each feature, the column that it is added to, or −1 to leave it out
 * @param width the number of columns, without the intercept
 */
public record Gram(
    RowLoss loss,
    LossShape shape,
    Shipment<double[]> model,
    Shipment<int[]> targets,
    int width,
    CurvatureSample sample)
    implements Serializable {

  private static final int ROWS_AT_ONCE = 4;

  /** Lines of up to so many entries are added faster one by one. */
  private static final int SHORT_LINE = 12;

  /** Rows are read this many at a time, so that each column is read in stretches. */
  private static final int ROWS_HELD = 64;

  /** What a row costs in multiply-adds, by the cheaper of the two loops. */
  public static double cost(double nonzeros, double width) {
    return Math.min(sparseCost(nonzeros), denseCost(width));
  }

  private static double sparseCost(double nonzeros) {
    return 0.7 * nonzeros * nonzeros;
  }

  /** Vector instructions take whole lines, but each line's loop has to begin and end. */
  private static double denseCost(double width) {
    return width * (width / 16 + 5);
  }

  /** The triangle of all features in their own order, with these weights on the rows. */
  public static Sum weighted(Shard shard, double[] weights) {
    int[] identity = IntStream.range(0, shard.features).toArray();
    double[] packed = new double[triangle(identity.length)];
    add(shard.matrix, shard.view(identity), identity.length, weights, packed, 0);
    return Sum.of(packed);
  }

  /**
   * The triangle of some ascending features, from a sample of the rows. Each has its curvatures in
   * all outputs, added up, as its weight.
   */
  public static Sum ofBlock(
      Shard shard, int[] features, double[][] curvatures, CurvatureSample sample) {
    double[] total = new double[shard.rows];
    Arrays.stream(curvatures).forEach(output -> Dense.add(1, output, total));
    double[] packed = new double[triangle(features.length)];
    View view = View.of(shard, features, j -> Arrays.binarySearch(features, j));
    add(
        shard.matrix,
        view,
        features.length,
        Dense.times(total, sample.draw(shard, curvatures)),
        packed,
        0);
    return Sum.of(packed);
  }

  /** The triangle of some rows, whose columns ascend. Its last entry is their number. */
  public static Sum of(Rows rows, int width) {
    double[] ones = new double[rows.count()];
    Arrays.fill(ones, 1);
    double[] packed = new double[triangle(width)];
    addSparse(rows, width, ones, packed, 0);
    return Sum.of(packed);
  }

  /** The entries of a triangle of this many columns and the intercept. */
  public static int triangle(int width) {
    return (width + 1) * (width + 2) / 2;
  }

  /**
   * The scalars are lower triangles, row after row: one for each pair k ≥ l of outputs if they are
   * coupled, and otherwise one, which serves all outputs.
   */
  public Sum on(Shard shard) {
    Derivatives derivatives = shard.derivatives(model, loss, shape);
    View view = shard.view(targets.value());
    double[] factors = sample.draw(shard, derivatives.curvatures());
    int outputs = loss.isCoupled() ? shard.outputs : 1;
    int triangle = triangle(width);
    double[] packed = new double[outputs * (outputs + 1) / 2 * triangle];
    double[] weights = new double[shard.rows];
    int from = 0;
    for (int k = 0; k < outputs; k++) {
      for (int l = 0; l <= k; l++) {
        for (int i = 0; i < shard.rows; i++) {
          weights[i] =
              factors[i]
                  * (k == l
                      ? derivatives.curvatures()[k][i]
                      : -derivatives.couplings()[k][i] * derivatives.couplings()[l][i]);
        }
        add(shard.matrix, view, width, weights, packed, from);
        from += triangle;
      }
    }
    return Sum.of(packed);
  }

  private static void add(
      Columns matrix, View view, int width, double[] weights, double[] packed, int from) {
    Rows rows = view.rows;
    if (rows != null
        && sparseCost((double) rows.indices().length / weights.length) < denseCost(width)) {
      addSparse(rows, width, weights, packed, from);
    } else {
      addDense(matrix, view, width, weights, packed, from);
    }
  }

  private static void addSparse(Rows rows, int width, double[] weights, double[] packed, int from) {
    int[] indices = rows.indices();
    double[] values = rows.values();
    int last = from + width * (width + 1) / 2;
    for (int i = 0; i < weights.length; i++) {
      int start = rows.starts()[i];
      int end = weights[i] == 0 ? start : rows.starts()[i + 1];
      int shortEnd = end;
      for (; shortEnd - start > SHORT_LINE; shortEnd -= ROWS_AT_ONCE) {
        addFourLines(rows, start, shortEnd - ROWS_AT_ONCE, weights[i], packed, from);
      }
      for (int e = start; e < shortEnd; e++) {
        double factor = weights[i] * values[e];
        int line = from + indices[e] * (indices[e] + 1) / 2;
        for (int f = start; f <= e; f++) {
          packed[line + indices[f]] += factor * values[f];
        }
        packed[last + indices[e]] += factor;
      }
      for (int f = shortEnd; f < end; f++) {
        packed[last + indices[f]] += weights[i] * values[f];
      }
      packed[last + width] += weights[i];
    }
  }

  /** The lines of a row's entries from {@code e} on share the reading of those before them. */
  private static void addFourLines(
      Rows rows, int start, int e, double weight, double[] packed, int from) {
    int[] indices = rows.indices();
    double[] values = rows.values();
    int a = from + indices[e] * (indices[e] + 1) / 2;
    int b = from + indices[e + 1] * (indices[e + 1] + 1) / 2;
    int c = from + indices[e + 2] * (indices[e + 2] + 1) / 2;
    int d = from + indices[e + 3] * (indices[e + 3] + 1) / 2;
    double fa = weight * values[e];
    double fb = weight * values[e + 1];
    double fc = weight * values[e + 2];
    double fd = weight * values[e + 3];
    for (int f = start; f <= e; f++) {
      int column = indices[f];
      double x = values[f];
      packed[a + column] += fa * x;
      packed[b + column] += fb * x;
      packed[c + column] += fc * x;
      packed[d + column] += fd * x;
    }
    packed[b + indices[e + 1]] += fb * values[e + 1];
    packed[c + indices[e + 1]] += fc * values[e + 1];
    packed[d + indices[e + 1]] += fd * values[e + 1];
    packed[c + indices[e + 2]] += fc * values[e + 2];
    packed[d + indices[e + 2]] += fd * values[e + 2];
    packed[d + indices[e + 3]] += fd * values[e + 3];
  }

  private static void addDense(
      Columns matrix, View view, int width, double[] weights, double[] packed, int from) {
    double[][] lines = new double[width + 1][];
    Arrays.setAll(lines, j -> new double[j + 1]);
    double[][] held = new double[ROWS_HELD][width + 1];
    double[] heldWeights = new double[ROWS_HELD];
    int[] picks = new int[ROWS_HELD];
    for (int i = 0; i < weights.length; ) {
      int count = 0;
      for (; i < weights.length && count < ROWS_HELD; i++) {
        if (weights[i] != 0) {
          Arrays.fill(held[count], 0);
          held[count][width] = 1;
          heldWeights[count] = weights[i];
          picks[count++] = i;
        }
      }
      Arrays.fill(heldWeights, count, ROWS_HELD, 0);
      view.addRows(matrix, picks, count, held);
      for (int first = 0; first < count; first += ROWS_AT_ONCE) {
        addOuterProducts(held, heldWeights, first, lines);
      }
    }
    for (int j = 0; j <= width; j++) {
      System.arraycopy(lines[j], 0, packed, from + j * (j + 1) / 2, j + 1);
    }
  }

  // Every array is indexed from 0 by the same counter, which lets the compiler vectorise the loop.
  private static void addOuterProducts(
      double[][] rows, double[] weights, int first, double[][] lines) {
    double[] a = rows[first];
    double[] b = rows[first + 1];
    double[] c = rows[first + 2];
    double[] d = rows[first + 3];
    for (int j = 0; j < lines.length; j++) {
      double[] line = lines[j];
      double fa = weights[first] * a[j];
      double fb = weights[first + 1] * b[j];
      double fc = weights[first + 2] * c[j];
      double fd = weights[first + 3] * d[j];
      for (int l = 0; l < line.length; l++) {
        line[l] += (fa * a[l] + fb * b[l]) + (fc * c[l] + fd * d[l]);
      }
    }
  }

  /** A shard's chosen columns, which for sparse data are also stored by row. */
  record View(int[] targets, int[] columns, int[] places, double[] scales, @Nullable Rows rows) {
    static View of(Shard shard, int[] targets, IntUnaryOperator target) {
      int[] chosen =
          IntStream.range(0, shard.columns.length)
              .filter(q -> target.applyAsInt(shard.slots[q]) >= 0)
              .boxed()
              .sorted(Comparator.comparingInt(q -> target.applyAsInt(shard.slots[q])))
              .mapToInt(Integer::intValue)
              .toArray();
      int[] columns = Arrays.stream(chosen).map(q -> shard.columns[q]).toArray();
      int[] places = Arrays.stream(chosen).map(q -> target.applyAsInt(shard.slots[q])).toArray();
      double[] scales = Arrays.stream(chosen).mapToDouble(q -> shard.scales[q]).toArray();
      return new View(
          targets,
          columns,
          places,
          scales,
          shard.matrix.isDense() ? null : Rows.of(shard.matrix, columns, places, scales));
    }

    /** Adds each of the first {@code count} picked rows to its line of {@code out}. */
    void addRows(Columns matrix, int[] picks, int count, double[][] out) {
      if (rows != null) {
        for (int r = 0; r < count; r++) {
          rows.addTo(picks[r], 1, out[r], 0);
        }
        return;
      }
      for (int q = 0; q < columns.length; q++) {
        int start = matrix.start(columns[q]);
        int place = places[q];
        double scale = scales[q];
        for (int r = 0; r < count; r++) {
          out[r][place] += scale * matrix.cell(start + picks[r]);
        }
      }
    }
  }
}
