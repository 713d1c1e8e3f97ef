package io.proxfit.solver.newton.secant;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.solver.newton.method.DenseBlock;
import io.proxfit.solver.newton.search.Target;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Those of a {@link DenseBlock} of the features that hold most of the curvature. */
public final class DenseCorrelations implements Correlations {
  private final int[] features;
  private final double[][] matrix;
  private final double[] penalised;
  private @Nullable Cholesky factor;

  /** One job, unless the block is empty. */
  DenseCorrelations(Evaluation at, DenseBlock block, long seed) {
    Design design = at.objective().design();
    RowLoss loss = at.objective().loss();
    Shipment<double[]> model = at.shipment();
    int[] chosen = block.features();
    features = chosen;
    CurvatureSample sample = at.sample(block.rows(), seed);
    matrix =
        chosen.length == 0
            ? new double[0][]
            : block.matrix(
                design
                    .sum(
                        "frequent features",
                        shard -> Gram.ofBlock(shard, chosen, shard.curvatures(model, loss), sample),
                        Gram.triangle(chosen.length))
                    .scalars(),
                design.intercept(),
                a ->
                    IntStream.range(0, design.outputs())
                        .mapToDouble(k -> at.centredCurvature(k, chosen[a]))
                        .sum());
    penalised = new double[chosen.length];
    double[] scales = new double[chosen.length];
    for (int a = 0; a < chosen.length; a++) {
      double l2 = at.objective().regularizer().net().l2(chosen[a]) * design.outputs();
      scales[a] = matrix[a][a] + l2 > 0 ? 1 / Math.sqrt(matrix[a][a] + l2) : 0;
      penalised[a] = l2 * scales[a] * scales[a];
    }
    for (int a = 0; a < chosen.length; a++) {
      matrix[a] = Dense.times(scales[a], Dense.times(scales, matrix[a]));
      matrix[a][a] = 1;
    }
  }

  /** The preconditioner of a smooth penalty, with this diagonal. */
  Preconditioner withDiagonal(double[] diagonal) {
    Cholesky inverse = factor != null ? factor : new Cholesky(matrix, new double[features.length]);
    factor = inverse;
    return (at, slope, scale) -> {
      Design design = at.objective().design();
      double[] fall = slope.clone();
      double[] block = new double[features.length];
      for (int k = 0; k < design.outputs(); k++) {
        int first = k * design.features();
        Arrays.setAll(
            block, a -> fall[first + features[a]] / Math.sqrt(diagonal[first + features[a]]));
        inverse.solve(block, 1);
        for (int a = 0; a < block.length; a++) {
          fall[first + features[a]] = block[a] * Math.sqrt(diagonal[first + features[a]]);
        }
      }
      double[] target = at.model().clone();
      for (int i = 0; i < diagonal.length; i++) {
        target[i] -= scale * fall[i] / diagonal[i];
      }
      return new Target(at.withIntercepts(target, slope, scale), Target.Source.SECANT);
    };
  }

  @Override
  public int[] features() {
    return features;
  }

  /** Vector instructions take several at once. */
  @Override
  public int length(int row) {
    return features.length / 4;
  }

  @Override
  public void addTo(int row, double amount, double[] product) {
    Dense.add(amount, matrix[row], product);
  }

  @Override
  public double read(int row, double[] product) {
    return product[row];
  }

  @Override
  public double penalised(int row) {
    return penalised[row];
  }
}
