package io.proxfit.solver.newton;

import static java.util.Objects.requireNonNull;

import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.objective.Coordinates;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.quadratic.CoarseMatrix;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The columns of a {@link CoarseMatrix}, for a model that the driver holds. */
final class CoarseSpace {

  private static final double LARGEST_SAMPLE = 0.2;

  private final Design design;

  /** Each feature's column, and its factor there, by which an ordinary cell counts 1. */
  private final int[] columns;

  private final float[] factors;
  private final int width;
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
    double[] spreads = new double[width];
    double[] strengths = new double[width];
    for (int j = 0; j < columns.length; j++) {
      factors[j] = (float) (1 / coordinates.cellSize(j));
      spreads[columns[j]] += coordinates.spread(j) * factors[j] * factors[j];
      strengths[columns[j]] += net.l2(j) * factors[j] * factors[j];
    }
    Shipment<Gram.Pooling> pooling =
        design.ship(new Gram.Pooling(columns, factors, width), 8L * columns.length);
    double rate = CoarseMatrix.ROWS_EACH * width;
    design.later(
        shard -> Gram.pooled(shard, pooling.value(), rate, seed),
        Sum::plus,
        (width + 2L) * width / 2,
        sum -> {
          pooling.close();
          matrix = new CoarseMatrix(sum.scalars(), design.intercept(), spreads, strengths);
        });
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
    design.data().jobs().finish("coarse Hessian");
    double common =
        IntStream.range(0, design.outputs()).mapToDouble(at::typicalCurvature).average().orElse(0);
    return requireNonNull(matrix).correction(sums, common, at.typicalCurvature(output));
  }

  /** Adds a multiple of the columns' moves to one output's part of a step. */
  void spread(double scale, double[] moves, int output, double[] step) {
    int first = output * columns.length;
    for (int j = 0; j < columns.length; j++) {
      step[first + j] += scale * factors[j] * moves[columns[j]];
    }
  }
}
