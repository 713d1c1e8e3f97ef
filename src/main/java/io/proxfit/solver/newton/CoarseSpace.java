package io.proxfit.solver.newton;

import io.proxfit.local.Gram;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.quadratic.CoarseMatrix;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.Function2;
import org.jspecify.annotations.Nullable;

/** The columns of a {@link CoarseMatrix}, for a model that the driver holds. */
final class CoarseSpace {

  private static final double LARGEST_SAMPLE = 0.2;

  private final Design design;

  /** Each feature's column, and its factor there, by which an ordinary cell counts 1. */
  private final int[] columns;

  private final float[] factors;
  private final int width;
  private final long seed;
  private final double[] strengths;
  private double[] spreads;
  private double[] triangle = new double[0];
  private @Nullable CoarseMatrix matrix;

  /** It is ready after the next job on the data. */
  CoarseSpace(Design design, ElasticNet net, long seed) {
    this.design = design;
    Coordinates coordinates = design.coordinates();
    int p = design.features();
    columns =
        CoarseMatrix.columns(
            CoarseMatrix.runs(p, coordinates::frequency), IntStream.range(0, p).toArray());
    width = columns[columns.length - 1] + 1;
    factors = new float[columns.length];
    for (int j = 0; j < columns.length; j++) {
      factors[j] = (float) (1 / coordinates.cellSize(j));
    }
    this.seed = seed;
    strengths = pool(net::l2);
    double rows = CoarseMatrix.ROWS_EACH * width;
    ask((shard, pooling) -> Gram.pooled(shard, pooling, rows, seed));
    spreads = pool(coordinates::spread);
  }

  /** Takes the matrix anew, and returns the moments that go with it. One job, for one output. */
  FeatureMoments renew(Evaluation at) {
    Shipment<double[]> model = at.shipment();
    RowLoss loss = at.objective().loss();
    double curvature = at.typicalCurvature(0);
    double rows = CoarseMatrix.ROWS_EACH * width;
    long draw = seed;
    ask(
        (shard, pooling) ->
            Gram.pooled(shard, pooling, shard.statistics(model, loss), curvature, rows, draw));
    FeatureMoments moments = FeatureMoments.curved(at);
    spreads = pool(moments.spread());
    return moments;
  }

  private void ask(Function2<Shard, Gram.Pooling, Sum> sample) {
    Shipment<Gram.Pooling> pooling =
        design.ship(new Gram.Pooling(columns, factors, width), 8L * columns.length);
    matrix = null;
    design.later(
        shard -> sample.call(shard, pooling.value()),
        Sum::plus,
        Gram.triangle(width),
        sum -> {
          pooling.close();
          triangle = sum.scalars();
        });
  }

  /** For each column, the curvature that the features' own add up to. */
  private double[] pool(IntToDoubleFunction ofFeature) {
    double[] sums = new double[width];
    for (int j = 0; j < columns.length; j++) {
      sums[columns[j]] += ofFeature.applyAsDouble(j) * factors[j] * factors[j];
    }
    return sums;
  }

  /** Whether the sample is so small a part of the rows that it costs less than a round. */
  static boolean suits(Design design) {
    return design.rows() * LARGEST_SAMPLE >= CoarseMatrix.ROWS_EACH * CoarseMatrix.COLUMNS;
  }

  /**
   * For one output's slopes on centred features: how much further each column should move than the
   * diagonal has it.
   */
  double[] correction(Evaluation at, int output, double[] slope) {
    int first = output * columns.length;
    double[] sums = new double[width];
    for (int j = 0; j < columns.length; j++) {
      sums[columns[j]] += factors[j] * slope[first + j];
    }
    if (matrix == null) {
      design.data().jobs().finish("coarse Hessian");
      matrix = new CoarseMatrix(triangle, design.intercept(), spreads, strengths);
    }
    double common =
        IntStream.range(0, design.outputs()).mapToDouble(at::typicalCurvature).average().orElse(0);
    return matrix.correction(sums, common, at.typicalCurvature(output));
  }

  /** Adds a multiple of the columns' moves to one output's part of a step. */
  void spread(double scale, double[] moves, int output, double[] step) {
    int first = output * columns.length;
    for (int j = 0; j < columns.length; j++) {
      step[first + j] += scale * factors[j] * moves[columns[j]];
    }
  }
}
