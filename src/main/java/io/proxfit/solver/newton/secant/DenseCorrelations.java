package io.proxfit.solver.newton.secant;

import io.proxfit.algebra.Cholesky;
import io.proxfit.algebra.Dense;
import io.proxfit.local.CurvatureSample;
import io.proxfit.local.Gram;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.RowLoss;
import io.proxfit.objective.Design;
import io.proxfit.objective.Evaluation;
import io.proxfit.solver.newton.method.DenseBlock;
import io.proxfit.solver.newton.quadratic.DiagonalModel;
import io.proxfit.solver.newton.search.Target;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Those of a {@link DenseBlock} of the features that hold most of the curvature. */
public final class DenseCorrelations implements Correlations {
  private final int[] features;
  private final double[][] matrix;
  private final double[] penalised;
  private double[] crowding = new double[0];
  private @Nullable Cholesky factor;

  /** One job. */
  DenseCorrelations(Evaluation at, DenseBlock block, long seed) {
    Design design = at.objective().design();
    if (at.objective().regularizer().isSmooth()) {
      askCrowding(at);
    }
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
    design.data().finish("frequent features");
    penalised = new double[chosen.length];
    double[] scales = new double[chosen.length];
    for (int a = 0; a < chosen.length; a++) {
      double l2 = at.objective().regularizer().net().l2(chosen[a]) * design.outputs();
      // As if one more row held a sparse feature alone. Nested categories would make it singular.
      double rarity = 1 / design.coordinates().frequency(chosen[a]) - 1;
      l2 += matrix[a][a] * rarity / Math.min(block.rows(), (double) design.rows());
      scales[a] = matrix[a][a] + l2 > 0 ? 1 / Math.sqrt(matrix[a][a] + l2) : 0;
      penalised[a] = l2 * scales[a] * scales[a];
    }
    for (int a = 0; a < chosen.length; a++) {
      matrix[a] = Dense.times(scales[a], Dense.times(scales, matrix[a]));
      matrix[a][a] = 1;
    }
  }

  /**
   * Has the next job find how many features' worth of curvature share each feature's rows. Rare
   * ones of the same rows all take the same step, which a diagonal does not expect.
   */
  private void askCrowding(Evaluation at) {
    Design design = at.objective().design();
    int p = design.features();
    double[] each = DiagonalModel.floored(at);
    double[] diagonal = new double[p];
    for (int i = 0; i < each.length; i++) {
      diagonal[i % p] += each[i] + at.objective().regularizer().net().l2(i);
    }
    RowLoss loss = at.objective().loss();
    Shipment<double[]> model = at.shipment();
    Shipment<double[]> shipped = design.ship(diagonal);
    design.later(
        shard -> {
          double[] curvatures = new double[shard.weights().length];
          Arrays.stream(shard.curvatures(model, loss))
              .forEach(own -> Dense.add(1, own, curvatures));
          double[] leverages = Dense.times(curvatures, shard.squaredNorms(shipped.value()));
          return shard.squares(Dense.times(curvatures, leverages));
        },
        Sum::plus,
        p,
        sum -> {
          shipped.close();
          double[] shared = sum.values();
          crowding = new double[p];
          for (int j = 0; j < p; j++) {
            double own = 1 / (design.coordinates().frequency(j) * design.rows());
            crowding[j] = Math.max(1, 1 - own + shared[j] / diagonal[j]);
          }
        });
  }

  /** The preconditioner of a smooth penalty, with this diagonal. */
  Preconditioner withDiagonal(double[] diagonal) {
    Cholesky inverse = factor != null ? factor : new Cholesky(matrix, new double[features.length]);
    factor = inverse;
    return (at, slope, scale) -> {
      Design design = at.objective().design();
      double[] fall = new double[diagonal.length];
      double[] block = new double[features.length];
      for (int k = 0; k < design.outputs(); k++) {
        int first = k * design.features();
        for (int j = 0; j < crowding.length; j++) {
          // The whole of the crowding would be safe, and its root takes fewer rounds.
          fall[first + j] = slope[first + j] / Math.sqrt(crowding[j]);
        }
        Arrays.setAll(
            block, a -> slope[first + features[a]] / Math.sqrt(diagonal[first + features[a]]));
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
