package io.proxfit.reml;

import io.proxfit.local.Gram;
import io.proxfit.local.Shard;
import io.proxfit.local.Shipment;
import io.proxfit.local.Sum;
import io.proxfit.loss.row.RowLoss;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * What tasks do with the Hessian at a model, in the notation of {@link LevelBlock}.
 *
 * @param strengths those of the levels' slots
 */
record Elimination(
    RowLoss loss, Shipment<double[]> model, Shipment<Positions> positions, double[] strengths)
    implements Serializable {
  LevelRows rows(Shard shard) {
    Supplier<LevelRows> make = () -> new LevelRows(shard, positions.value());
    // A dense Hessian seldom needs them, so a further copy of the rows is not worth its room.
    return positions.value().isDense()
        ? make.get()
        : shard.remember(positions.id(), LevelRows.class, make);
  }

  double[] curvatures(Shard shard) {
    return shard.derivatives(model, loss, loss.shape()).curvatures()[0];
  }

  /** Of Σ CᵀD⁻¹C: the diagonal as a layer, and the core's lower triangle as the scalars. */
  Sum explained(Shard shard) {
    LevelRows rows = rows(shard);
    LevelBlock block = new LevelBlock(rows, curvatures(shard), strengths);
    int core = positions.value().core();
    double[] triangle = new double[Gram.triangle(core - 1)];
    double[] diagonal = new double[rows.rest];
    for (int level = 0; level < rows.levels(); level++) {
      block.couple(level, rows.rest);
      for (int s = 0; s < rows.slots; s++) {
        double[] coupling = block.coupling[s];
        for (int a = 0; a < block.count; a++) {
          int c = block.touched[a];
          double gain = block.gain[s][c];
          diagonal[c] += gain * coupling[c];
          for (int b = 0; c < rows.core && b <= a; b++) {
            triangle[rows.held[c] * (rows.held[c] + 1) / 2 + rows.held[block.touched[b]]] +=
                gain * coupling[block.touched[b]];
          }
        }
      }
    }
    return rows.scatter(diagonal, 1, positions.value().rest(), triangle);
  }

  /**
   * For each vector (v, b): the layer (XᵀA(Xv + Zu), u) with u = D⁻¹(b − Cv), up to a length. With
   * b = 0, its first part is the Schur complement times v.
   */
  Sum sweep(Shard shard, double[][] vectors, int length) {
    LevelRows rows = rows(shard);
    double[] curvatures = curvatures(shard);
    int width = vectors.length;
    double[] own = rows.gather(vectors);
    double[] moves = new LevelBlock(rows, curvatures, strengths).eliminate(own, width);
    Arrays.fill(own, 0, rows.rest * width, 0);
    double[] line = new double[width];
    for (int i = 0; i < curvatures.length; i++) {
      for (int k = 0; k < width; k++) {
        line[k] = curvatures[i] * moves[i * width + k];
      }
      rows.x.addToEach(i, line, own);
    }
    return rows.scatter(own, width, length);
  }
}
