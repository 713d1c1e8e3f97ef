package io.proxfit.solver.newton.sliced;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.block.Summary;
import io.proxfit.local.CoordinateFrame;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Gram;
import io.proxfit.local.Shard;
import io.proxfit.local.Sum;
import io.proxfit.objective.Design;
import io.proxfit.penalty.ElasticNet;
import io.proxfit.solver.newton.method.Brief;
import io.proxfit.solver.newton.method.DenseBlock;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The {@link DenseBlock} of a model in slices. It takes all rows to be evenly curved, and so is
 * gathered once.
 */
final class SlicedBlock {
  /**
   * Under L1 alone nothing curves a whole field less the intercept, so this part of the diagonal
   * does.
   */
  private static final double RIDGE = 0.03;

  private final ElasticNet net;
  private final int[] features;
  private final double[][] covariance;

  /** One job. It makes no array of the model's size. */
  SlicedBlock(Brief brief, double allowance) {
    Design design = brief.objective().design();
    net = brief.objective().regularizer().net();
    Summary summary = design.data().summary();
    int[] ids = summary.features().ids();
    int[] kept = design.coordinates().inputFeatures();
    IntToDoubleFunction frequency = q -> summary.magnitudes().count(q) / summary.rows();
    int[] ranked = DenseBlock.ranked(IntStream.range(0, ids.length), frequency);
    ranked = Arrays.stream(ranked).filter(q -> Arrays.binarySearch(kept, ids[q]) >= 0).toArray();
    DenseBlock block = DenseBlock.within(allowance, design, brief.costs(), ranked, frequency);
    features = Arrays.stream(block.features()).map(q -> ids[q]).toArray();
    double[] scales =
        Arrays.stream(features)
            .mapToDouble(j -> design.coordinates().scale(Arrays.binarySearch(kept, j)))
            .toArray();
    CoordinateFrame frame = design.rowFrame().over(features, scales);
    int[] all = IntStream.range(0, features.length).toArray();
    CurvatureSample sample = CurvatureSample.of((long) block.rows(), 1, brief.settings().seed());
    Sum packed =
        design
            .data()
            .now(
                "frequent features",
                rows -> {
                  Shard shard = new Shard(rows, frame);
                  return Gram.ofBlock(shard, all, new double[][] {shard.weights()}, sample);
                },
                Sum::plus,
                (long) Double.BYTES * Gram.triangle(all.length));
    covariance =
        block.matrix(
            packed.scalars(),
            design.intercept(),
            a ->
                summary.features().variance(block.features()[a], summary.weight())
                    * scales[a]
                    * scales[a]);
  }

  /** By their numbers in the input. */
  int[] features() {
    return features;
  }

  /** The inverse for rows of this curvature, in the features whose spread is not 0. */
  UnaryOperator<double[]> inverse(double[] spreads, double curvature) {
    double[] free = Arrays.stream(spreads).map(Math::signum).toArray();
    Cholesky factor =
        new Cholesky(
            IntStream.range(0, free.length)
                .mapToObj(a -> Dense.times(curvature * free[a], Dense.times(free, covariance[a])))
                .toArray(double[][]::new),
            Arrays.stream(spreads)
                .map(
                    spread ->
                        spread == 0
                            ? 0
                            : net.l2() + (net.l1() > 0 ? RIDGE * curvature * spread : 0))
                .toArray());
    return slopes -> {
      double[] moves = slopes.clone();
      factor.solve(moves, 1);
      return moves;
    };
  }
}
